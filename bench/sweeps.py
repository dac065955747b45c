"""Sweeps against a highspy loop, which is timed on a sample of the rows and must find the same optima."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from highspy_peer import Peer
from measure import ROOT, median, print_table, require
from workshop import write_workshop

SOUVENIRS = ROOT / "data/souvenirs-open.toml"

# Ranges scale a score to about 1, where the solver's absolute tolerances would hide real differences.
LIFT = 1e6


def run(scratch: Path) -> None:
    header = ["Sweep", "Rows", "Plans", "Solves", "Per plan", "Peer", "1 thread", "2 threads", "Over peer", "2 over 1"]
    print_table("Sweeps", header, _rows(scratch))


def _rows(scratch: Path) -> Iterator[list[str]]:
    generated = write_workshop(scratch, 30, 60)
    budget = json.loads(generated.read_text())["budget"]
    around = ",".join(str(round(budget * share)) for share in (0.8, 1, 1.2))
    for name, model, method, budgets, steps, sample, repeats in [
        ("`souvenirs-open`, weighted", SOUVENIRS, "weighted", "80000:140000:5000", 50, 600, 5),
        ("generated 30 x 60, weighted", generated, "weighted", around, 20, 100, 1),
        ("`souvenirs-open`, Chebyshev", SOUVENIRS, "chebyshev", "80000:140000:20000", 20, 200, 1),
    ]:
        out = scratch / "sweep"
        words = ["sweep", model, "--method", method, "--budgets", budgets, "--weight-steps", steps, "--out", out]
        one, two = (median(*words, "--overwrite", "--threads", threads, repeats=repeats) for threads in (1, 2))
        rows, plans, solves = (one.answer[key] for key in ("rows", "plans", "solves"))
        require(one.answer["statuses"] == {"optimal": rows}, f"{name} has rows that are not optimal")
        peer = rows * _peer_seconds_per_row(model, out, sample, scratch)
        counts = [f"{rows:,}", f"{plans:,}", f"{solves:,}", f"{solves / plans:.1f}"]
        times = [f"{seconds:.1f} s" for seconds in (peer, one.seconds, two.seconds)]
        yield [name, *counts, *times, f"{peer / one.seconds:.1f}", f"{one.seconds / two.seconds:.2f}"]


def _peer_seconds_per_row(model: Path, out: Path, sample: int, scratch: Path) -> float:
    results, ideals = (pl.read_parquet(out / f"{table}.parquet") for table in ("results", "ideals"))
    goals = json.loads((out / "run.json").read_text())["model"]["objectives"]
    ids = [goal["id"] for goal in goals]
    to_loss = np.array([1 if "minimize" in goal else -1 for goal in goals])
    peer, total = Peer(model, ids, max(results["budget"]), scratch), 0.0
    for row in results.sample(sample, seed=1).sort("budget", maintain_order=True).iter_rows(named=True):
        ideal, nadir = ideals.filter(pl.col("budget") == row["budget"]).select("ideal", "nadir").to_numpy().T
        pulls = LIFT * np.array([row[f"weight_{name}"] for name in ids]) / np.abs(ideal - nadir)
        losses = to_loss * np.array([row[f"objective_{name}"] for name in ids])
        if row["method"] == "weighted":
            ours, (theirs, seconds) = pulls @ losses, peer.weighted(row["budget"], pulls)
        else:
            ours = max(pulls * (losses - to_loss * ideal))
            theirs, seconds = peer.chebyshev(row["budget"], pulls, to_loss * ideal)
        require(abs(ours - theirs) <= 1e-7 * LIFT, f"the peer finds {theirs} where we find {ours}, at {row}")
        total += seconds
    return total / sample
