"""The page in headless Chromium. Screenshots go to target/screenshots."""

import itertools
import json
import shutil
from pathlib import Path

import polars as pl
import pytest
from playwright.sync_api import expect

from conftest import ROOT
from page_parts import SHOTS, cells, downloaded, headline, names, weigh


def write_hundred_products():
    """Product n sells n units at most, and only the even ones earn more than their material costs."""
    products = [
        {"id": f"p{n}", "name": f"Šešir {n}", "price": 1 if n % 2 else 5, "max": n, "recipe": {"felt": 1}}
        for n in range(1, 101)
    ]
    goals = [{"id": "profit", "maximize": "profit"}, {"id": "double", "maximize": "2 * profit"}]
    goals.append({"id": "felt", "minimize": "used(felt)"})
    model = {"products": products, "materials": [{"id": "felt", "price": 2}], "objectives": goals}
    Path("model.json").write_text(json.dumps(model))


def test_a_hundred_products_fit_a_short_page_whose_tables_sort_search_and_fold(open_report):
    write_hundred_products()
    page = open_report("sweep model.json --budgets 6000 --weight-steps 1")
    expect(page.locator("#x-axis")).to_have_value("felt")
    weigh(page, 100, 0, 0)
    assert page.evaluate("document.documentElement.scrollHeight") < 3000
    assert page.locator("#actions").bounding_box()["y"] < 1100
    expect(page.locator("#binds")).to_contain_text("50 sales at their max")
    expect(names(page, "make")).to_have_text([f"Šešir {n}" for n in range(100, 80, -2)])
    make = page.locator("[data-table=make]")
    make.get_by_role("button", name="Product").click()
    expect(names(page, "make")).to_have_text([f"Šešir {n}" for n in range(2, 22, 2)])
    make.get_by_role("button", name="Show 50 not made").click()
    expect(names(page, "make")).to_have_count(100)
    page.get_by_role("searchbox").fill("sesir 77")
    expect(cells(page, "#plan", "Šešir 77")).to_have_text(["0"])
    expect(names(page, "make")).to_have_count(1)

    page.get_by_role("searchbox").fill("")
    page.click("#pin-a")
    weigh(page, 0, 0, 100)
    page.click("#pin-b")
    expect(names(page, "made-differently").first).to_have_text("Šešir 100")
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_each_step_of_the_budget_shows_its_gain_and_each_limit_its_worth(open_report, denovo):
    write_hundred_products()
    page = open_report("sweep model.json --objectives profit --budgets 1000,3000,6000,9000 --worth")
    # A unit costs 2 and earns 3, and there are 2,550 to sell.
    expect(cells(page, "#budgets", "3,000")).to_have_text(["4,500.00", "+3,000.00"])
    expect(cells(page, "#budgets", "6,000")).to_have_text(["7,650.00", "+3,150.00"])
    expect(page.get_by_role("button", name="Show 1 with no gain")).to_be_visible()
    page.locator(".dot").first.click()
    expect(page.locator("#budgets")).to_contain_text("2,000 more budget gives +3,000")

    manifest = json.loads(Path("run/run.json").read_text())
    Path("run/run.json").write_text(json.dumps(manifest | {"warnings": ["row 7 is <hidden>"]}))
    denovo("report run")
    page.reload()
    page.select_option("#budget", index=0)
    expect(page.locator("#caveats")).to_contain_text("row 7 is <hidden>")
    expect(names(page, "worth")).to_have_text(["Budget"])
    expect(cells(page, "#worth", "Budget")).to_have_text(["+15.00", "+10", "1,000", "+1.5"])


def test_a_firm_shows_who_gets_what_and_each_period(open_report):
    shutil.copy(ROOT / "tests/fixtures/joinery.toml", "model.toml")
    page = open_report("sweep model.toml --budgets 1000 --weight-steps 1")
    weigh(page, 100, 0)
    expect(cells(page, "[data-table=suppliers]", "Far Mill")).to_have_text(["3", "270.00"])
    expect(page.locator("#earnings .pairs")).to_have_text(
        "Revenue1,500.00Orders-240.00Suppliers' charges-30.00Storage-30.00Profit1,200.00"
    )
    expect(cells(page, "#schedule", "Oak table")).to_have_text(["10", "10", "10", "30"])
    page.get_by_role("button", name="Stock", exact=True).click()
    expect(cells(page, "#schedule", "Oak table")).to_have_text(["10", "20", "·", "20"])
    weigh(page, 0, 100)
    expect(names(page, "suppliers")).to_have_text(["Near Mill"])
    lines = downloaded(page)
    orders = [(line["period"], line["supplier"], line["cost"]) for line in lines]
    assert orders == [(month, "near", "120") for month in ("Jan", "Feb", "Mar")]


def test_an_incremental_order_at_a_break_shows_the_price_that_it_pays(open_report):
    Path("model.toml").write_text("""
        products = [{ id = "cup", price = 9, max = 100, recipe = { clay = 1 } }]
        materials = [{ id = "clay", price = 2, pricing = "incremental", breaks = [{ from = 100, price = 1 }] }]""")
    page = open_report("sweep model.toml --budgets 100,300")
    page.select_option("#budget", index=1)
    expect(cells(page, "#plan", "clay")).to_have_text(["100", "200.00", "2", "0"])


def test_weights_budgets_pins_and_the_purchase_list(open_report):
    page = open_report("sweep souvenirs --budgets 74000,99430 --scenarios base,dear_stone")
    weigh(page, 100, 0, 0)
    expect(headline(page, "profit (kn)")).to_have_text("228,682.20")
    expect(cells(page, "#plan", "Stone 8 mm (piece)")).to_have_text(["48,860", "29,316.00", "0.6", "0"])
    expect(page.locator("#binds")).to_contain_text("Rule crowns")
    lines = downloaded(page)
    assert (len(lines), round(sum(float(line["cost"]) for line in lines), 2)) == (26, 79317.80)

    page.click("#pin-a")
    weigh(page, 0, 0, 100)
    page.click("#pin-b")
    expect(cells(page, "#difference", "bill (kn)")).to_have_text(["79,317.80", "72,693.80", "-6,624.00", "-8.35%", ""])
    page.screenshot(path=SHOTS / "sweep.png")
    page.emulate_media(media="print")
    expect(page.locator("#pin-a")).to_be_hidden()
    expect(page.locator("#situation")).to_contain_text("stone 100%")
    page.pdf(path=SHOTS / "sweep.pdf")
    page.emulate_media(media="screen")

    page.select_option("#budget", index=0)
    page.select_option("#scenario", "dear_stone")
    expect(page.locator("#status")).to_contain_text("No plan (infeasible): the budget is too small")
    expect(page.locator("#download")).to_be_hidden()


@pytest.mark.parametrize("share", ["", "--shard 2/2"])
def test_every_weight_vector_shows_the_plan_of_its_row(open_report, share):
    page = open_report(f"sweep souvenirs-open --budgets 99430 --method chebyshev --weight-steps 5 {share}")
    for row in pl.read_parquet("run/results.parquet").iter_rows(named=True):
        weigh(page, *(round(100 * row[f"weight_{name}"]) for name in ("profit", "units", "stone")))
        expect(page.locator("#plan-title")).to_have_text(f"Plan {row['plan']}")


def test_a_sample_says_so_and_works_by_mouse_and_keyboard(open_report):
    page = open_report("front souvenirs-open --max-points 25")
    expect(page.locator("#caveats")).to_contain_text("A sample of 25 points, not the whole front")
    page.click("[data-plan='12']")
    expect(page.locator("#plan-title")).to_have_text("Plan 12")
    page.screenshot(path=SHOTS / "front.png")
    page.select_option("#x-axis", "units (pieces)")
    page.focus("#x-axis")
    for key in ("Tab", "End"):
        page.keyboard.press(key)
    expect(headline(page, "units (pieces)")).to_have_text("19,034")
    page.press("#pin-a", "Enter")
    expect(page.locator("#difference")).to_contain_text("A: plan")
    page.set_viewport_size({"width": 420, "height": 900})
    page.screenshot(path=SHOTS / "narrow.png", full_page=True)
    assert page.evaluate("document.documentElement.scrollWidth") <= 420


def test_an_unproven_row_says_so(open_report):
    page = open_report("sweep souvenirs-open --budgets 99430 --weight-steps 2 --gap 0.2")
    expect(page.locator("#caveats")).to_contain_text("Not proven optimal: 6 of 6 rows")
    expect(page.locator("#status")).to_contain_text("Not proven optimal")


def test_a_million_rows_make_a_small_page(open_report):
    page = open_report("sweep souvenirs-open --weight-steps 392")
    expect(page.locator("#summary")).to_contain_text("1,006,473 rows")
    assert Path("run/report.html").stat().st_size < 1_000_000
    for plan in [dot.get_attribute("data-plan") for dot in page.locator(".dot").all()]:
        page.locator(f"[data-plan='{plan}']").dispatch_event("click")
        if "no share" in page.locator("#standing").inner_text():
            continue
        # The sliders have moved to the plan's weights, so following them must lead back to it.
        page.get_by_role("slider").first.dispatch_event("input", {"bubbles": True})
        expect(page.locator("#plan-title")).to_have_text(f"Plan {plan}")


def test_users_text_stays_text(open_report):
    markup = "</script><img src=x onerror=alert(1)><!-- Brač"
    Path("model.toml").write_text(f"""
        name = '{markup}'
        products = [{{ id = '{markup}', price = 9, max = 2, recipe = {{ '=A1' = 1 }} }}]
        materials = [{{ id = '=A1', name = '@"x", y', price = 1 }}]""")
    page = open_report("sweep model.toml")
    expect(page.locator("h1")).to_have_text(markup)
    expect(cells(page, "#plan", markup)).to_have_text(["2"])
    expect(page.locator("img")).to_have_count(0)
    lines = downloaded(page)
    assert [lines[0]["material"], lines[0]["name"]] == ["'=A1", '\'@"x", y']


def test_the_page_says_what_to_acquire_and_shows_each_load(open_report):
    page = open_report("sweep lockers --objectives profit --budgets 300000,900000")
    expect(cells(page, "[data-table=changes]", "Laser cutter")).to_have_text(["Jan", "1", "0"])
    expect(cells(page, "[data-table=load]", "Shift (h)").first).to_have_text("110%")
    page.screenshot(path=SHOTS / "plant.png", full_page=True)
    page.select_option("#budget", index=0)
    expect(names(page, "changes")).to_have_count(0)


def test_the_page_leads_with_the_commitments_and_shows_one_future(open_report):
    page = open_report("front heaters --max-points 4")
    expect(names(page, "futures")).to_have_text(["hard", "base", "mild"])
    expect(names(page, "committed").first).to_be_visible()
    page.screenshot(path=SHOTS / "futures.png", full_page=True)
    sold = cells(page, "[data-table=make]", "Panel heater").last
    page.get_by_label("Show the rest of the plan for").select_option("mild")
    # Half the usual demand from October on.
    expect(sold).to_have_text("1,650")


def test_what_ifs_stand_side_by_side_with_what_they_change(open_report):
    page = open_report("sweep souvenirs --objectives profit --budgets 90000 --scenarios base,dear_stone")
    expect(cells(page, "[data-table=scenarios]", "base")).to_have_text(["228,682.20", "", "Nothing"])
    expect(cells(page, "[data-table=scenarios]", "dear_stone").last).to_contain_text("price of")


def pixels(shape):
    return [tuple(map(float, pair.split(","))) for pair in shape.get_attribute("points").split()]


def test_a_linear_front_is_a_line_and_a_model_without_prices_has_no_profit_of_its_own(open_report):
    page = open_report("sweep suits --budgets 2600")
    (x0, y0), *between, (x1, y1) = pixels(page.locator("#plot polyline.curve"))
    dots = {
        (float(dot.get_attribute("cx")), float(dot.get_attribute("cy"))) for dot in page.locator("#plot .dot").all()
    }
    assert {(x0, y0), (x1, y1)} <= dots and x0 != x1 and y0 != y1
    assert all((x - x0) / (x1 - x0) == pytest.approx((y - y0) / (y1 - y0)) for x, y in between)
    expect(page.locator("#plot .open")).to_have_count(0)
    expect(page.locator("#earnings")).to_have_text("What it costsIt costs 2,600.00.Orders2,600.00Total cost2,600.00")


def test_a_weighted_sweep_shades_where_other_plans_may_lie(open_report):
    page = open_report("sweep souvenirs --objectives profit,stone --budgets 75000,76000 --weight-steps 10")
    expect(page.locator("#plot-note")).to_contain_text("Other plans may lie in the shaded region")
    results = pl.read_parquet("run/results.parquet")
    assert len(pixels(page.locator("#plot polyline.curve"))) >= 2 * results.filter(budget=76000)["plan"].n_unique() - 1
    line = pixels(page.locator("#plot polyline.curve"))
    assert all(a[0] == b[0] or a[1] == b[1] for a, b in itertools.pairwise(line))
    assert set(line[1:-1]) < set(pixels(page.locator("#plot .open")))
    page.screenshot(path=SHOTS / "shaded-front.png")
    page.select_option("#x-axis", label="bill (kn)")
    expect(page.locator("#plot polyline")).to_have_count(0)
