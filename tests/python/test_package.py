"""The installed wheel. Expected values are worked out by hand, or are Table V of the souvenir study."""

import _thread
import datetime
import doctest
import inspect
import json
import re
import signal
import subprocess
import sys
import threading
import time
from decimal import Decimal
from importlib import metadata
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import denovo

ROOT = Path(__file__).resolve().parents[2]
COMMAND = Path(sys.executable).with_name("denovo")
SOUVENIRS = ROOT / "data/souvenirs.toml"
LONG = {"budgets": range(75_000, 90_001, 500), "weight_steps": 30, "no_reuse": True}
WOOD = [{"id": "wood", "price": 3}]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def printed(*words):
    return json.loads(subprocess.run([COMMAND, *words, "--json"], stdout=subprocess.PIPE).stdout)


def chairs(**keys):
    products = [{"id": "chair", "price": 9, "max": 10, "recipe": {"wood": 2}}]
    return denovo.Model(**{"products": products, "materials": WOOD} | keys)


def solves_in(folder):
    journal = Path(folder, "journal.jsonl")
    return len(journal.read_text().splitlines()) if journal.exists() else 0


def wait_for_work(folder):
    deadline = time.monotonic() + 120
    while solves_in(folder) < 10 and time.monotonic() < deadline:
        time.sleep(0.005)


def test_the_manual_works_as_written():
    result = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False)
    assert result.failed == 0 and result.attempted > 10


@pytest.mark.parametrize(
    ("command", "keywords", "flags"),
    [
        ("check", {}, ""),
        ("solve", {}, ""),
        ("solve", {"budget": 10}, "--budget 10"),
        ("solve", {"order": {"quality": "5%", "profit": 0}}, "--order quality=5%,profit"),
        ("solve", {"targets": {"profit": 9e3}}, "--targets profit=9000"),
        ("solve", {"weights": {"quality": 1}, "method": "chebyshev"}, "--weights quality=1 --method chebyshev"),
        ("ideal", {"objectives": ["quality"], "require": "suit<=2"}, "--objectives quality --require suit<=2"),
        ("metaoptimum", {}, ""),
        ("compare", {}, ""),
        ("worth", {"objective": "quality"}, "--objective quality"),
        ("export", {"format": "mps"}, "--format mps"),
        ("front", {"out": "f", "overwrite": True}, "--out f --overwrite"),
        ("sweep", {"budgets": np.arange(9, 7, -1), "out": "s", "overwrite": True}, "--budgets 8,9 --out s --overwrite"),
    ],
)
def test_an_answer_is_the_json_of_its_command(command, keywords, flags):
    suits = ROOT / "data/suits.toml"
    assert getattr(denovo.load(suits), command)(**keywords).to_dict() == printed(command, suits, *flags.split())


def test_every_flag_of_a_command_is_a_keyword_with_a_docstring():
    for name, method in inspect.getmembers(denovo.Model, inspect.isfunction):
        if name.startswith("_") or name == "with_changes":
            continue
        usage = subprocess.run([COMMAND, name, "-h"], capture_output=True, text=True, check=True).stdout
        flags = {flag.replace("-", "_") for flag in re.findall(r"^ +--([a-z-]+)", usage, re.MULTILINE)}
        if name == "sweep":
            flags.add("weights")  # a frame in place of --weights-file
        flags = {flag.replace("no_titles", "titles") for flag in flags}
        keywords = set(inspect.signature(method).parameters) - {"self", "plan"}
        of_the_command_line = {"json", "full", "decimal", "encoding", "dry_run", "trace", "skip_steps"}
        assert keywords == flags - of_the_command_line and method.__doc__, name


def test_the_stubs_match_the_module():
    done = subprocess.run([sys.executable, "-m", "mypy.stubtest", "denovo"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_the_wheel_is_abi3_needs_only_polars_and_carries_its_notices():
    wheel = metadata.distribution("denovo")
    assert "-abi3-" in wheel.read_text("WHEEL") and [re.split(r"\W", need)[0] for need in wheel.requires] == ["polars"]
    notices = wheel.read_text("licenses/NOTICES.txt")
    assert all(name in notices for name in ("HiGHS/LICENSE.txt", "Bitstream Vera", "polars-core", "pyo3"))


def test_a_plan_has_frames_and_no_plan_has_empty_ones():
    model = denovo.example("souvenirs")
    plan, none = model.solve(), model.solve(budget=50_000)
    assert plan.objectives["profit"] == pytest.approx(228_682.20)
    assert plan.purchases["cost"].sum() == pytest.approx(79_317.80) == plan.orders["cost"].sum()
    assert (none.status, none.spend, none.objectives) == ("infeasible", None, {}) and "budget" in none.reason
    for table in ("production", "purchases", "orders", "schedule"):
        assert getattr(none, table).equals(getattr(plan, table).clear()) and len(getattr(plan, table))


@pytest.mark.parametrize(
    "products",
    [
        pl.DataFrame({"SKU": [101, 102], "price": [9.1, 2], "max": [10, None]}),
        pl.LazyFrame({"id": ["101", "102"], "price": [Decimal("9.1"), Decimal(2)], "max": [10.0, float("nan")]}),
        pl.DataFrame(
            {"id": ["101", "102"], "price": [9.1, 2], "max": [10, None]},
            {"id": pl.Categorical, "price": pl.Float32, "max": pl.UInt8},
        ),
        pd.DataFrame({"id": [101.0, 102.0], "price": np.float32([9.1, 2]), "max": [10, np.nan]}, index=[7, 3]),
        pd.DataFrame({"id": pd.Categorical([101, 102]), "price": [9.1, 2], "max": pd.array([10, pd.NA])}),
        pd.DataFrame({"id": [101, 102], "price": [9.1, 2], "max": [10, None]}).set_index("id"),
        [{"id": np.int64(101), "price": 9.1, "max": 10}, {"id": 102, "price": 2, "max": None}],
    ],
)
def test_frames_read_as_an_analyst_expects(products):
    recipes = pl.DataFrame({"product": [101, 102], "material": ["wood", "wood"], "amount": [2, 1]})
    plan = denovo.Model(products=products, materials=WOOD, recipes=recipes).solve()
    assert plan.production.rows() == [("101", 10), ("102", 0)]
    assert plan.objectives["profit"] == pytest.approx(31, abs=1e-9)


def test_a_bad_cell_is_named_by_table_row_and_column():
    for price in ("dear", datetime.date(2030, 1, 2)):
        with pytest.raises(denovo.ModelError) as caught:
            denovo.Model(products=pd.DataFrame({"id": ["chair", "stool"], "price": [9, price]}))
        places = [(problem["table"], problem["row"], problem["column"]) for problem in caught.value.problems]
        assert places == [("products", 1, "price")] and isinstance(caught.value, ValueError)


@pytest.mark.parametrize(
    "call",
    [
        lambda model: model.solve(budget=float("nan")),
        lambda model: model.solve(budget="plenty"),
        lambda model: model.solve(threads=-1),
        lambda model: model.solve(method="best"),
        lambda model: model.solve(weights={"fame": 1}),
        lambda model: model.solve(order={"profit": "some"}),
        lambda model: model.solve(out="plan.doc"),
        lambda model: model.sweep(budgets=[]),
        lambda model: model.sweep(shard=(0, 0)),
        lambda model: model.front(all=True, max_points=3),
        lambda model: model.evaluate({"sofa": 1}),
        lambda model: model.with_changes(material="wood", key="price", time=2),
        lambda model: model.with_changes(material="steel", key="price", times=2),
        lambda model: denovo.Model(products=object()),
        lambda model: denovo.load("missing.toml"),
        lambda model: denovo.open_run("."),
    ],
)
def test_bad_input_is_a_model_error(call):
    with pytest.raises(denovo.ModelError) as caught:
        call(chairs())
    assert caught.value.problems[0]["message"]


def test_warnings_are_python_warnings_at_the_callers_line_and_stay_with_the_answers():
    with pytest.warns(denovo.ModelWarning, match="colour") as caught:
        model = chairs(materials=[WOOD[0] | {"colour": 3}])
    assert caught[0].filename == __file__
    assert model.solve().warnings == model.sweep().warnings == [str(caught[0].message)]


def test_changes_make_a_new_model_and_keep_its_scenarios():
    model = chairs(scenarios=[{"id": "boom", "changes": [{"product": "chair", "key": "max", "set": 20}]}])
    dear = model.with_changes({"material": "wood", "key": "price", "add": 1}, product="chair", key="price", set=10)
    plans = [model.solve(), dear.solve(), dear.solve(scenario="boom")]
    assert [plan.objectives["profit"] for plan in plans] == [30, 20, 40]


def test_a_missed_safety_stock_is_an_exception():
    chair = {"id": "chair", "price": 3, "max": 8, "batch": {"max": 8}, "storage": {"safety": 2}}
    plan = denovo.Model(products=[chair | {"penalty": {"safety": 1}}]).solve()
    assert plan.exceptions.select("kind", "item", "quantity").rows() == [("below_safety", "chair", 2)]


def test_a_plant_is_designed_changed_bounded_and_kept():
    saw = pl.DataFrame({"id": ["saw"], "capacity": [4], "acquire.cost": [5]})
    chair = {"id": "chair", "price": 3, "max": 8, "recipe": {"saw": 1}}
    model = denovo.Model(products=[chair], resources=saw)
    plan = model.solve(out="plan.xlsx")
    assert plan.capacity.select("owned", "used").rows() == [(2, 8)] and plan.objectives == {"profit": 19}
    slump = model.with_changes(product="*", key="max", times=0.5)
    assert slump.solve().objectives == {"profit": 12}
    assert slump.solve(keep="plan.xlsx", only="resources").objectives == {"profit": 7}
    assert slump.solve(at_worst={"profit": 13}).status == "infeasible"
    assert model.sweep(budgets=[0, 5]).capacity["owned"].to_list() == [1, 2]


def test_futures_come_from_a_frame_and_go_into_one():
    # Ten chairs cost 60, and sell for 90 or, in a slump, for 18.
    slump = pl.DataFrame({"scenario": ["slump"], "chance": [0.25], "product": ["chair"], "key": ["max"], "set": [2]})
    model = chairs(scenarios=slump, commit={"orders": True})
    plan = model.solve()
    assert plan.futures.select("future", "objective_profit").rows() == [("slump", -42), ("base", 30)]
    assert plan.committed["id"].to_list() == ["wood"] and plan.orders["future"].to_list() == ["slump", "base"]
    assert model.risk().value_of_information == 12 and "slump" in plan._repr_html_()
    assert model.sweep().futures["chance"].to_list() == [0.25, 0.75]


def test_evaluate_takes_a_dict_or_a_frame():
    model = chairs()
    answer = model.evaluate({"chair": 12})
    assert answer.plan.objectives == {"profit": 36} and answer.broken.select("value", "bound").rows() == [(12, 10)]
    assert model.evaluate(model.solve().production).better is None


def test_worth_comes_as_frames_with_every_key_of_its_json():
    # An eleventh chair would earn 9 - 6.
    worth = chairs().worth(out=["worth.csv", Path("worth.png")])
    assert worth.limits.filter(key="max").select("id", "worth").rows() == [("chair", 3)]
    assert Path("worth.csv").exists() and Path("worth.png").exists() and worth.plan.objectives == {"profit": 30}
    assert chairs().sweep(worth=True).worth.filter(key="max")["worth"].to_list() == [3]
    worth = denovo.example("souvenirs").worth()
    for table in ("limits", "prices"):
        assert getattr(worth, table).to_dicts() == worth.to_dict()[table] != []


def test_a_run_is_the_same_in_memory_in_its_folder_and_merged():
    model, grid = denovo.example("suits"), {"budgets": [2000, 2600], "weight_steps": 2}
    run = model.sweep(**grid)
    model.sweep(**grid, out="run [1]")
    for index in (1, 2):
        model.sweep(**grid, shard=(index, 2), out=f"parts/{index}")
    for other in (denovo.open_run("run [1]"), denovo.merge("parts", out="merged")):
        assert other.results.drop("proof").equals(run.results.drop("proof")) and other.orders.equals(run.orders)
    assert len(run.results) == 6 and Path("figures/report.html") in run.report("figures")


def test_a_folder_of_the_first_release_has_every_table():
    run = denovo.open_run(ROOT / "tests/fixtures/format-1/run")
    assert run.orders["cost"].sum() == pytest.approx(run.purchases["cost"].sum()) and len(run.schedule)


def test_a_notebook_gets_tables_and_figures_with_names_as_text():
    model = chairs(products=[{"id": "<img>", "price": 9, "max": 10, "recipe": {"wood": 2}}])
    for shown in (model.solve(), model.evaluate({"<img>": 1}), model.ideal().payoff["profit"]):
        assert "&lt;img&gt;" in shown._repr_html_() and "<img>" not in shown._repr_html_()
    assert "data:image/svg+xml" in denovo.example("suits").front()._repr_html_()


def test_a_forked_process_solves_after_its_parent_has():
    script = """if True:
        import os, signal, sys, denovo
        model = denovo.load(sys.argv[1])
        model.solve()
        if os.fork() == 0:
            signal.alarm(30)
            print(model.solve().objectives["profit"], flush=True)
            os._exit(0)
        os.wait()
    """
    assert float(subprocess.check_output([sys.executable, "-c", script, SOUVENIRS])) == 228_682.20


def test_ctrl_c_from_another_thread_stops_a_sweep_which_then_resumes():
    model = denovo.load(SOUVENIRS)

    def interrupted():
        # That this thread runs at all shows that solving has released the GIL.
        thread = threading.Thread(target=lambda: (wait_for_work("run"), _thread.interrupt_main()))
        thread.start()
        with pytest.raises(KeyboardInterrupt) as caught:
            model.sweep(**LONG, out="run")
        thread.join()
        return caught.value.answer

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert not interrupted().finished
    finally:
        signal.signal(signal.SIGINT, previous)
    assert "came from earlier work" in repr(model.sweep(**LONG, out="run", time_limit=2))


def test_long_work_shows_its_progress_in_a_notebook(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    denovo.load(SOUVENIRS).sweep(**LONG, time_limit=3)
    assert re.search(r"\r\d s: [\d,]+ of 15,376 rows", capsys.readouterr().err)


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
def test_the_command_saves_its_work_on_a_signal(sent):
    grid = ["--budgets", "75000:90000:500", "--weight-steps", "30", "--no-reuse", "--out", "run"]
    with subprocess.Popen([COMMAND, "sweep", SOUVENIRS, *grid], stdout=subprocess.DEVNULL) as child:
        wait_for_work("run")
        child.send_signal(sent)
    assert child.returncode == 130 and len(denovo.open_run("run").results)


def test_the_command_keeps_its_exit_codes_and_does_not_import_polars():
    for words, code in [(["--version"], 0), (["solve"], 2), (["solve", SOUVENIRS, "--budget", "1"], 3)]:
        done = subprocess.run([sys.executable, "-X", "importtime", COMMAND, *words], capture_output=True, text=True)
        assert done.returncode == code and "polars" not in done.stderr


@pytest.mark.parametrize("program", [[COMMAND], [sys.executable, "-m", "denovo"]])
def test_slurm_jobs_start_the_installed_command(program):
    subprocess.run([*program, "slurm", ROOT / "data/suits.toml", "--shards", "1", "--out", "run"], check=True)
    for script in ("shard.sh", "merge.sh"):
        subprocess.run(["/bin/sh", f"run/slurm/{script}"], env={"SLURM_ARRAY_TASK_ID": "1"}, check=True)
    assert denovo.open_run("run").finished
