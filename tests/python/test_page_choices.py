"""The page lets a reader decide: by shares of the weights, by a rate or a target, and between two corners."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from page_parts import SHOTS, cells, downloaded, headline, names

# One of four things is made. `fair` is best from a rate of 3/8 to 7/2, and `middle` at none.
FOUR_THINGS = """
    products = [
      { id = "rich", gain = 10, green = 0 }, { id = "fair", gain = 7, green = 8 },
      { id = "middle", gain = 8, green = 4 }, { id = "pure", gain = 0, green = 10 },
    ]
    constraints = [{ id = "one", rule = "units = 1" }]
    objectives = [
      { id = "gain", maximize = "total(gain)", unit = "EUR" },
      { id = "green", name = "greenery", maximize = "total(green)", unit = "kg" },
    ]"""


def test_the_page_has_exact_shares_and_the_safest_plan_although_no_row_found_it(open_report):
    Path("model.toml").write_text(FOUR_THINGS)
    page = open_report("sweep model.toml --weight-steps 1")
    expect(names(page, "shares")).to_have_text(["Plan 2, the safest", "Plan 0", "Plan 1"])
    # From a weight of 3/11 on greenery to one of 7/9. Its regret is largest with all weight on the gain.
    expect(cells(page, "#shares", "Plan 2, the safest")).to_have_text(["50.5%", "0.375 to 3.5", "0.3", "7", "8"])
    page.get_by_role("button", name="Plan 1", exact=True).click()
    expect(page.locator("#standing")).to_contain_text(
        "22.2% of all weights, while 1 kg of greenery is worth at least 3.5"
    )
    page.click("#safest")
    expect(page.locator("#standing")).to_contain_text("It is the safest plan.")
    expect(page.locator("#situation")).to_contain_text("not in the run's tables")
    page.screenshot(path=SHOTS / "shares.png", full_page=True)


def test_a_rate_or_a_target_picks_a_plan(open_report):
    Path("model.toml").write_text(FOUR_THINGS)
    page = open_report("front model.toml --all")
    for rate, gain in (("0.37", "10"), ("0.38", "7"), ("3.6", "0")):
        page.get_by_label("Worth of greenery").fill(rate)
        expect(headline(page, "gain (EUR)")).to_have_text(gain)
    expect(page.locator("#own-note")).to_have_text("No plan is better at this worth.")
    page.get_by_label("Target of greenery").fill("3")
    expect(headline(page, "gain (EUR)")).to_have_text("8")
    expect(page.get_by_label("Worth of greenery")).to_have_value("")
    page.get_by_label("Target of gain").fill("9")
    expect(page.locator("#own-note")).to_have_text("No plan meets them all. This one misses gain by 1 EUR.")


def test_any_point_between_two_corners_is_picked_pinned_and_downloaded(open_report):
    page = open_report("front suits")
    page.click("#pin-a")
    page.locator(".edge").scroll_into_view_if_needed()
    start, end = (page.locator(f"[data-plan='{plan}']").bounding_box() for plan in (0, 1))
    page.mouse.click(*(0.75 * start[k] + 0.25 * end[k] + start["width"] / 2 for k in ("x", "y")))
    assert float(page.locator("#mix-share").input_value()) == pytest.approx(25, abs=0.5)
    page.get_by_label("Target of quality").fill("50")
    # A suit costs 354 and a dress 378, and the two spend 2,600 on a quality of 50.
    suits = (8 * 2600 - 378 * 50) / (8 * 354 - 378 * 6)
    dresses = (50 - 6 * suits) / 8
    profit = f"{400 * suits + 300 * dresses:,.3f}"
    expect(headline(page, "profit")).to_have_text(profit)
    expect(page.locator("#status")).to_contain_text("Proven")
    page.click("#pin-b")
    page.reload()
    expect(headline(page, "profit")).to_have_text(profit)
    expect(cells(page, "#difference", "quality").nth(1)).to_have_text("50")
    bought = {line["material"]: float(line["quantity"]) for line in downloaded(page)}
    assert [bought["nylon"], bought["silk"]] == pytest.approx([4 * suits, 3 * dresses], abs=1e-4)
    page.screenshot(path=SHOTS / "mix.png", full_page=True)


def test_a_mix_is_priced_past_a_break_that_lies_between_its_corners(open_report):
    Path("model.toml").write_text("""
        products = [{ id = "cup", max = 100, integer = false, recipe = { clay = 1 } }]
        materials = [{ id = "clay", price = 1, pricing = "incremental", breaks = [{ from = 30, price = 3 }] }]
        objectives = [{ id = "cups", maximize = "cup" }, { id = "clay", minimize = "used(clay)" }]""")
    page = open_report("front model.toml")
    for cups, bill, price in ((20, "20.00", "1"), (60, "120.00", "3")):
        page.get_by_label("Target of cups").fill(str(cups))
        expect(headline(page, "bill")).to_have_text(bill)
        assert [line["tier_price"] for line in downloaded(page)] == [price]


def test_a_mix_of_a_firm_has_the_orders_of_both_ends(open_report):
    Path("model.toml").write_text("""
        periods = ["May", "June"]
        products = [{ id = "heat", min = 10, max = 10, integer = false, recipe = { fuel = 1 } }]
        materials = [{ id = "fuel" }]
        offers = [
          { item = "fuel", supplier = "pit", price = 1, co2 = 3 },
          { item = "fuel", supplier = "forest", price = 2, co2 = 1 },
        ]
        objectives = [{ id = "cost", minimize = "spend" }, { id = "co2", minimize = "total(co2)" }]""")
    page = open_report("front model.toml")
    page.get_by_label("Target of cost").fill("25")
    expect(headline(page, "co2")).to_have_text("50")
    lines = [(line["period"], line["supplier"], line["quantity"], line["cost"]) for line in downloaded(page)]
    assert lines == [(m, *order) for m in ("May", "June") for order in (("pit", "7.5", "7.5"), ("forest", "2.5", "5"))]


def test_one_plan_has_a_page(open_report, denovo):
    page = open_report("front suits")
    denovo("example lockers")
    profit = denovo("solve lockers --out plan.xlsx")["objectives"]["profit"]
    denovo("report lockers plan.xlsx --out own")
    denovo("solve lockers --out own/solved-report.html")
    Path("solved").mkdir()
    Path("own/solved-report.html").rename("solved/report.html")
    for folder in ("own", "solved"):
        page.goto(Path(folder, "report.html").resolve().as_uri())
        expect(headline(page, "profit (EUR)")).to_have_text(f"{profit:,.2f}")
        expect(page.locator("#status")).to_contain_text("Proven")
        expect(page.locator("#choose")).to_be_hidden()
        expect(page.locator("#plant")).to_contain_text("Laser cutter")
    page.screenshot(path=SHOTS / "one-plan.png", full_page=True)
