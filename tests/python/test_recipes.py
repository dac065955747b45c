"""Runs the polars recipes of the manual as they are printed."""

import json
import re
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow.parquet
import pytest

from conftest import ROOT

PAGE = (ROOT / "docs/results.md").read_text()
TABLES = (ROOT / "docs/tables.md").read_text()


def make_runs(denovo, flags=""):
    denovo("example souvenirs")
    grid = f"souvenirs --budgets 60000,99430 --weight-steps 4 {flags}"
    denovo(f"sweep {grid} --out run")
    model = Path("souvenirs/model.toml")
    model.write_text(model.read_text().replace("surplus = false", "surplus = true"))
    denovo(f"sweep {grid} --out other")


def follow_recipes(page=PAGE):
    names = {}
    for recipe in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(recipe, names)
    return names


def test_the_readme_finds_the_cleanest_plan_of_each_budget(denovo):
    denovo("example bicycles")
    denovo("sweep bicycles --objectives cost,co2 --budgets 60300,82000 --weight-steps 1 --out run")
    cleanest = follow_recipes((ROOT / "README.md").read_text())["cleanest"]
    assert cleanest.rows() == [(60300, 68000), (82000, 18200)]


def test_the_recipes_work_on_unproven_rows(denovo):
    make_runs(denovo)
    # Whether a gap leaves a row unproven is up to the solver, so the rows are marked here.
    results = pl.read_parquet("run/results.parquet")
    results.with_columns(pl.col("status").replace("optimal", "feasible")).write_parquet("run/results.parquet")
    names = follow_recipes()
    assert names["results"].height == 15
    assert names["best"]["objective_profit"].item() == 228682.20
    assert names["along"].height > 1


def test_the_recipes_give_rows_after_a_run_with_a_gap(denovo):
    make_runs(denovo, "--gap 0.05")
    names = follow_recipes()
    assert names["results"].height == 15
    assert names["best"]["objective_profit"].item() == pytest.approx(228682.20, rel=0.05)
    assert min(names[name].height for name in ("along", "paid", "compared")) > 0


def test_the_recipes_give_the_papers_numbers(denovo):
    make_runs(denovo)
    names = follow_recipes()
    assert names["best"].select("budget", "objective_profit", "spend").rows() == [(99430, 228682.20, 79317.80)]
    assert names["along"].select("objective_profit", "stone_8", "bead_4").row(-1) == (228682.20, 48860, 22920)
    assert names["paid"].select("supplier", "cost").rows() == [(None, pytest.approx(79317.80))]
    profit = names["compared"].filter(pl.col("objective") == "profit").drop_nulls()
    assert profit["change"].to_list() == [pytest.approx(416.80)]


def test_every_table_is_tagged_and_every_column_is_in_the_manual(denovo):
    make_runs(denovo)
    manifest = json.loads(Path("run/run.json").read_text())
    for table in ("results", "production", "purchases", "orders", "schedule", "ideals"):
        tags = pl.read_parquet_metadata(f"run/{table}.parquet")
        assert (tags["denovo.format_version"], tags["denovo.model_hash"]) == ("1", manifest["model_hash"])
        for column in pl.read_parquet_schema(f"run/{table}.parquet"):
            assert "`{}`".format(re.sub("^(weight|objective)_.*", r"\1_<id>", column)) in TABLES
    assert all(f"`{key}`" in PAGE for key in manifest)


def test_pyarrow_and_pandas_read_and_filter_every_table(denovo):
    denovo("example heaters")
    denovo("sweep heaters --weight-steps 1 --gap 0.2 --worth --time-limit 20 --out run")
    denovo("example suits")
    denovo("worth suits --out worth.parquet")
    denovo("worth suits --out worth.csv")
    tables = sorted(Path("run").glob("*.parquet"))
    assert len(tables) == 9
    for path in [*tables, Path("worth.parquet")]:
        table = pyarrow.parquet.read_table(path)
        assert {str(field.type) for field in table.schema} <= {"large_string", "double", "int64", "bool"}
        name = next(
            field.name for field in table.schema if field.type == "large_string" and table[field.name][0].is_valid
        )
        wanted = table[name][0].as_py()
        filtered = pd.read_parquet(path, filters=[(name, "==", wanted)])
        assert len(filtered) == table[name].to_pylist().count(wanted)
    written = pl.read_csv("worth.csv")
    assert pl.read_parquet("worth.parquet").select(written.columns).rows() == [
        pytest.approx(row) for row in written.rows()
    ]
