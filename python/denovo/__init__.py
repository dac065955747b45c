"""Multi-criteria De Novo programming: what to make and what to buy, under a budget.

model = denovo.load("plan.xlsx")
plan = model.solve(weights={"profit": 0.7, "stone": 0.3}, method="chebyshev")
run = model.sweep(budgets=range(80_000, 140_001, 5_000), weight_steps=20)
"""

from ._answers import Answer, Plan
from ._errors import ModelError, ModelWarning
from ._model import Model, example, load
from ._native import VERSION as __version__
from ._run import Run, merge, open_run

__all__ = [
    "Answer",
    "Model",
    "ModelError",
    "ModelWarning",
    "Plan",
    "Run",
    "__version__",
    "example",
    "load",
    "merge",
    "open_run",
]
