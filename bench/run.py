"""Runs the benchmarks and prints their tables as Markdown. It fails if denovo and a peer disagree."""

import argparse
import tempfile
from pathlib import Path

import choosing
import fronts
import futures
import gap_sweeps
import lot_sizing
import periods
import quality
import queries
import scale
import steps
import sweeps
from measure import Setting

PARTS = {
    "fronts": fronts.run,
    "sweeps": sweeps.run,
    "choosing": choosing.run,
    "gaps": gap_sweeps.run,
    "lists": quality.run_lists,
    "firms": quality.run_firms,
    "assemblers": quality.run_assemblers,
    "plants": quality.run_plants,
    "futures": futures.run,
    "lots": lot_sizing.run,
    "steps": steps.run,
    "scale": scale.run,
    "periods": periods.run,
    "queries": queries.run,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", choices=list(PARTS), help="default: all")
    parser.add_argument("--quick", action="store_true", help="fewer cases and shorter limits: minutes for each part")
    parser.add_argument("--models", type=Path, nargs="+", default=[], help="further models for `steps`")
    arguments = parser.parse_args()
    for part in arguments.parts or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[part](Setting(Path(scratch), arguments.quick, arguments.models))
