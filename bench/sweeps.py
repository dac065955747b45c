"""Sweeps against loops over highspy and SCIP, which are timed on a sample of the rows and check our optima."""

import json
from collections.abc import Iterator

from highspy_peer import Peer
from measure import ROOT, Setting, median, print_table, require
from scip_peer import ScipPeer
from sweep_rows import LIFT, Row, objective_ids, sample_rows
from workshop import write_workshop

SOUVENIRS = ROOT / "data/souvenirs-open.toml"
TOLERANCE = 1e-7 * LIFT


def run(setting: Setting) -> None:
    header = ["Sweep", "Rows", "Plans", "Solves", "highspy", "SCIP", "1 thread", "2 threads"]
    header += ["Over faster peer", "2 over 1", "A peer fell short"]
    print_table("Sweeps", header, _rows(setting))


def _rows(setting: Setting) -> Iterator[list[str]]:
    scratch = setting.scratch
    cases = [("`souvenirs-open`, weighted", SOUVENIRS, "weighted", "80000:140000:5000", 50, 600)]
    for seed in (1, 2, 3):
        generated = write_workshop(scratch, 30, 60, seed=seed)
        budget = json.loads(generated.read_text())["budget"]
        around = ",".join(str(round(budget * share)) for share in (0.8, 1, 1.2))
        steps, sample = (10, 50) if setting.quick else (20, 100)
        cases.append((f"generated 30 x 60, seed {seed}, weighted", generated, "weighted", around, steps, sample))
    cases.append(("`souvenirs-open`, Chebyshev", SOUVENIRS, "chebyshev", "80000:140000:20000", 20, 200))
    for name, model, method, budgets, steps, sample in cases:
        out, repeats = scratch / "sweep", 3 if setting.quick else 7
        words = ["sweep", model, "--method", method, "--budgets", budgets, "--weight-steps", steps, "--overwrite"]
        one, two = (median(*words, "--out", out, "--threads", threads, repeats=repeats) for threads in (1, 2))
        rows, plans, solves = (one.answer[key] for key in ("rows", "plans", "solves"))
        require(one.answer["statuses"] == {"optimal": rows}, f"{name} has rows that are not optimal")
        sampled = sample_rows(out, sample)
        largest = max(row.budget for row in sampled)
        (highs, highs_misses), (scip, scip_misses) = (
            _race(kind(model, objective_ids(out), largest, scratch), sampled) for kind in (Peer, ScipPeer)
        )
        require(not highs_misses & scip_misses, f"in {name}, neither peer reaches our optimum of some row")
        peers = [rows * highs, rows * scip]
        counts = [f"{count:,}" for count in (rows, plans, solves)]
        times = [f"{seconds:.2f} s" for seconds in (*peers, one.seconds, two.seconds)]
        row = [name, *counts, *times, f"{min(peers) / one.seconds:.1f}", f"{one.seconds / two.seconds:.2f}"]
        row.append(f"{len(highs_misses | scip_misses)} of {sample}")
        yield row


def _race(peer: Peer | ScipPeer, rows: list[Row]) -> tuple[float, set[int]]:
    """The peer's seconds for a row, and the positions of the rows in which its optimum is worse than ours."""
    total, misses = 0.0, set()
    for position, row in enumerate(rows):
        if row.method == "weighted":
            ours, (theirs, seconds) = float(row.pulls @ row.losses), peer.weighted(row.budget, row.pulls)
        else:
            ours = max(row.pulls * (row.losses - row.least_losses))
            theirs, seconds = peer.chebyshev(row.budget, row.pulls, row.least_losses)
        require(theirs >= ours - TOLERANCE, f"the peer finds {theirs} where we find {ours}, at {row}")
        if theirs > ours + TOLERANCE:
            misses.add(position)
        total += seconds
    return total / len(rows), misses
