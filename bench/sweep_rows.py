"""Reads rows of a sweep in the terms that the highspy loop works in."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from highspy_peer import Vector

# Ranges scale a score to about 1, where the solver's absolute tolerances would hide real differences.
LIFT = 1e6


@dataclass
class Row:
    """Losses are objectives turned so that less is better. Pulls are weights over ranges."""

    budget: float
    method: str
    pulls: Vector
    losses: Vector
    least_losses: Vector


def _goals(run: Path) -> list[dict[str, Any]]:
    return list(json.loads((run / "run.json").read_text())["model"]["objectives"])


def objective_ids(run: Path) -> list[str]:
    return [goal["id"] for goal in _goals(run)]


def sample_rows(run: Path, count: int) -> list[Row]:
    """A seeded sample of the rows that have a plan, by budget."""
    results, ideals = (pl.read_parquet(run / f"{table}.parquet") for table in ("results", "ideals"))
    ids, rows = objective_ids(run), []
    to_loss = np.array([1 if "minimize" in goal else -1 for goal in _goals(run)])
    for row in results.drop_nulls("plan").sample(count, seed=1).sort("budget", maintain_order=True).to_dicts():
        ideal, nadir = ideals.filter(pl.col("budget") == row["budget"]).select("ideal", "nadir").to_numpy().T
        pulls = LIFT * np.array([row[f"weight_{name}"] for name in ids]) / np.abs(ideal - nadir)
        losses = to_loss * np.array([row[f"objective_{name}"] for name in ids])
        rows.append(Row(row["budget"], row["method"], pulls, losses, to_loss * ideal))
    return rows
