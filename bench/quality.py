"""Plan quality against time, on models too large to prove, beside highspy with its defaults."""

import json
import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from assembler import with_alternatives, write_assembler
from firm import write_firm
from highspy_peer import Peer
from measure import Setting, denovo, print_table, require
from plant import write_plant
from workshop import write_workshop

HEADER = ["Model", "Limit", "highspy", "denovo", "Took", "Stated gap", "Memory", "Over highspy's last plan"]
HIGHSPY_GAP = 1e-4
ROUNDING = 1e-5


def run_lists(setting: Setting) -> None:
    sizes = [(100, 200), (300, 600), (1000, 2000)]
    models = [
        (size, seed, write_workshop(setting.scratch, *size, seed, rich=True))
        for size in sizes
        for seed in _seeds(setting)
    ]
    print_table("Rich price lists", HEADER, _rows(models, setting))


def run_firms(setting: Setting) -> None:
    sizes = [(300, 600, 40, 1), (30, 50, 8, 12), (100, 150, 20, 12)]
    models = [(size, seed, write_firm(setting.scratch, *size, seed)) for size in sizes for seed in _seeds(setting)]
    print_table("Large firms", HEADER, _rows(models, setting))


def run_assemblers(setting: Setting) -> None:
    models = [
        ((size,), seed, write_assembler(setting.scratch, size, seed)) for size in [120, 600] for seed in _seeds(setting)
    ]
    print_table("Assemblers", HEADER, _rows(models, setting))
    varied = [(size, seed, with_alternatives(model)) for size, seed, model in models if size == (120,)]
    print_table("Assemblers with safety stocks and alternatives", HEADER, _rows(varied, setting))


def run_plants(setting: Setting) -> None:
    size = (40, 60, 12)
    models = [(size, seed, write_plant(setting.scratch, *size, seed)) for seed in [1, 2, 3]]
    print_table("Plants", HEADER, _rows(models, setting))


def _seeds(setting: Setting) -> list[int]:
    return [1] if setting.quick else [1, 2, 3]


def _rows(models: Sequence[tuple[tuple[int, ...], int, Path]], setting: Setting) -> Iterator[list[str]]:
    for size, seed, model in models:
        name = f"{' x '.join(f'{count:,}' for count in size)}, seed {seed}"
        yield from ([name, *row] for row in race(model, [1, 3, 20] if setting.quick else [1, 10, 100]))


def race(model: Path, limits: list[float]) -> Iterator[list[str]]:
    """highspy runs once, for the last limit. denovo runs afresh for each."""
    peer = Peer(model, ["profit"], json.loads(model.read_text()).get("budget"), model.parent, HIGHSPY_GAP)
    found, least_loss = peer.trace(limits[-1])
    # highspy may run a little over its limit, and is credited with what it finds then.
    found = [(min(seconds, limits[-1]), loss) for seconds, loss in found]
    last = max((-loss for _, loss in found), default=-math.inf)
    for limit in limits:
        theirs = max((-loss for seconds, loss in found if seconds <= limit), default=None)
        row = [f"{limit:g} s", "no plan" if theirs is None else f"{theirs:z,.0f}"]
        run = denovo(
            "solve", model, "--objectives", "profit", "--time-limit", limit, "--gap", HIGHSPY_GAP, "--threads", 1
        )
        took, memory = f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB"
        if not run.answer.get("objectives"):
            require(run.answer["status"] == "limit", f"{model.name} is {run.answer['status']}")
            yield [*row, "no plan", took, "", memory, ""]
            continue
        ours = run.answer["objectives"]["profit"]
        gap = math.inf if run.answer["gap"] is None else run.answer["gap"]
        require(ours <= -least_loss + ROUNDING * abs(ours), f"our plan for {model.name} is above the peer's bound")
        require(last <= ours + (gap + ROUNDING) * max(abs(ours), 1), f"our gap for {model.name} is not true")
        stated = f"{gap:.2%}" if math.isfinite(gap) else "none"
        yield [*row, f"{ours:,.0f}", took, stated, memory, f"{ours / last - 1:+.2%}" if last > 0 else ""]
