"""Complete fronts against pyaugmecon and a CP-SAT loop, on the knapsacks that pyaugmecon ships."""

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

import cp_sat_peer
from measure import Setting, median, print_table, require

# With three objectives the peer needs the true nadir to be exact, so it is given it.
CASES = {"2kp50": None, "2kp100": None, "3kp40": [1031.0, 1069.0]}


def run(setting: Setting) -> None:
    header = [
        "Front",
        "Points",
        "Our solves",
        "pyaugmecon",
        "CP-SAT",
        "1 thread",
        "2 threads",
        "Over faster peer",
        "2 over 1",
    ]
    print_table("Complete fronts", header, _rows(setting))


def _rows(setting: Setting) -> Iterator[list[str]]:
    scratch = setting.scratch
    for name, nadir in CASES.items():
        if nadir and setting.quick:
            continue
        points, augmecon_seconds = _pyaugmecon(name, nadir, scratch)
        cp_sat_points, cp_sat_seconds = cp_sat_peer.front(*_knapsack(name))
        require(cp_sat_points == points, f"the peers' fronts of {name} differ")
        peer_seconds = min(augmecon_seconds, cp_sat_seconds)
        model, runs = write_knapsack(name, scratch), []
        for threads in (1, 2):
            out = scratch / f"{name}-{threads}"
            words = ["front", model, "--all", "--threads", threads, "--out", out, "--overwrite"]
            runs.append(median(*words, repeats=1 if nadir else 3 if setting.quick else 7))
            ours = set(pl.read_parquet(out / "results.parquet").select("^objective_.*$").rows())
            require(runs[-1].answer["complete"] and ours == points, f"the fronts of {name} differ")
        one, two = runs
        counts = [f"{count:,}" for count in (len(points), one.answer["solves"])]
        times = [f"{seconds:.2f} s" for seconds in (augmecon_seconds, cp_sat_seconds, one.seconds, two.seconds)]
        yield [name, *counts, *times, f"{peer_seconds / one.seconds:.1f}", f"{one.seconds / two.seconds:.2f}"]


def _pyaugmecon(name: str, nadir: list[float] | None, scratch: Path) -> tuple[set[tuple[float, ...]], float]:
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
    return {tuple(float(round(value)) for value in point) for point in result.points}, seconds


def _knapsack(name: str) -> tuple[list[list[int]], list[int], list[list[int]]]:
    """The weights, the capacities and the values."""

    def table(letter: str) -> list[list[int]]:
        rows = csv.reader((files("pyaugmecon") / "data" / name / f"{letter}.csv").read_text().splitlines())
        return [[int(float(cell)) for cell in row[1:]] for row in list(rows)[1:]]

    return table("a"), [capacity for (capacity,) in table("b")], table("c")


def write_knapsack(name: str, folder: Path) -> Path:
    def total(row: list[int]) -> str:
        return " + ".join(f"{factor} * x{item}" for item, factor in enumerate(row))

    weights, capacities, values = _knapsack(name)
    rules = [f"{total(row)} <= {capacity}" for row, capacity in zip(weights, capacities, strict=True)]
    model = {
        "products": [{"id": f"x{item}", "max": 1} for item in range(len(values[0]))],
        "constraints": [{"id": f"capacity_{number}", "rule": rule} for number, rule in enumerate(rules)],
        "objectives": [{"id": f"value_{number}", "maximize": total(row)} for number, row in enumerate(values)],
    }
    path = folder / f"{name}.json"
    path.write_text(json.dumps(model))
    return path
