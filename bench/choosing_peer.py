"""The questions of `choose`, `alternatives` and `thresholds` about a workshop, scripted over SCIP."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from pyscipopt import quicksum
from scipy.spatial import HalfspaceIntersection

from highspy_peer import Vector
from scip_peer import ScipPeer
from sweep_rows import LIFT

# In shares of the ranges, as denovo's.
RESOLUTION = 1e-7
# In money, and in units of a material.
LEAD = 1e-3
SPECK = 0.01


class ChoosingPeer(ScipPeer):
    def __init__(self, model: Path, objectives: Sequence[str], budget: float, scratch: Path) -> None:
        super().__init__(model, objectives, budget, scratch)
        self.columns = {column.name: column for column in self.scip.getVars()}
        prices = self.scip.getValsLinear(self.budget_row)
        self.bill = quicksum(price * self.columns[name] for name, price in prices.items())
        self.found = np.zeros(len(self.losses))

    def least(self, loss: Any, *rules: Any) -> float | None:
        """None if no plan keeps the rules. `found` then has the losses of its plan."""
        rows = [self.scip.addCons(rule) for rule in rules]
        self.scip.setObjective(loss)
        self.scip.optimize()
        least = self.scip.getObjVal() if self.scip.getStatus() == "optimal" else None
        if least is not None:
            self.found = np.array([self.scip.getVal(own) for own in self.losses])
        self.scip.freeTransform()
        for row in rows:
            self.scip.delCons(row)
        return least

    def winners(self, ranges: Vector, time_limit: float) -> tuple[int, bool]:
        """How many plans have the best weighted sum somewhere, and whether that is all."""
        deadline, count = time.perf_counter() + time_limit, len(ranges)
        points: list[Vector] = []
        asked: set[tuple[float, ...]] = set()
        new = list(np.eye(count))
        while new:
            for weights in new:
                if time.perf_counter() > deadline:
                    return len(points), False
                asked.add(tuple(weights.round(9)))
                self.least(
                    quicksum(float(f) * loss for f, loss in zip(LIFT * weights / ranges, self.losses, strict=True))
                )
                point = self.found / ranges
                if not points or point @ weights < (np.array(points) @ weights).min() - RESOLUTION:
                    points.append(point)
            vertices, faces = _envelope(np.array(points))
            new = [weights for weights in vertices if tuple(weights.round(9)) not in asked]
        return faces, True

    def ranges(self, products: Sequence[str], share: float) -> list[list[float | None]]:
        """The least and the most of each product, within this share of the best in the first objective."""
        best = self.least(self.losses[0]) or 0.0
        good = best + share * abs(best)
        ends = [
            [self.least(sign * self.columns[f"make_{name}"], self.losses[0] <= good) for sign in (1, -1)]
            for name in products
        ]
        return [[end if end is None else abs(end) for end in both] for both in ends]

    def pays_from(self, material: str, level: float, time_limit: float) -> float | None:
        """The least budget at which a discount pays. It is NaN if the time ends first."""
        deadline = time.perf_counter() + time_limit
        order = quicksum(column for name, column in self.columns.items() if name.startswith(f"buy_{material}_tier"))
        budget = self.least(self.bill, order >= level)
        while budget is not None:
            if time.perf_counter() > deadline:
                return float("nan")
            without = self.least(self.losses[0], order <= level - SPECK, self.bill <= budget + 1e-6)
            if without is None:
                return budget
            later = self.least(self.bill, order >= level, self.losses[0] <= without - LEAD)
            if later is not None and later <= budget + 1e-6:
                return budget
            budget = later
        return None


def _envelope(points: Vector) -> tuple[list[Vector], int]:
    """The weights at which the least weighted losses of several points meet, and how many points are least anywhere."""
    count = points.shape[1]
    points = points - points.min(axis=0)
    # A place is all weights but the last, and a height.
    faces = np.column_stack([points[:, -1:] - points[:, :-1], np.ones(len(points)), -points[:, -1]])
    sides = np.vstack([-np.eye(count + 1)[: count - 1], [*[1] * (count - 1), 0, -1], [*[0] * (count - 1), -1, -1]])
    cut = HalfspaceIntersection(np.vstack([faces, sides]), np.array([*[1 / count] * (count - 1), -0.5]))
    upper = cut.intersections[cut.intersections[:, -1] > -0.5, :-1]
    used = {face for vertex in cut.dual_facets for face in vertex if face < len(points)}
    return [np.clip([*weights, 1 - sum(weights)], 0, 1) for weights in upper], len(used)
