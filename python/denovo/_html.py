"""Plans and runs for a notebook. Every text from a model is escaped."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from ._schemas import TABLES

_MOST_ROWS = 30


def warnings(texts: Iterable[str]) -> str:
    return "".join(f"<p>Warning: {escape(text)}</p>" for text in texts)


def figure(name: str, svg: str) -> str:
    source = "data:image/svg+xml;base64," + b64encode(svg.encode()).decode()
    return f'<img alt="{escape(name)}" src="{source}" style="width:100%;max-width:44em;height:auto;margin:.5em 0">'


def plan(found: dict[str, Any]) -> str:
    remarks = [f"gap {found['gap']:.2%}" if found.get("gap") else "", found.get("reason") or ""]
    verdict = f"<b>{escape(found['status'])}</b>" + "".join(f"; {escape(text)}" for text in remarks if text)
    if "products" not in found:
        return f"<p>No plan: {verdict}</p>"
    made = [(key, quantity) for key, quantity in found["products"].items() if quantity]
    keys = [key for key in ("period", "supplier") if any(order[key] for order in found["orders"])]
    keys += ["item", "quantity", "cost"]
    tables = [
        _table("Objectives", ["", "value"], [*found["objectives"].items(), ("the bill", found["spend"])]),
        _table("Make", ["product", "quantity"], made, has_bars=True),
        _table("Buy", keys, [[order[key] for key in keys] for order in found["orders"]], has_bars=True),
        _table("Limits that bind", [""], [[limit] for limit in found.get("binding", [])]),
    ]
    if futures := found.get("futures"):
        keys = list(TABLES["committed"])
        outcomes = [[row["future"], row["chance"], *row["objectives"].values()] for row in futures]
        tables[1:] = [
            _table("Commit to", keys, [[row[key] for key in keys] for row in found["committed"]]),
            _table("Futures", ["future", "chance", *map(escape, found["objectives"])], outcomes),
        ]
    if overview := found.get("overview"):
        short = [[row[key] for key in ("product", "quantity", "reason")] for row in overview["shortfalls"]]
        tables.insert(1, _table("Most short", ["product", "units", "why"], short))
    sentences = [*overview["summary"], found["certainty"]] if overview else []
    lead = "".join(f"<p>{escape(sentence)}</p>" for sentence in sentences)
    style = "display:flex;flex-wrap:wrap;gap:.5em 2.5em;align-items:flex-start"
    return f'<p>Plan: {verdict}</p>{lead}<div style="{style}">{"".join(tables)}</div>'


def _table(title: str, header: Sequence[str], rows: Sequence[Sequence[Any]], *, has_bars: bool = False) -> str:
    """Bars show the last column. A long table keeps the rows that are largest in it."""
    if not rows:
        return ""
    if len(rows) > _MOST_ROWS:
        title += f" ({_MOST_ROWS} of {len(rows):,})"
        rows = (sorted(rows, key=lambda row: -row[-1]) if has_bars else rows)[:_MOST_ROWS]
    largest = max(row[-1] for row in rows) if has_bars else 0
    lines = ["".join(f"<th>{name}</th>" for name in header)]
    lines += ["".join(map(_cell, row)) + (_bar(row[-1] / largest) if largest > 0 else "") for row in rows]
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f"<div><b>{title}</b><table>{body}</table></div>"


def _cell(value: Any) -> str:
    if isinstance(value, float):
        text = f"{value:,.2f}".removesuffix(".00") if abs(value) >= 1 else f"{value:.3g}"
        return f'<td style="text-align:right">{text}</td>'
    return f'<td style="text-align:left">{escape(value or "")}</td>'


def _bar(share: float) -> str:
    return f'<td><div style="width:{6 * share:.2f}em;height:.8em;background:#4477aa"></div></td>'
