"""The same loop as the highspy peer's over one kept model of SCIP, which is set to be quick on small programs."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

from highspy_peer import Vector
from measure import denovo, require


class ScipPeer:
    def __init__(self, model: Path, objectives: Sequence[str], budget: float, scratch: Path) -> None:
        costs: list[dict[str, float]] = []
        for objective in objectives:
            path = scratch / "peer.mps"
            denovo("export", model, "--objective", objective, "--budget", budget, "--out", path)
            self.scip = Model()
            self.scip.hideOutput()
            self.scip.readProblem(str(path))
            costs.append({column.name: column.getObj() for column in self.scip.getVars()})
        columns = self.scip.getVars()
        self.losses = [quicksum(own[column.name] * column for column in columns if own[column.name]) for own in costs]
        self.budget_row = next(row for row in self.scip.getConss() if row.name == "budget")
        self.distance: Any = None
        self.distance_rows: list[Any] = []
        self.scip.setParam("numerics/feastol", 1e-9)
        for set_effort in (self.scip.setPresolve, self.scip.setHeuristics, self.scip.setSeparating):
            set_effort(SCIP_PARAMSETTING.FAST)

    def _solve(self, loss: Any) -> tuple[float, float]:
        self.scip.setObjective(loss)
        started = time.perf_counter()
        self.scip.optimize()
        seconds = time.perf_counter() - started
        require(self.scip.getStatus() == "optimal", "SCIP found no optimum")
        least = self.scip.getObjVal()
        # This keeps its plans as starts for the next row.
        self.scip.freeTransform()
        return least, seconds

    def weighted(self, budget: float, pulls: Vector) -> tuple[float, float]:
        self.scip.chgRhs(self.budget_row, budget)
        return self._solve(quicksum(float(pull) * loss for pull, loss in zip(pulls, self.losses, strict=True)))

    def chebyshev(self, budget: float, pulls: Vector, least_losses: Vector) -> tuple[float, float]:
        self.scip.chgRhs(self.budget_row, budget)
        if self.distance is None:
            self.distance = self.scip.addVar("distance")
        for row in self.distance_rows:
            self.scip.delCons(row)
        self.distance_rows = [
            self.scip.addCons(loss - self.distance / float(pull) <= float(least))
            for pull, loss, least in zip(pulls, self.losses, least_losses, strict=True)
            if pull
        ]
        return self._solve(self.distance)
