"""Plans, models and weights that go back into the package. Expected values are worked out by hand."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from operator import methodcaller

import polars as pl
import pytest

import denovo
from conftest import ROOT


@pytest.fixture
def shop():
    """A chair earns 3 from 2 wood, and a bench 5 from 5."""
    return denovo.Model(
        products=[
            {"id": "chair", "price": 9, "max": 10, "recipe": {"wood": 2}},
            {"id": "bench", "price": 20, "max": 4, "recipe": {"wood": 5}},
        ],
        materials=[{"id": "wood", "price": 3}],
        objectives=[{"id": "profit", "maximize": "profit"}, {"id": "wood", "minimize": "used(wood)"}],
        scenarios=[{"id": "dear", "changes": [{"material": "wood", "key": "price", "set": 4.25}]}],
    )


@pytest.mark.parametrize("name", ["souvenirs", "bicycles", "ice-cream", "lockers", "heaters"])
def test_a_plan_is_priced_and_kept_as_it_is(name):
    model = denovo.example(name)
    plan = model.solve(gap=0.05)
    judged = model.evaluate(plan, gap=0.05)
    assert judged.broken.is_empty()
    assert judged.plan.objectives == pytest.approx(plan.objectives)
    if name != "heaters":
        kept = model.solve(keep=plan, objective=list(plan.objectives)[-1], gap=0.05)
        assert kept.to_dict()["products"] == pytest.approx(plan.to_dict()["products"])


def test_an_answer_without_a_plan_is_refused_as_one(shop):
    with pytest.raises(denovo.ModelError, match="has no plan"):
        shop.solve(keep=shop.solve(require="chair >= 11"))


def test_a_run_gives_each_plan_and_two_are_compared(shop):
    run = shop.sweep(budgets=[60, 120], scenarios=["base"], weights=pl.DataFrame({"profit": [1.0], "wood": [0.0]}))
    poor, rich = (run.plan(id) for id in run.results["plan"])
    assert (poor.status, poor.budget, poor.objectives) == ("optimal", 60, {"profit": 30, "wood": 20})
    assert poor.shortfalls.select("product", "quantity", "cause", "established").rows() == [
        ("bench", 4, "budget", True)
    ]
    assert poor.compare(rich).select("kind", "id", "this", "other", "change").rows() == [
        ("objective", "profit", 30, 50, 20),
        ("objective", "wood", 20, 40, 20),
        ("spend", "spend", 60, 120, 60),
        ("sold", "bench", 0, 4, 4),
        ("made", "bench", 0, 4, 4),
        ("ordered", "wood", 20, 40, 20),
    ]
    assert shop.evaluate(poor).plan.spend == 60
    with pytest.raises(denovo.ModelError, match="no plan 7"):
        run.plan(7)


def test_the_payoff_table_and_the_overview_are_frames(shop):
    table = shop.ideal().table
    assert table.select("best_in", "objective_profit", "objective_wood").rows() == [("profit", 50, 40), ("wood", 0, 0)]
    plan = shop.solve()
    assert plan.margins.select("product", "unit_cost", "margin").rows() == [("chair", 6, 3), ("bench", 15, 5)]
    assert plan.now.filter(decision="order").select("id", "quantity").rows() == [("wood", 40)]
    assert "It serves all demand." in plan._repr_html_()


def test_a_front_for_each_budget_and_scenario(shop):
    run = shop.front(budgets=[12, 15], scenarios=["base", "dear"], all=True)
    points = run.results.group_by("scenario", "budget", maintain_order=True).agg(pl.col("objective_profit").sort())
    assert points.rows() == [
        ("base", 12, [0, 3, 6]),
        ("base", 15, [0, 3, 6]),
        ("dear", 12, [0, 0.5]),
        ("dear", 15, [0, 0.5]),
    ]
    assert (run.complete, run.points) == (True, 10)


def test_a_pickled_model_keeps_its_tables_and_its_warnings():
    with pytest.warns(denovo.ModelWarning):
        model = denovo.load(ROOT / "data/lamps")
    copy = pickle.loads(pickle.dumps(model))
    assert copy.check().to_dict() == model.check().to_dict()
    assert copy.export().program == model.export().program


def test_models_go_to_a_process_pool_and_plans_and_runs_come_back(shop):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        plans = list(pool.map(methodcaller("solve"), [shop, shop.with_changes(material="wood", key="price", set=4)]))
        run = pool.submit(methodcaller("sweep", weight_steps=1), shop).result()
    assert [plan.objectives["profit"] for plan in plans] == [50, 10]
    assert run.plan(run.results["plan"][0]).spend == 120
