"""Sweeps of rich price lists with a gap, against a highspy loop that is timed on a sample of the rows."""

import json
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from highspy_peer import Peer
from measure import Setting, denovo, print_table
from sweep_rows import LIFT, objective_ids, sample_rows
from workshop import LARGE_PACKS, SMALL_PACKS, write_workshop

GAP = 1e-3


def run(setting: Setting) -> None:
    header = ["Rich 100 x 200", "Rows", "Within the gap", "Largest gap", "Solves", "denovo", "Peer", "Over peer"]
    print_table(f"Sweeps with a gap of {GAP}", [*header, "Peer's largest lead"], _rows(setting))


def _rows(setting: Setting) -> Iterator[list[str]]:
    patience = 10 if setting.quick else 60
    for seed in [1] if setting.quick else [1, 2, 3]:
        model = write_workshop(setting.scratch, 100, 200, seed, rich=True, packs=SMALL_PACKS)
        grid = ([1.0], 10, 120.0, 4) if setting.quick else ([0.8, 1.0, 1.2], 20, 3600.0, 20)
        cells = race(model, *grid, patience)
        yield [f"small packs, seed {seed}", *cells]
    # Part-used packs cost more than the gap here, so neither side is likely to finish.
    model = write_workshop(setting.scratch, 100, 200, rich=True, packs=LARGE_PACKS)
    yield ["large packs, seed 1", *race(model, [1.0], 10, 60 if setting.quick else 120, 4, patience)]


def race(model: Path, shares: list[float], steps: int, our_limit: float, sample: int, patience: float) -> list[str]:
    """A row that takes the peer longer than `patience` is cut off."""
    budget, out = json.loads(model.read_text())["budget"], model.parent / "gaps"
    budgets = ",".join(str(round(budget * share)) for share in shares)
    grid = ["--budgets", budgets, "--weight-steps", steps, "--out", out, "--overwrite"]
    ours = denovo("sweep", model, *grid, "--gap", GAP, "--time-limit", our_limit, "--threads", 1)
    gaps = pl.read_parquet(out / "results.parquet")["gap"].fill_null(float("inf")).to_list()

    peer = Peer(model, objective_ids(out), 1.2 * budget, model.parent, GAP)
    peer.time_limit = patience
    # Without this, a row whose score is near zero would hold the peer to a far tighter gap than ours.
    peer.highs.setOptionValue("mip_abs_gap", GAP * LIFT)
    leads, times = [], []
    for row in sample_rows(out, sample):
        loss, seconds = peer.weighted(row.budget, row.pulls)
        leads.append((row.pulls @ row.losses - loss) / LIFT)
        times.append(seconds)

    within, peer_seconds = sum(gap <= GAP for gap in gaps), len(gaps) * sum(times) / sample
    over = "over " if max(times) >= patience else ""
    ratio = f"{over}{peer_seconds / ours.seconds:.1f}" if within == len(gaps) else "unfinished"
    counts = [
        f"{len(gaps):,}",
        f"{within:,}",
        f"{max(gaps):.2%}".replace("inf%", "unknown"),
        f"{ours.answer['solves']:,}",
    ]
    return [*counts, f"{ours.seconds:.1f} s", f"{over}{peer_seconds:,.0f} s", ratio, f"{max(leads):.3%}"]
