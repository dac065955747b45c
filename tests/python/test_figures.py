"""Figures as PDF, in which poppler finds the box of each word. The lines are taken from the same figure's SVG."""

import itertools
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

PIXELS_PER_POINT = 300 / 72
GRID = "#E4E4E4"


def words(pdf):
    """The size of the page, and each word with its box, which is narrowed to about its letters."""
    text = subprocess.run(["pdftotext", "-bbox", pdf, "-"], stdout=subprocess.PIPE, text=True, check=True).stdout
    size = [float(side) * PIXELS_PER_POINT for side in re.search(r'width="(.*?)" height="(.*?)"', text).groups()]
    found = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', text)
    insets = (3, 5, -3, -5)
    return size, [
        (word, [float(side) * PIXELS_PER_POINT + inset for side, inset in zip(box, insets, strict=True)])
        for *box, word in found
    ]


def line_points(svg):
    for line in ElementTree.parse(svg).findall("{*}polyline"):
        if line.get("stroke") != GRID:
            corners = [[int(part) for part in pair.split(",")] for pair in line.get("points").split()]
            for (x, y), (to_x, to_y) in itertools.pairwise(corners):
                steps = max(1, abs(to_x - x) // 4, abs(to_y - y) // 4)
                yield from ((x + (to_x - x) * k / steps, y + (to_y - y) * k / steps) for k in range(steps + 1))


def badges(svg):
    circles = ElementTree.parse(svg).findall("{*}circle")
    return [(int(circle.get("cx")), int(circle.get("cy"))) for circle in circles if circle.get("r") == "19"]


def check(pdf, width):
    (across, down), boxes = words(pdf)
    assert round(across) == width and len(boxes) > 5
    for (one, a), (other, b) in itertools.combinations(boxes, 2):
        assert a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1], f"{one} and {other} overlap in {pdf}"
    # A badge covers the end of the line that leads to it.
    covers = badges(pdf.with_suffix(".svg"))
    points = [
        p for p in line_points(pdf.with_suffix(".svg")) if all(abs(complex(*p) - complex(*c)) > 19 for c in covers)
    ]
    for word, (left, top, right, bottom) in boxes:
        assert left >= 0 and top >= 0 and right <= across and bottom <= down, f"{word} is outside {pdf}"
        assert not any(left < x < right and top < y < bottom for x, y in points), f"a line crosses {word} in {pdf}"


@pytest.mark.parametrize("width", [1050, 2000])
@pytest.mark.parametrize(
    "command",
    [
        "sweep souvenirs --weight-steps 4",
        "sweep souvenirs --method chebyshev --weight-steps 3 --budgets 80000",
        "sweep machines --method design --budgets 3000:7000:2000",
        "sweep bicycles --objectives cost,co2 --budgets 60500:82000:1000 --weight-steps 2",
        "front bicycles --all",
        "sweep lockers --budgets 300000:700000:100000 --worth",
        "front heaters --max-points 6",
    ],
)
def test_no_word_of_a_report_is_crossed_covered_or_cut_off(denovo, command, width):
    denovo(f"example {command.split()[1]}")
    denovo(f"{command} --out run")
    files = [Path(file) for file in denovo(f"report run --pdf --svg --size {width}")["files"]]
    for pdf in (file for file in files if file.suffix == ".pdf"):
        check(pdf, width)


@pytest.mark.parametrize(
    "command", ["compare machines", "alternatives souvenirs", "choose souvenirs", "worth souvenirs"]
)
def test_nor_is_one_in_the_figure_of_an_answer(denovo, command):
    denovo(f"example {command.split()[1]}")
    denovo(f"{command} --size 1050 --out figure.pdf --out figure.svg")
    check(Path("figure.pdf"), 1050)
