"""How long it takes to sum order lines into demand with a query, beside polars doing the same sum."""

import datetime
import random
import time
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from measure import Setting, denovo, median, print_table, require

PRODUCTS = 200
MODEL = """
periods = {{ from = "2027-01", count = 12 }}
products.sql = "SELECT DISTINCT Item AS id, 1 AS price FROM lines"
demand.sql = '''
SELECT Item AS product, strftime('%Y-%m', Due) AS period, sum(Qty) AS demand
FROM lines WHERE Status = 'open' GROUP BY 1, 2'''
sources.lines = "{file}"
"""


def run(setting: Setting) -> None:
    header = ["Order lines", "File", "denovo", "Memory", "Time ratio", "polars", "Times polars"]
    print_table("Queries", header, _rows(setting.scratch))


def _order_lines(count: int) -> pl.DataFrame:
    draw, first = random.Random(1), datetime.date(2027, 1, 1)
    return pl.DataFrame(
        {
            "Order": [f"SO-{line // 4:07}" for line in range(count)],
            "Line": [10 * (line % 4 + 1) for line in range(count)],
            "Customer": [f"C{draw.randrange(5000):05}" for _ in range(count)],
            "Item": [f"P-{draw.randrange(PRODUCTS):04}" for _ in range(count)],
            "Due": [first + datetime.timedelta(draw.randrange(365)) for _ in range(count)],
            "Qty": [draw.randint(1, 40) for _ in range(count)],
            "Price": [draw.randint(100, 9999) / 100 for _ in range(count)],
            "Status": [draw.choice(["open", "open", "open", "closed"]) for _ in range(count)],
        }
    )


def _summed_by_polars(file: Path) -> tuple[int, float]:
    started = time.perf_counter()
    lines = pl.scan_csv(file, try_parse_dates=True) if file.suffix == ".csv" else pl.scan_parquet(file)
    by_month = lines.filter(Status="open").group_by("Item", pl.col("Due").dt.month()).agg(pl.col("Qty").sum())
    return int(by_month.collect()["Qty"].sum()), time.perf_counter() - started


def _rows(scratch: Path) -> Iterator[list[str]]:
    frames, model = [_order_lines(count) for count in (100_000, 1_000_000)], scratch / "model.toml"
    for file in (scratch / "lines.csv", scratch / "lines.parquet"):
        model.write_text(MODEL.format(file=file.name))
        before = None
        for lines in frames:
            (lines.write_csv if file.suffix == ".csv" else lines.write_parquet)(file)
            total, peer = sorted(_summed_by_polars(file) for _ in range(3))[1]
            # Each unit sells for 1 and costs nothing, so the profit is the whole demand.
            require(denovo("solve", model).answer["objectives"]["profit"] == total, f"the sums of {file.name} differ")
            ours = median("check", model)
            yield [
                f"{len(lines):,}",
                f"{file.suffix[1:]}, {file.stat().st_size / 1e6:.0f} MB",
                f"{ours.seconds:.2f} s",
                f"{ours.megabytes:.0f} MB",
                f"{ours.seconds / before:.1f}" if before else "",
                f"{peer:.2f} s",
                f"{ours.seconds / peer:.0f}",
            ]
            before = ours.seconds
