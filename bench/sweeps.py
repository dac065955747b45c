"""Sweeps against a highspy loop, which is timed on a sample of the rows and must find the same optima."""

import json
from collections.abc import Iterator
from pathlib import Path

from highspy_peer import Peer
from measure import ROOT, Setting, median, print_table, require
from sweep_rows import LIFT, objective_ids, sample_rows
from workshop import write_workshop

SOUVENIRS = ROOT / "data/souvenirs-open.toml"


def run(setting: Setting) -> None:
    header = ["Sweep", "Rows", "Plans", "Solves", "Per plan", "Peer", "1 thread", "2 threads", "Over peer", "2 over 1"]
    older = ["Older, 1 thread", "Over older"] if setting.older else []
    print_table("Sweeps", header + older, _rows(setting))


def _rows(setting: Setting) -> Iterator[list[str]]:
    scratch = setting.scratch
    generated = write_workshop(scratch, 30, 60)
    budget = json.loads(generated.read_text())["budget"]
    around = ",".join(str(round(budget * share)) for share in (0.8, 1, 1.2))
    for name, model, method, budgets, steps, sample, repeats in [
        ("`souvenirs-open`, weighted", SOUVENIRS, "weighted", "80000:140000:5000", 50, 600, 5),
        (
            "generated 30 x 60, weighted",
            generated,
            "weighted",
            around,
            10 if setting.quick else 20,
            50 if setting.quick else 100,
            1,
        ),
        ("`souvenirs-open`, Chebyshev", SOUVENIRS, "chebyshev", "80000:140000:20000", 20, 200, 1),
    ]:
        out, repeats = scratch / "sweep", min(repeats, 3) if setting.quick else repeats
        words = ["sweep", model, "--method", method, "--budgets", budgets, "--weight-steps", steps, "--overwrite"]
        one, two = (median(*words, "--out", out, "--threads", threads, repeats=repeats) for threads in (1, 2))
        rows, plans, solves = (one.answer[key] for key in ("rows", "plans", "solves"))
        require(one.answer["statuses"] == {"optimal": rows}, f"{name} has rows that are not optimal")
        peer = rows * _peer_seconds_per_row(model, out, sample, scratch)
        counts = [f"{rows:,}", f"{plans:,}", f"{solves:,}", f"{solves / plans:.1f}"]
        times = [f"{seconds:.1f} s" for seconds in (peer, one.seconds, two.seconds)]
        row = [name, *counts, *times, f"{peer / one.seconds:.1f}", f"{one.seconds / two.seconds:.2f}"]
        if setting.older:
            older = median(*words, "--out", scratch / "older", "--threads", 1, repeats=repeats, binary=setting.older)
            row += [f"{older.seconds:.1f} s", f"{older.seconds / one.seconds:.2f}"]
        yield row


def _peer_seconds_per_row(model: Path, out: Path, sample: int, scratch: Path) -> float:
    rows, total = sample_rows(out, sample), 0.0
    peer = Peer(model, objective_ids(out), max(row.budget for row in rows), scratch)
    for row in rows:
        if row.method == "weighted":
            ours, (theirs, seconds) = float(row.pulls @ row.losses), peer.weighted(row.budget, row.pulls)
        else:
            ours = max(row.pulls * (row.losses - row.least_losses))
            theirs, seconds = peer.chebyshev(row.budget, row.pulls, row.least_losses)
        require(abs(ours - theirs) <= 1e-7 * LIFT, f"the peer finds {theirs} where we find {ours}, at {row}")
        total += seconds
    return total / sample
