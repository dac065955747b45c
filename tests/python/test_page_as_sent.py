"""The page as a planner sends it on: by its address, on paper and on a phone."""

import re
import shutil
import subprocess
from pathlib import Path

import polars as pl
import pytest
from playwright.sync_api import expect

from conftest import ROOT
from page_parts import SHOTS, cells, downloaded, names, weigh


@pytest.fixture
def joinery(open_report):
    shutil.copy(ROOT / "tests/fixtures/joinery.toml", "model.toml")
    page = open_report("sweep model.toml --budgets 1000,2000 --weight-steps 4")
    weigh(page, 100, 0)
    return page


def state(page):
    chosen = [page.locator(control).input_value() for control in ("#scenario", "#budget")]
    weights = [slider.input_value() for slider in page.get_by_role("slider").all()]
    return chosen, weights, [page.locator(part).inner_text() for part in ("#figures", "#chosen", "#difference")]


def test_a_reload_a_link_and_back_show_the_same_choice(open_report):
    page = open_report("sweep souvenirs --budgets 76000,90000 --scenarios base,dear_stone --weight-steps 10")
    page.click("#pin-a")
    page.select_option("#scenario", "dear_stone")
    weigh(page, 20, 10, 70)
    page.click("#pin-b")
    page.select_option("#scenario", "base")
    page.select_option("#budget", index=0)
    before, link = state(page), page.url
    assert before[:2] == (["base", "76,000.00 kn"], ["20", "10", "70"])
    page.reload()
    assert state(page) == before
    page.goto("about:blank")
    page.go_back()
    assert state(page) == before
    page.goto(link.partition("#")[0] + "#scenario=gone&budget=1&weights=x&A.plan=9")
    expect(page.locator("#difference")).to_be_hidden()
    page.goto(link)
    expect(page.locator("#difference")).to_be_visible()
    assert state(page) == before


def test_the_budget_binds_where_more_of_it_earns_more(open_report):
    page = open_report("sweep souvenirs --objectives profit --budgets 76000,77000,90000")
    page.select_option("#budget", index=0)
    expect(page.locator("#binds")).to_contain_text("The budget: 1,000 more gives +1,423 profit")
    page.select_option("#budget", index=2)
    expect(page.locator("#binds")).not_to_contain_text("budget")


def test_what_is_bought_in_is_bought_and_the_download_adds_up_to_the_bill(open_report):
    page = open_report("sweep bicycles --weight-steps 1")
    weigh(page, 100, 0, 0)
    # The trader sells 500 frames at 27.
    expect(cells(page, "[data-table=buy]", "Frame")).to_have_text(["500", "13,500.00", "27", "0"])
    lines = downloaded(page)
    assert sum(float(line["cost"]) for line in lines) == 60_300
    assert ("Order cost", "Overseas trader", "2500") in [
        (line["name"], line["supplier_name"], line["cost"]) for line in lines
    ]
    page.click("#pin-a")
    weigh(page, 0, 100, 0)
    page.click("#pin-b")
    expect(names(page, "bought-differently").first).to_have_text("Frame")

    page.locator("[data-table=bought-differently]").get_by_role("button", name="Item").click()
    expect(names(page, "bought-differently").first).to_contain_text("Aluminium tube")
    page.click("#pin-b")
    expect(names(page, "bought-differently").first).to_have_text("Frame")


def test_a_print_has_every_row_and_limit_under_repeated_headings(open_report):
    products = ", ".join(f"{{ id = 'hat{n}', price = 5, max = {n}, recipe = {{ felt = 1 }} }}" for n in range(1, 151))
    Path("model.toml").write_text(f"products = [{products}]\nmaterials = [{{ id = 'felt', price = 2 }}]")
    page = open_report("sweep model.toml")
    page.get_by_role("searchbox").fill("hat77")
    page.pdf(path=SHOTS / "long.pdf")
    text = subprocess.run(["pdftotext", "-layout", SHOTS / "long.pdf", "-"], stdout=subprocess.PIPE, text=True).stdout
    assert all(f"hat{n}, at its max of {n}" in text for n in range(1, 151))
    sheets = [sheet for sheet in text.split("\f") if "5.00" in sheet and "3.00" in sheet]
    assert len(sheets) > 1 and all("Unit cost" in sheet for sheet in sheets)
    assert sum(sheet.count(" 3.00") for sheet in sheets) == 150
    expect(names(page, "make")).to_have_text(["hat77"])
    page.emulate_media(media="print")
    expect(page.locator("td.bar").first).to_have_css("background-image", "none")


def test_it_does_not_open_on_the_plan_that_makes_nothing(open_report):
    Path("model.toml").write_text("""
        products = [{ id = "cup", price = 9, max = 10, recipe = { clay = 1 } }]
        materials = [{ id = "clay", price = 2 }]
        objectives = [
          { id = "profit", maximize = "profit" }, { id = "clay", minimize = "used(clay)" },
          { id = "bill", minimize = "spend" },
        ]""")
    page = open_report("sweep model.toml --weight-steps 3")
    expect(page.locator("#earnings")).to_contain_text("It earns 70.00")


@pytest.mark.parametrize("flags", ["--objectives profit", "--weight-steps 10"])
def test_a_click_on_the_ringed_dot_changes_nothing(open_report, flags):
    page = open_report(f"sweep souvenirs --budgets 76000,80000,85000,90000 {flags}")
    page.select_option("#budget", index=3)
    if "steps" in flags:
        weigh(page, 90, 10, 0)
    before = state(page)
    page.locator("#plot .ring").click(force=True)
    assert state(page) == before


def test_a_weight_at_its_end_is_all(joinery):
    weigh(joinery, 50, 50)
    joinery.get_by_role("slider").last.press("End")
    expect(joinery.locator("#situation")).to_contain_text("profit 0%, co2 100%")


def test_an_item_is_reconciled_by_period_and_one_search_finds_names_and_numbers(joinery):
    joinery.get_by_role("searchbox").fill("oak board")
    expect(cells(joinery, "#item", "+ Arrives")).to_have_text(["20", "20", "20", "60"])
    expect(cells(joinery, "#item", "− Used")).to_have_text(["20", "20", "20", "60"])
    expect(names(joinery, "make")).to_have_count(0)
    expect(names(joinery, "orders")).to_have_count(3)
    for number in ("1,500.00", "1500"):
        joinery.get_by_role("searchbox").fill(number)
        expect(names(joinery, "margins")).to_have_text(["Oak table"])
    joinery.locator("[data-table=margins]").get_by_role("button", name="Oak table").click()
    expect(cells(joinery, "#item", "Opening stock")).to_have_text(["·", "10", "20", ""])
    expect(cells(joinery, "#item", "+ Finished")).to_have_text(["10", "10", "10", "30"])
    expect(cells(joinery, "#item", "− Sold")).to_have_text(["·", "·", "30", "30"])
    expect(cells(joinery, "#item", "= Closing stock")).to_have_text(["10", "20", "·", ""])


def test_on_a_phone_no_number_is_cut_off_and_each_heading_can_be_tapped(open_report):
    page = open_report("sweep lockers --budgets 900000 --weight-steps 1 --gap 0.05")
    page.click("#pin-a")
    page.click("#pin-b")
    page.set_viewport_size({"width": 390, "height": 800})
    assert (
        page.evaluate(
            "[...document.querySelectorAll('html, .scroll')].filter((own) => own.scrollWidth > own.clientWidth).length"
        )
        == 0
    )
    boxes = [box for button in page.locator("thead button").all() if (box := button.bounding_box())]
    assert len(boxes) > 20 and all(min(box["width"], box["height"]) >= 44 for box in boxes)


@pytest.mark.parametrize("method", ["weighted", "chebyshev"])
def test_the_gap_is_given_in_money(open_report, method):
    page = open_report(f"sweep souvenirs-open --method {method} --budgets 99430 --weight-steps 1 --gap 0.2")
    weigh(page, 100, 0, 0)
    row = pl.read_parquet("run/results.parquet").filter(weight_profit=1).row(0, named=True)
    ends = pl.read_parquet("run/ideals.parquet").filter(objective="profit").row(0, named=True)
    size = row["objective_profit"] if method == "weighted" else ends["ideal"] - ends["nadir"]
    stated = re.search(r"worth about ([\d,.]+) kn of profit", page.locator("#chosen").inner_text())
    worth = float(stated[1].replace(",", ""))
    assert worth == pytest.approx(row["gap"] * size, rel=0.05)
    # The optimum of the printed constraints.
    assert 1.05 * worth >= 322_615.93 - row["objective_profit"]
