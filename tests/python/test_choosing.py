"""The commands that help to choose, as methods of a model."""

import polars as pl
import pytest

import denovo


@pytest.fixture
def projects():
    """One of three: all profit, all clean air, or 60% of each."""
    return denovo.Model(
        products=[{"id": id, "max": 1} for id in "abc"],
        constraints=[{"id": "one", "rule": "a + b + c <= 1"}],
        objectives=[{"id": "profit", "maximize": "1000 * a + 600 * c"}, {"id": "air", "maximize": "10 * b + 6 * c"}],
    )


def test_choose_takes_rates_rules_and_scales(projects, tmp_path):
    choice = projects.choose(rate={"air": (100, None)}, out=tmp_path / "choice.parquet")
    assert [plan.share for plan in choice.plans] == pytest.approx([0.8, 0.2])
    assert pl.read_parquet(tmp_path / "choice.parquet")["objective_air"].to_list()[:2] == [10, 6]
    assert projects.choose().safest.objectives == {"profit": 600, "air": 6}
    assert len(projects.choose(prefer="profit >= air", scale={"profit": 1, "air": 1}).plans) == 1
    with pytest.raises(denovo.ModelError, match="first objective"):
        projects.choose(rate={"profit": (1, 2)})


def test_alternatives_give_frames_and_plans(projects):
    answer = projects.alternatives(within="40%", only=["a", "b"])
    assert answer.ranges.select("id", "least", "most").rows() == [("a", 0, 1), ("b", 0, 0)]
    assert [plan.objectives["profit"] for plan in answer.alternatives] == [600]
    assert projects.alternatives(within={"profit": 399}).alternatives == []


def test_the_reference_point_shares_a_miss(projects):
    plan = projects.solve(method="reference", targets={"profit": 800, "air": 8})
    assert (plan.score, plan.budget_for_targets, plan.membership["air"]) == (pytest.approx(0.2), None, 0.6)


def test_thresholds_find_where_a_discount_pays():
    oak = {"id": "oak", "price": 10, "pricing": "all-units", "breaks": [{"from": 20, "price": 5}]}
    stools = denovo.Model(products=[{"id": "stool", "price": 15, "max": 30, "recipe": {"oak": 1}}], materials=[oak])
    answer = stools.thresholds()
    assert (answer.steps["pays_from"].to_list(), answer.enough) == ([100], {"profit": 150})
    assert stools.thresholds(budgets=(None, 99)).steps["within_reach"].to_list() == [None]
