"""Capacitated lot sizing with set-up times, beside highspy on the form that textbooks give."""

import json
import random
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import highspy

from measure import Setting, denovo, print_table, require

HEADER = [
    "Items x periods",
    "Limit",
    "highspy",
    "Its gap",
    "Took",
    "denovo",
    "Stated gap",
    "Took",
    "Cost over highspy's",
]
GAP = 1e-4
ROUNDING = 1e-6


@dataclass
class Item:
    name: str
    demand: list[int]
    set_up_cost: int
    set_up_time: int
    holding_cost: int


def run(setting: Setting) -> None:
    print_table("Lot sizing", HEADER, _rows(setting))


def _rows(setting: Setting) -> Iterator[list[str]]:
    limit = 10 if setting.quick else 60
    for item_count, periods in [(6, 15), (24, 30), (100, 30)]:
        for seed in [1] if setting.quick else [1, 2, 3]:
            items, capacity = _draw(item_count, periods, seed)
            theirs, bound, seconds = _textbook(items, capacity, limit)
            model = _write(setting.scratch, items, capacity)
            solved = denovo("solve", model, "--time-limit", limit, "--gap", GAP, "--threads", 1)
            ours, gap = solved.answer["objectives"]["cost"], solved.answer["gap"]
            require(ours >= bound * (1 - ROUNDING), f"our plan for {model.name} is below the peer's bound")
            require(theirs >= ours * (1 - gap - ROUNDING), f"our gap for {model.name} is not true")
            peer = [f"{theirs:,.0f}", f"{1 - bound / theirs:.2%}", f"{seconds:.1f} s"]
            own = [f"{ours:,.0f}", f"{gap:.2%}", f"{solved.seconds:.1f} s", f"{ours / theirs - 1:+z.2%}"]
            yield [f"{item_count} x {periods}, seed {seed}", f"{limit} s", *peer, *own]


def write_lots(folder: Path, item_count: int, periods: int, seed: int = 1) -> Path:
    return _write(folder, *_draw(item_count, periods, seed))


def _draw(item_count: int, periods: int, seed: int) -> tuple[list[Item], int]:
    """The capacity just holds the first period, and is too small to set every item up in every period."""
    chance = random.Random(seed)
    items = [
        Item(
            f"p{j}",
            [0 if t < 4 and chance.random() < 0.25 else chance.randint(60, 140) for t in range(periods)],
            chance.randrange(200, 1001, 200),
            chance.randrange(10, 51, 10),
            chance.randint(1, 5),
        )
        for j in range(item_count)
    ]
    loads = [sum(item.demand[t] + item.set_up_time for item in items if item.demand[t]) for t in range(periods)]
    return items, max(loads[0], round(0.95 * sum(loads) / periods))


def _write(folder: Path, items: list[Item], capacity: int) -> Path:
    load = " + ".join(f"{item.name} + {item.set_up_time} * any({item.name})" for item in items)
    model = {
        "periods": [f"T{t + 1}" for t in range(len(items[0].demand))],
        "products": [
            {"id": item.name, "integer": False, "batch": {"cost": item.set_up_cost}}
            | {"storage": {"cost": item.holding_cost}}
            for item in items
        ],
        "calendar": [
            {"product": item.name, "key": key, "values": item.demand} for item in items for key in ("min", "max")
        ],
        "constraints": [{"id": "capacity", "rule": f"{load} <= {capacity}"}],
        "objectives": [{"id": "cost", "minimize": "spend"}],
    }
    path = folder / f"lots-{len(items)}.json"
    path.write_text(json.dumps(model))
    return path


def _textbook(items: list[Item], capacity: int, limit: float) -> tuple[float, float, float]:
    """The cost that highspy reaches, its bound and its seconds. Each M is the demand to come, or the capacity."""
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": GAP, "time_limit": float(limit)}.items():
        highs.setOptionValue(option, value)
    loads: list[list[highspy.highs.highs_linear_expression]] = [[] for _ in items[0].demand]
    for item in items:
        before = highs.addVariable(ub=0)
        for t, demand in enumerate(item.demand):
            made, kept = highs.addVariable(), highs.addVariable(obj=item.holding_cost)
            is_set_up = highs.addBinary(obj=item.set_up_cost)
            highs.addConstr(before + made - kept == demand)
            highs.addConstr(made <= min(sum(item.demand[t:]), capacity - item.set_up_time) * is_set_up)
            loads[t].append(made + item.set_up_time * is_set_up)
            before = kept
    for load in loads:
        highs.addConstr(highs.qsum(load) <= capacity)
    started = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - started
    has_plan = highs.getInfo().primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    require(has_plan, "the peer found no plan")
    return highs.getObjectiveValue(), highs.getInfo().mip_dual_bound, seconds
