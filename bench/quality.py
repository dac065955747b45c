"""Plan quality against time, on models too large to prove, beside highspy with its defaults."""

import json
import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from assembler import with_alternatives, write_assembler
from firm import write_firm
from highspy_peer import Peer
from measure import Setting, denovo, print_table, require
from plant import write_plant
from workshop import write_workshop

HIGHSPY_GAP = 1e-4
ROUNDING = 1e-5
SEEDS = [1, 2, 3]

Size = TypeVar("Size", bound=tuple[int, ...])


def run_lists(setting: Setting) -> None:
    sizes = [(100, 200), (300, 600), (1000, 2000)]
    _compare("Price lists", sizes, setting, lambda size, seed: write_workshop(setting.scratch, *size, seed, rich=True))


def run_firms(setting: Setting) -> None:
    sizes = [(300, 600, 40, 1), (30, 50, 8, 12), (100, 150, 20, 12)]
    _compare("Firm", sizes, setting, lambda size, seed: write_firm(setting.scratch, *size, seed))


def run_assemblers(setting: Setting) -> None:
    def write(size: tuple[int], seed: int) -> Path:
        return write_assembler(setting.scratch, *size, seed)

    _compare("Assembler", [(120,), (600,)], setting, write)
    _compare("Assembler with alternatives", [(120,)], setting, lambda size, seed: with_alternatives(write(size, seed)))


def run_plants(setting: Setting) -> None:
    models = {f"Plant, 40 x 60 x 12, seed {seed}": write_plant(setting.scratch, 40, 60, 12, seed) for seed in SEEDS}
    print_races(models, setting)


def _compare(shape: str, sizes: Iterable[Size], setting: Setting, write: Callable[[Size, int], Path]) -> None:
    models = {
        f"{shape}, {' x '.join(f'{count:,}' for count in size)}, seed {seed}": write(size, seed)
        for size in sizes
        for seed in (SEEDS[:1] if setting.quick else SEEDS)
    }
    print_races(models, setting)


def print_races(models: dict[str, Path], setting: Setting) -> None:
    limits = [1, 5, 20] if setting.quick else [1, 10, 100]
    header = ["Model", *(f"Gap at {limit} s" for limit in limits), "Profit", "highspy's", "Overrun", "Memory"]
    print_table("Plan quality", header, ([name, *_race(model, limits)] for name, model in models.items()))


def _race(model: Path, limits: list[int]) -> list[str]:
    """highspy runs once, for the last limit. denovo runs afresh for each."""
    peer = Peer(model, ["profit"], json.loads(model.read_text()).get("budget"), model.parent, HIGHSPY_GAP)
    theirs, bound = (-loss for loss in peer.best_within(limits[-1]))
    words = ["solve", model, "--objectives", "profit", "--gap", HIGHSPY_GAP, "--threads", 1]
    runs = [denovo(*words, "--time-limit", limit) for limit in limits]
    gaps, ours = [], -math.inf
    for run in runs:
        if not run.answer.get("objectives"):
            require(run.answer["status"] == "limit", f"{model.name} is {run.answer['status']}")
            gaps.append("no plan")
            continue
        ours = run.answer["objectives"]["profit"]
        gap = math.inf if run.answer["gap"] is None else run.answer["gap"]
        require(ours <= bound + ROUNDING * abs(ours), f"our plan for {model.name} is above the peer's bound")
        require(theirs <= ours + (gap + ROUNDING) * max(abs(ours), 1), f"our gap for {model.name} is not true")
        gaps.append(f"{gap:.2%}" if math.isfinite(gap) else "no gap")
    profits = [f"{profit:z,.0f}" if math.isfinite(profit) else "no plan" for profit in (ours, theirs)]
    overrun = max(0, *(run.seconds - limit for run, limit in zip(runs, limits, strict=True)))
    return [*gaps, *profits, f"{overrun:.1f} s", f"{max(run.megabytes for run in runs):.0f} MB"]
