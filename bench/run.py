"""Runs the benchmarks and prints their tables as Markdown. It fails if denovo and a peer disagree."""

import argparse
import tempfile
from pathlib import Path

import fronts
import scale
import sweeps

PARTS = {"fronts": fronts.run, "sweeps": sweeps.run, "scale": scale.run}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", choices=list(PARTS), help="default: all")
    for part in parser.parse_args().parts or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[part](Path(scratch))
