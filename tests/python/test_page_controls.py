"""The page's controls agree with what it shows, and what it shows says which future and month it is for."""

import subprocess
from pathlib import Path

import polars as pl
from playwright.sync_api import expect

from page_parts import SHOTS, cells, downloaded, headline, names

MUGS = """
    periods = ["May", "June"]
    products = [
      { id = "mug-large", price = 20, max = 10, recipe = { clay = 1 } },
      { id = "mug", price = 9, max = 10, recipe = { clay = 1 } },
    ]
    materials = [{ id = "clay", price = 1.23456, pack = 100, storage = { cost = 0 } }]
    objectives = [{ id = "profit", maximize = "profit" }, { id = "clay", minimize = "used(clay)" }]"""


def test_the_sliders_follow_a_click_on_a_front(open_report):
    page = open_report("front souvenirs --objectives profit,stone --max-points 8")
    slider = page.get_by_role("slider").first

    def profit():
        return float(headline(page, "profit (kn)").inner_text().replace(",", ""))

    # The run's plans are numbered from the best profit down.
    profits = [*pl.read_parquet("run/results.parquet")["objective_profit"].round(2), 0, 0]
    for plan in range(8):
        page.locator(f"[data-plan='{plan}']").dispatch_event("click")
        assert plan > 0 or slider.input_value() == "100"
        slider.press("ArrowLeft")
        assert profits[plan + 2] < profit() <= profits[plan]


def test_a_slider_is_labelled_with_where_it_stands(open_report):
    page = open_report("sweep souvenirs --objectives profit,stone --budgets 90000 --weight-steps 1")
    page.get_by_role("slider").first.fill("10")
    expect(page.locator(".weight")).to_have_text(["10%", "90%"])
    expect(page.locator("#situation")).to_contain_text("stone 100%")


def test_a_search_opens_the_exact_item_and_a_reload_keeps_it_and_the_axes(open_report):
    Path("model.toml").write_text(MUGS)
    page = open_report("sweep model.toml --weight-steps 1")
    page.get_by_role("slider").first.fill("100")
    expect(cells(page, "[data-table=buy]", "clay")).to_have_text(["100", "123.46", "1.2346", "0", "60"])
    assert [(line["tier_price"], line["cost"]) for line in downloaded(page)] == [("1.2346", "123.456")]
    page.get_by_role("searchbox").fill("mug june")
    expect(page.locator("#item-choice")).to_have_value("mug")
    expect(names(page, "made")).to_have_text(["mug-large", "mug"])
    page.select_option("#x-axis", "bill")
    page.reload()
    expect(page.locator("#item-choice")).to_have_value("mug")
    expect(page.locator("#x-axis")).to_have_value("bill")


def test_tables_and_downloads_name_their_future_and_what_is_committed(open_report):
    page = open_report("sweep heaters --objectives profit")
    page.get_by_label("Show the rest of the plan for").select_option("hard")
    expect(page.locator("#suppliers h2")).to_have_text("Who gets what, in the future hard")
    lines = downloaded(page)
    # The model commits to September, and to all orders from overseas.
    orders = [line for line in lines if line["item"]]
    assert {line["future"] for line in lines} == {"hard"}
    assert {line["committed"] for line in orders} == {"true", "false"}
    assert all((o["committed"] == "true") == (o["period"] == "Sep" or o["supplier"] == "overseas") for o in orders)
    page.get_by_role("button", name="See all orders").click()
    expect(page.locator("#suppliers h2")).to_be_in_viewport()


def test_scenarios_show_their_difference_and_say_where_there_is_no_plan(open_report):
    page = open_report("sweep souvenirs --objectives profit --budgets 74000,99430 --scenarios base,dear_stone")
    best = pl.read_parquet("run/results.parquet").filter(budget=99430)["objective_profit"]
    expect(cells(page, "[data-table=scenarios]", "dear_stone").nth(1)).to_have_text(f"{best[1] - best[0]:,.2f}")
    page.select_option("#budget", index=0)
    expect(cells(page, "[data-table=scenarios]", "dear_stone").last).to_contain_text("No plan (infeasible)")


def test_plans_that_acquire_in_different_months_differ(open_report):
    Path("model.toml").write_text("""
        periods = ["May", "June"]
        products = [{ id = "pot", price = 9, max = 20, recipe = { kiln = 1 } }]
        resources = [{ id = "kiln", capacity = 10, upkeep = 1, acquire = { cost = 5 } }]
        scenarios = [{ id = "slow", changes = [{ product = "pot", key = "max", set = 10, periods = ["May"] }] }]""")
    page = open_report("sweep model.toml")
    page.click("#pin-a")
    page.select_option("#scenario", "slow")
    page.click("#pin-b")
    expect(names(page, "acquired-differently")).to_have_text(["kiln in May", "kiln in June"])


def test_a_print_lists_its_many_limits_at_the_end(open_report):
    products = ", ".join(f"{{ id = 'hat{n}', price = 5, max = {n}, recipe = {{ felt = 1 }} }}" for n in range(1, 41))
    Path("model.toml").write_text(f"products = [{products}]\nmaterials = [{{ id = 'felt', price = 2 }}]")
    open_report("sweep model.toml").pdf(path=SHOTS / "limits.pdf")
    text = subprocess.run(["pdftotext", SHOTS / "limits.pdf", "-"], stdout=subprocess.PIPE, text=True).stdout
    assert text.index("What to make and buy") < text.index("hat1, at its max")
