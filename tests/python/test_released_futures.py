"""A program written against the package of commit b0a9578. Add to it, but never edit it to follow a change."""

import inspect
import shutil
from pathlib import Path

import polars as pl
import pytest

import denovo

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
HELD = "at_worst keep until only"
KEYWORDS = {
    "solve": f"future {HELD}",
    "worth": f"weights scale kinds limits {HELD}",
    "risk": f"objective budget scenario objectives require threads time_limit gap {HELD}",
    "front": f"budgets scenarios {HELD}",
    "sweep": f"weights overwrite objectives require {HELD}",
    **dict.fromkeys(["ideal", "metaoptimum", "compare", "evaluate", "export"], HELD),
}
COLUMNS = {
    "orders": "period item supplier offer quantity cost future",
    "schedule": "period item kind made arrived used sold stock left_over demand late future",
    "capacity": "period resource owned acquired released available used overtime cost future",
    "committed": "period decision id supplier quantity",
    "futures": "future chance spend objective_profit",
    "shortfalls": "product quantity lost_revenue from to cause limit established reason",
    "margins": "product demand sold revenue price unit_cost margin",
    "now": "decision id name supplier supplier_name quantity unit cost arrives",
}


@pytest.fixture
def pottery():
    """Its comment works out every figure below."""
    return denovo.load(FIXTURES / "pottery.toml")


@pytest.mark.parametrize("method", KEYWORDS)
def test_keywords_are_kept(method):
    assert set(KEYWORDS[method].split()) <= set(inspect.signature(getattr(denovo.Model, method)).parameters)


@pytest.mark.parametrize("table", COLUMNS)
def test_columns_keep_their_places(pottery, table):
    columns = COLUMNS[table].split()
    assert getattr(pottery.solve(), table).columns[: len(columns)] == columns


def test_a_plan_is_weighed_kept_and_compared(pottery):
    risk = pottery.risk()
    assert (risk.forecast_value, risk.value_of_hedging, risk.value_of_information) == (1100, 100, 150)
    bold = risk.forecast_plan
    assert bold.committed.rows() == [(None, "acquire", "kiln", None, 1)]
    assert bold.futures.select("future", "objective_profit").rows() == [("low", 300), ("base", 1100)]
    assert pottery.evaluate(bold).plan.objectives == {"profit": 700}
    assert pottery.solve(keep=bold, only=["resources"]).objectives == {"profit": 700}
    changes = risk.plan.compare(bold).select("kind", "id", "change").rows()
    assert changes[:3] == [("objective", "profit", -100), ("spend", "spend", 600), ("acquired", "kiln", 1)]
    shortfalls = pottery.solve().shortfalls
    assert shortfalls.select("product", "quantity", "lost_revenue").rows() == [("pot", 50, 500)]
    assert (shortfalls.schema["from"], shortfalls.schema["established"]) == (pl.String, pl.Boolean)


def test_a_killed_run_with_futures_resumes_and_gives_its_plans(tmp_path):
    stored = Path(shutil.copytree(FIXTURES / "format-1-futures", tmp_path / "stored"))
    whole = denovo.open_run(stored / "unbroken")
    grid = {"budgets": [600, 1400], "weight_steps": 6, "method": "weighted"}
    resumed = denovo.load(stored / "model.toml").sweep(**grid, out=stored / "killed")
    assert resumed.results["objective_profit"].to_list() == pytest.approx(whole.results["objective_profit"].to_list())
    assert whole.plan(0).capacity.rows() == whole.capacity.filter(plan=0).drop("plan").rows()
    assert resumed.futures.height == whole.futures.height > 0
