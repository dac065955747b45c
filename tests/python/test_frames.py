"""Frames and series as analysts have them. Each must give the model that its labels mean."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import denovo

pytestmark = pytest.mark.filterwarnings("ignore:.*(ignored|outside the periods|lacks)")

MONTHS = ["2027-01", "2027-02", "2027-03"]
PRODUCTS = [{"id": "chair", "price": 9}, {"id": "stool", "price": 5}]
LINES = pd.DataFrame(
    {
        "product": ["stool", "chair", "chair", "chair"],
        "due": pd.to_datetime(["2027-02-03", "2027-03-09", "2027-01-05", "2027-01-19"]),
        "qty": [4, 7, 2, 3],
    }
)
SOLD = {"chair": [5, 0, 7], "stool": [0, 4, 0]}


def sold(**keys):
    plan = denovo.Model(**{"periods": MONTHS, "products": PRODUCTS} | keys).solve()
    return dict(plan.schedule.group_by("item").agg("sold").rows())


def test_a_series_is_read_by_its_labels():
    def chairs(values, periods=MONTHS):
        calendar = [{"product": "chair", "key": "max", "values": values}]
        return sold(periods=periods, products=[PRODUCTS[0] | {"max": 1}], calendar=calendar)["chair"]

    assert chairs(pd.Series({"2027-03": 7, "2027-01": 5})) == [5, 1, 7]
    assert chairs(pd.Series([7, 5], pd.to_datetime(["2027-03-01", "2027-01-01"]))) == [5, 1, 7]
    assert chairs(pd.Series({3: 7, 1: 5, 2: 0}), periods=[1, 2, 3]) == [5, 0, 7]
    # An index that only numbers the rows of a frame is no label.
    assert chairs(pd.Series([5, 0, 7], [4, 9, 11])) == [5, 0, 7]
    with pytest.raises(denovo.ModelError, match="no period `spring`"):
        chairs(pd.Series({"spring": 7}))
    with pytest.raises(denovo.ModelError, match="stands twice"):
        chairs(pd.Series([1, 2], ["2027-01", "2027-01"]))

    by_month = LINES.groupby(["product", LINES["due"].dt.to_period("M")])["qty"].sum()
    assert sold(demand=by_month) == SOLD
    assert sold(demand=pd.Series({"stool": 4, "chair": 6})) == {"chair": [6, 6, 6], "stool": [4, 4, 4]}


def test_a_series_gives_recipes_weights_and_plans():
    product = {"id": "chair", "price": 9, "max": 10, "recipe": pd.Series({102: 1, 101: 2})}
    goals = [{"id": "profit", "maximize": "profit"}, {"id": "spend", "minimize": "spend"}]
    materials = [{"id": 101, "price": 3}, {"id": 102, "price": 1}]
    model = denovo.Model(products=[product], materials=materials, objectives=goals)
    assert model.solve(weights=pd.Series({"spend": 0, "profit": 1})).objectives == {"profit": 20, "spend": 70}
    assert model.evaluate(pd.Series({"chair": 3})).plan.spend == 21


@pytest.mark.parametrize("margins", [False, True])
@pytest.mark.parametrize("values", ["qty", ["qty"]])
@pytest.mark.parametrize("by", ["due", "period", ["year", "month"]])
def test_a_pivot_is_read(margins, values, by):
    due = LINES["due"].dt
    lines = LINES.assign(period=due.to_period("M"), year=due.year, month=due.month)
    pivot = lines.pivot_table(values, "product", by, "sum", margins=margins)
    assert sold(demand=pivot) == SOLD
    assert sold(demand=pivot.reset_index()) == SOLD


def test_weekly_headings_find_their_weeks():
    pivot = LINES.pivot_table("qty", "product", LINES["due"].dt.to_period("W"), "sum")
    weeks = sold(periods={"from": "2027-W01", "count": 5}, demand=pivot)
    assert weeks == {"chair": [2, 0, 3, 0, 0], "stool": [0, 0, 0, 0, 4]}


ARROW = pa.table({"id": ["chair"], "price": pa.array([0.35], pa.float32()), "max": [1]})


@pytest.mark.parametrize(
    "products",
    [
        ARROW,
        ARROW.to_pandas(),
        ARROW.to_pandas(types_mapper=pd.ArrowDtype),
        ARROW.to_pandas().astype({"price": "Float32"}),
        pl.from_arrow(ARROW),
        [{"id": "chair", "max": 1, "price": ARROW["price"][0]}],
        [{"id": "chair", "max": 1, "price": np.float32(0.35)}],
    ],
)
def test_a_32_bit_float_is_the_decimal_that_it_prints_as(products):
    assert denovo.Model(products=products).solve().objectives["profit"] == 0.35
    assert "0.35 " in denovo.Model(products=products).export().program


@pytest.mark.parametrize("series", [pd.Series, pl.Series, pa.array, lambda values: values])
def test_so_is_one_in_a_series(series):
    calendar = [{"product": "chair", "key": "price", "values": series(np.float32([0.35, 0.1, 0.7]))}]
    program = denovo.Model(periods=MONTHS, products=[{"id": "chair", "max": 1}], calendar=calendar).export().program
    assert all(f"{price} " in program for price in (0.35, 0.1, 0.7))


@pytest.mark.parametrize("lines", [LINES, pl.from_pandas(LINES), LINES.to_dict("records"), {"rows": LINES}])
def test_a_frame_is_a_source(lines):
    query = "SELECT product, due AS period, sum(qty) AS demand -- a comment\nFROM lines GROUP BY 1, 2"
    assert sold(sources={"lines": lines}, demand={"sql": query}) == SOLD


@pytest.mark.parametrize("kind", [lambda frame: frame, pl.DataFrame.to_pandas, pl.DataFrame.to_arrow])
def test_a_long_frame_is_a_source(kind):
    line = {"id": ["007"], "due": [datetime.date(2027, 2, 3)], "price": pl.Series([0.35], dtype=pl.Float32)}
    lines = kind(pl.DataFrame(line).sample(100_000, with_replacement=True))
    query = "SELECT id, max(price) AS price, count(*) AS max FROM lines WHERE due = '2027-02-03' GROUP BY 1"
    plan = denovo.Model(sources={"lines": lines}, products={"sql": query}).solve()
    assert plan.to_dict()["products"] == {"007": 100_000} and plan.objectives["profit"] == 35_000


def test_a_parquet_source_keeps_its_dates_and_decimals(tmp_path):
    day = datetime.date(2027, 2, 3)
    columns = {
        "id": pl.Series(["chair"], dtype=pl.Categorical),
        "price": [Decimal("2.05")],
        "cap": pl.Series([4], dtype=pl.UInt8),
        "due": [day],
        "changed": [datetime.datetime.combine(day, datetime.time(23, 30))],
        "tags": [["a"]],
    }
    pl.DataFrame(columns).write_parquet(tmp_path / "list.parquet")
    query = "SELECT id, price, cap AS max FROM list WHERE due = '2027-02-03' AND changed = due"
    model = denovo.Model(sources={"list": tmp_path / "list.parquet"}, products={"sql": query})
    assert model.solve().to_dict()["products"] == {"chair": 4} and model.solve().objectives["profit"] == 8.2
