"""A program written against the package of commit a7256f4. Add to it, but never edit it to follow a change."""

import inspect
import shutil
from pathlib import Path

import polars as pl
import pytest

import denovo

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
CASE = "budget scenario objectives require"
EFFORT = "threads time_limit gap"
KEYWORDS = {
    "solve": f"objective weights method scale order targets out {CASE} {EFFORT}",
    "ideal": f"{CASE} {EFFORT}",
    "metaoptimum": f"weights {CASE} {EFFORT}",
    "compare": f"{CASE} {EFFORT}",
    "evaluate": f"plan {CASE} {EFFORT}",
    "worth": f"objective step out {CASE} {EFFORT}",
    "front": f"all max_points out overwrite {CASE} {EFFORT}",
    "sweep": f"budgets weight_steps weights_file scenarios method scale order targets no_reuse worth "
    f"shard out {EFFORT}",
    "export": f"objective format out {CASE}",
}


@pytest.fixture
def joinery():
    """Its comment works out the two extremes: a profit of 1,200 with 300 of CO2, and 1,110 with 60."""
    return denovo.load(FIXTURES / "joinery.toml", decimal="point", encoding="utf-8")


@pytest.mark.parametrize("method", KEYWORDS)
def test_keywords_are_kept(method):
    assert set(KEYWORDS[method].split()) <= set(inspect.signature(getattr(denovo.Model, method)).parameters)


def test_a_firm_is_solved_and_its_plan_is_read_back(joinery, tmp_path):
    assert joinery.check().periods == ["Jan", "Feb", "Mar"]
    assert joinery.ideal().ideal == {"profit": 1200, "co2": 60}
    plan = joinery.solve(method="lexicographic", order=["co2", "profit"], out=tmp_path / "plan.xlsx")
    assert isinstance(plan, denovo.Plan)
    assert (plan.status, plan.gap, plan.spend) == ("optimal", 0, 390)
    assert plan.objectives == plan.to_dict()["objectives"] == {"profit": 1110, "co2": 60}
    assert plan.production.rows() == [("table", 30)]
    assert plan.purchases["bought"].to_list() == [60]
    orders = plan.orders.select("period", "item", "supplier", "quantity", "cost").rows()
    assert orders == [(month, "oak", "near", 20, 120) for month in ("Jan", "Feb", "Mar")]
    assert plan.schedule.filter(item="table")["stock"].to_list() == [10, 20, 0]
    assert joinery.evaluate(tmp_path / "plan.xlsx").plan.spend == 390
    assert joinery.worth(objective="profit").plan.objectives["profit"] == 1200
    assert "Maximize" in joinery.export(objective="profit", format="lp").program


def test_a_change_a_lack_of_money_and_bad_input_are_told_apart(joinery):
    assert joinery.with_changes(offer="oak@near", key="price", set=1).ideal().ideal["profit"] == 1410
    none = joinery.solve(budget=10)
    assert (none.status, none.least_budget) == ("infeasible", 300)
    with pytest.raises(denovo.ModelError) as refusal:
        denovo.Model(products=pl.DataFrame({"id": ["stool"], "price": ["dear"]}))
    assert isinstance(refusal.value, ValueError)
    assert issubclass(denovo.ModelWarning, Warning)
    assert denovo.example("suits").check().products == 2


def test_stored_runs_open_resume_merge_and_draw(tmp_path):
    stored = Path(shutil.copytree(FIXTURES / "format-1-firm", tmp_path / "stored"))
    whole = denovo.open_run(stored / "unbroken")
    grid = {"budgets": [300, 900], "weight_steps": 6, "scenarios": ["base", "dear"], "method": "weighted"}
    resumed = denovo.load(stored / "model.toml").sweep(**grid, out=stored / "killed")
    merged = denovo.merge(stored / "shards", out=tmp_path / "merged")
    for run in (resumed, merged):
        assert isinstance(run, denovo.Run)
        for column in ("status", "objective_profit", "objective_co2"):
            assert run.results[column].to_list() == pytest.approx(whole.results[column].to_list())
        for table in ("production", "purchases", "orders", "schedule", "ideals"):
            assert getattr(run, table).height == getattr(whole, table).height > 0
    assert "report.html" in [file.name for file in merged.report(tmp_path / "figures", svg=True)]
