"""What the Python package adds to the work itself: in a loop of solves, and for a result of a million rows."""

import argparse
import subprocess
import tempfile
import time
import tracemalloc

import polars as pl

import denovo
from measure import ROOT, print_table, require

SOUVENIRS = ROOT / "data/souvenirs.toml"
# The two sides take turns, so that a busy machine slows both alike.
TURNS = 10


def loop(solves: int) -> list[str]:
    model, each, in_rust, in_python = denovo.load(SOUVENIRS), solves // TURNS, 0.0, 0.0
    for _ in range(TURNS):
        in_rust += float(subprocess.check_output([ROOT / "target/release/examples/bare_solves", SOUVENIRS, str(each)]))
        started = time.perf_counter()
        for _ in range(each):
            require(abs(model.solve().objectives["profit"] - 228_682.20) < 1e-4, "a solve missed Table V")
        in_python += time.perf_counter() - started
    return [f"{each * TURNS:,}", f"{in_rust:.2f} s", f"{in_python:.2f} s", f"{in_python / in_rust:.2f}"]


def large_result(weight_steps: int) -> list[str]:
    with tempfile.TemporaryDirectory() as out:
        tracemalloc.start()
        run = denovo.example("suits").sweep(budgets=range(2000, 3000, 100), weight_steps=weight_steps, out=out)
        rows, (_, peak) = len(run.results), tracemalloc.get_traced_memory()
        tracemalloc.stop()
        started = time.perf_counter()
        frame = denovo.open_run(out).results
        seconds = time.perf_counter() - started
    require(isinstance(frame, pl.DataFrame) and frame.equals(run.results), "the stored run differs")
    return [f"{rows:,}", f"{seconds:.2f} s", f"{peak / 1e6:.2f} MB", f"{peak / rows:.2f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solves", type=int, default=1000)
    parser.add_argument("--rows", type=int, default=1_000_000)
    size = parser.parse_args()
    print_table("Solving from Python", ["Solves", "Bare, in Rust", "model.solve()", "Ratio"], [loop(size.solves)])
    header = ["Rows", "open_run", "Python's peak memory in the sweep", "Bytes per row"]
    print_table("A large result as a frame", header, [large_result(size.rows // 10 - 1)])
