"""Finds and works the parts of a report's page."""

import csv
from pathlib import Path

from conftest import ROOT

SHOTS = ROOT / "target/screenshots"


def weigh(page, *weights):
    for slider, weight in zip(page.get_by_role("slider").all(), weights, strict=True):
        slider.fill(str(weight))


def cells(page, area, name):
    row = page.locator(f"{area} tr").filter(has=page.get_by_role("rowheader", name=name, exact=True))
    return row.locator("td")


def headline(page, name):
    return page.locator(".figure").filter(has=page.get_by_role("heading", name=name, exact=True)).locator("strong")


def names(page, table):
    return page.locator(f"[data-table={table}] tbody th")


def downloaded(page):
    with page.expect_download() as download:
        page.click("#download")
    return list(csv.DictReader(Path(download.value.path()).read_text("utf-8-sig").splitlines()))
