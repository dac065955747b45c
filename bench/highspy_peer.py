"""What an analyst would write without denovo: one kept highspy model, changed and solved for each row.

It reads the program that `denovo export` writes, so both sides solve the same formulation.
"""

import math
import time
from collections.abc import Sequence
from pathlib import Path

import highspy
import numpy as np
from numpy.typing import NDArray

from measure import denovo, require

Vector = NDArray[np.float64]


def _read(path: Path, gap: float) -> highspy.Highs:
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": gap}.items():
        highs.setOptionValue(option, value)
    highs.readModel(str(path))
    return highs


class Peer:
    def __init__(
        self, model: Path, objectives: Sequence[str], budget: float | None, scratch: Path, gap: float = 0
    ) -> None:
        budget_flag = [] if budget is None else ["--budget", budget]
        # An MPS file always minimises, and lists its columns in the same order for every objective.
        self.losses = []
        for objective in objectives:
            path = scratch / "peer.mps"
            denovo("export", model, "--objective", objective, *budget_flag, "--out", path)
            self.highs = _read(path, gap)
            self.losses.append(np.array(self.highs.getLp().col_cost_))
        self.columns = np.arange(self.highs.getNumCol(), dtype=np.int32)
        self.budget_row = self.highs.getRowByName("budget")[1]
        self.first_distance_row: int | None = None
        self.time_limit: float | None = None

    def solve(self) -> tuple[float, float]:
        """The least loss, and the seconds it took. Under a time limit it is the least found, or infinite."""
        if self.time_limit is not None:
            # A MIP's clock starts afresh with each run, unlike an LP's.
            self.highs.setOptionValue("time_limit", float(self.time_limit))
        started = time.perf_counter()
        self.highs.run()
        seconds = time.perf_counter() - started
        ends = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit)
        require(self.highs.getModelStatus() in ends, "the peer found no optimum")
        has_plan = self.highs.getInfo().primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
        return self.highs.getObjectiveValue() if has_plan else math.inf, seconds

    def best_within(self, time_limit: float) -> tuple[float, float]:
        """The least loss that it finds, and its bound on the loss."""
        self.time_limit = time_limit
        return self.solve()[0], self.highs.getInfo().mip_dual_bound

    def weighted(self, budget: float, pulls: Vector) -> tuple[float, float]:
        self.highs.changeRowBounds(self.budget_row, -highspy.kHighsInf, budget)
        self.highs.changeColsCost(len(self.columns), self.columns, np.dot(pulls, self.losses))
        return self.solve()

    def chebyshev(self, budget: float, pulls: Vector, least_losses: Vector) -> tuple[float, float]:
        """The first phase only: the smallest largest weighted distance from the ideal."""
        distance, infinity = len(self.columns), highspy.kHighsInf
        if self.first_distance_row is None:
            self.first_distance_row = self.highs.getNumRow()
            self.highs.changeColsCost(distance, self.columns, np.zeros(distance))
            self.highs.addCol(1, 0, infinity, 0, [], [])
            for loss in self.losses:
                self.highs.addRow(-infinity, infinity, distance, self.columns, loss)
        self.highs.changeRowBounds(self.budget_row, -infinity, budget)
        for row, (pull, least) in enumerate(zip(pulls, least_losses, strict=True), start=self.first_distance_row):
            self.highs.changeCoeff(row, distance, -1 / (pull or 1))
            self.highs.changeRowBounds(row, -infinity, least if pull else infinity)
        return self.solve()
