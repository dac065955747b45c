"""What an analyst would write without denovo: one kept highspy model, changed and solved for each row.

It reads the program that `denovo export` writes, so both sides solve the same formulation.
"""

import time
from collections.abc import Sequence
from pathlib import Path

import highspy
import numpy as np

from measure import denovo, require


def _read(path: Path, gap: float) -> highspy.Highs:
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": gap}.items():
        highs.setOptionValue(option, value)
    highs.readModel(str(path))
    return highs


class Peer:
    def __init__(self, model: Path, objectives: Sequence[str], budget: float, scratch: Path, gap: float = 0) -> None:
        # An MPS file always minimises, and lists its columns in the same order for every objective.
        self.losses = []
        for objective in objectives:
            path = scratch / "peer.mps"
            denovo("export", model, "--objective", objective, "--budget", budget, "--out", path)
            self.highs = _read(path, gap)
            self.losses.append(np.array(self.highs.getLp().col_cost_))
        self.columns = np.arange(self.highs.getNumCol(), dtype=np.int32)
        self.budget_row = self.highs.getRowByName("budget")[1]
        self.first_distance_row: int | None = None

    def solve(self) -> tuple[float, float]:
        """The least loss, and the seconds it took."""
        started = time.perf_counter()
        self.highs.run()
        seconds = time.perf_counter() - started
        require(self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal, "the peer found no optimum")
        return self.highs.getObjectiveValue(), seconds

    def weighted(self, budget: float, pulls: Sequence[float]) -> tuple[float, float]:
        self.highs.changeRowBounds(self.budget_row, -highspy.kHighsInf, budget)
        self.highs.changeColsCost(len(self.columns), self.columns, np.dot(pulls, self.losses))
        return self.solve()

    def chebyshev(self, budget: float, pulls: Sequence[float], least_losses: Sequence[float]) -> tuple[float, float]:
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
