"""How time and memory grow with the rows of a sweep and the size of a model."""

import json
from collections.abc import Iterator
from pathlib import Path

from highspy_peer import Peer
from measure import Measured, Setting, denovo, median, print_table, require
from sweeps import SOUVENIRS
from workshop import write_workshop

GAP = 1e-4


def run(setting: Setting) -> None:
    scratch, seeds = setting.scratch, [1] if setting.quick else [1, 2, 3]
    print_table("Growth", ["Command", "Small", "Time", "Large", "Time", "Memory", "Time ratio"], _growth(scratch))
    print_table("One large solve", ["1,000 x 2,000", "highspy", "denovo", "Over peer"], _large_solves(scratch, seeds))


def _row(command: str, sizes: list[str], runs: list[Measured]) -> list[str]:
    small, large = runs
    times = [f"{small.seconds:.2f} s", sizes[1], f"{large.seconds:.2f} s"]
    return [command, sizes[0], *times, f"{large.megabytes:.0f} MB", f"{large.seconds / small.seconds:.1f}"]


def _growth(scratch: Path) -> Iterator[list[str]]:
    for axis, grids in [
        ("more weights", [("80000:140000:5000", 123), ("80000:140000:5000", 392)]),
        ("more budgets", [("80000:140000:15000", 200), ("80000:141250:1250", 200)]),
    ]:
        sweeps, reports = [], []
        for budgets, steps in grids:
            out = scratch / "rows"
            sweeps.append(
                denovo("sweep", SOUVENIRS, "--budgets", budgets, "--weight-steps", steps, "--out", out, "--overwrite")
            )
            reports.append(denovo("report", out))
        sizes = [f"{sweep.answer['rows']:,} rows" for sweep in sweeps]
        yield _row(f"`sweep`, {axis}", sizes, sweeps)
        yield _row(f"`report`, {axis}", sizes, reports)
    checks = [median("check", write_workshop(scratch, size, 2 * size), repeats=5) for size in (1000, 10_000)]
    yield _row("`check`", ["1,000 x 2,000", "10,000 x 20,000"], checks)


def _large_solves(scratch: Path, seeds: list[int]) -> Iterator[list[str]]:
    for seed in seeds:
        model = write_workshop(scratch, 1000, 2000, seed)
        loss, seconds = Peer(model, ["profit"], json.loads(model.read_text())["budget"], scratch, GAP).solve()
        ours = denovo("solve", model, "--gap", GAP, "--threads", 1)
        require(
            abs(ours.answer["objectives"]["profit"] + loss) <= GAP * abs(loss), f"the profits differ at seed {seed}"
        )
        yield [f"seed {seed}", f"{seconds:.1f} s", f"{ours.seconds:.1f} s", f"{seconds / ours.seconds:.2f}"]
