"""Complete fronts against pyaugmecon, on the knapsacks that it ships."""

import contextlib
import csv
import json
import sys
import time
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

import polars as pl
from pyaugmecon import PyAugmecon, PyAugmeconConfig
from pyaugmecon.example_models import kp_model

from measure import median, print_table, require

# With three objectives the peer needs the true nadir to be exact, so it is given it.
CASES = {"2kp50": None, "2kp100": None, "3kp40": [1031.0, 1069.0]}


def run(scratch: Path) -> None:
    header = ["Front", "Points", "Peer solves", "Our solves", "Peer", "1 thread", "2 threads", "Over peer", "2 over 1"]
    print_table("Complete fronts", header, _rows(scratch))


def _rows(scratch: Path) -> Iterator[list[str]]:
    for name, nadir in CASES.items():
        points, peer_solves, peer_seconds = _peer(name, nadir, scratch)
        model, runs = write_knapsack(name, scratch), []
        for threads in (1, 2):
            out = scratch / f"{name}-{threads}"
            words = ["front", model, "--all", "--threads", threads, "--out", out, "--overwrite"]
            runs.append(median(*words, repeats=1 if nadir else 7))
            ours = set(pl.read_parquet(out / "results.parquet").select("^objective_.*$").rows())
            require(runs[-1].answer["complete"] and ours == points, f"the fronts of {name} differ")
        one, two = runs
        counts = [f"{count:,}" for count in (len(points), peer_solves, one.answer["solves"])]
        times = [f"{seconds:.2f} s" for seconds in (peer_seconds, one.seconds, two.seconds)]
        yield [name, *counts, *times, f"{peer_seconds / one.seconds:.1f}", f"{one.seconds / two.seconds:.2f}"]


def _peer(name: str, nadir: list[float] | None, scratch: Path) -> tuple[set[tuple[float, ...]], int, float]:
    config = PyAugmeconConfig(
        name=name,
        mode="exact",
        nadir_points=nadir,
        workers=1,
        solver_name="highs",
        solver_options={"mip_rel_gap": 0, "threads": 1},
        write_csv=False,
        progress_bar=False,
        log_to_console=False,
        artifact_folder=str(scratch),
    )
    model = kp_model(name, int(name[0]))
    started = time.perf_counter()
    with contextlib.redirect_stdout(sys.stderr):
        result = PyAugmecon(model, config).solve()
    seconds = time.perf_counter() - started
    return {tuple(float(round(value)) for value in point) for point in result.points}, result.models_solved, seconds


def write_knapsack(name: str, folder: Path) -> Path:
    def table(letter: str) -> list[list[float]]:
        rows = csv.reader((files("pyaugmecon") / "data" / name / f"{letter}.csv").read_text().splitlines())
        return [[float(cell) for cell in row[1:]] for row in list(rows)[1:]]

    def total(row: list[float]) -> str:
        return " + ".join(f"{factor} * x{item}" for item, factor in enumerate(row))

    weights, capacities, values = map(table, "abc")
    rules = [f"{total(row)} <= {capacity}" for row, (capacity,) in zip(weights, capacities, strict=True)]
    model = {
        "products": [{"id": f"x{item}", "max": 1} for item in range(len(values[0]))],
        "constraints": [{"id": f"capacity_{number}", "rule": rule} for number, rule in enumerate(rules)],
        "objectives": [{"id": f"value_{number}", "maximize": total(row)} for number, row in enumerate(values)],
    }
    path = folder / f"{name}.json"
    path.write_text(json.dumps(model))
    return path
