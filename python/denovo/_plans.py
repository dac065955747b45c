"""The JSON of a plan as the rows that read back, and against that of another plan."""

from collections import defaultdict
from math import isclose
from typing import Any

from ._errors import ModelError
from ._schemas import KINDS

_CHANGES = [kind["done"] for kind in KINDS if kind["subject"] == "resource"]
# In the order in which differences are listed.
_COMPARED = ["objective", "spend", *_CHANGES, "sold", "made", "ordered"]
_Key = tuple[str, str, str | None]


def _with_decisions(plan: dict[str, Any]) -> dict[str, Any]:
    if "schedule" not in plan:
        raise ModelError(f"this answer has no plan ({plan['status']}: {plan.get('reason')}); give one that has")
    return plan


def rows(plan: dict[str, Any]) -> list[dict[str, Any]]:
    """The decisions and the handover, in the columns of a plan's CSV file. Routes are chosen afresh."""

    def when(row: dict[str, Any]) -> dict[str, Any]:
        return {key: row[key] for key in ("future", "period") if row.get(key) is not None}

    products = [row for row in _with_decisions(plan)["schedule"] if row["kind"] == "product"]
    of_products = {kind["done"]: kind["column"] for kind in KINDS if kind["subject"] == "product"}
    of_products["quantity"] = of_products.pop("made")
    found = [
        when(row) | {"product": row["item"]} | {key: row[column] for key, column in of_products.items()}
        for row in products
    ]
    for order in plan["orders"]:
        source = {"item": order["item"], "offer": order["offer"]} if order["offer"] else {"material": order["item"]}
        found.append(when(order) | source | {"quantity": order["quantity"]})
    found += [when(row) | {key: row[key] for key in ("resource", *_CHANGES)} for row in plan["capacity"]]
    return [*found, *plan.get("handover", [])]


def _totals(plan: dict[str, Any]) -> dict[_Key, float]:
    """Over all periods, and as means over the futures."""
    chances = {row["future"]: row["chance"] for row in _with_decisions(plan).get("futures", [])}
    totals: dict[_Key, float] = defaultdict(
        float, {("objective", id, None): value for id, value in plan["objectives"].items()}
    )
    totals["spend", "spend", None] = plan["spend"]
    for kind in KINDS:
        for row in plan[kind["table"]] if kind["done"] in _COMPARED else []:
            key = kind["done"], row.get("item") or row["resource"], row.get("supplier")
            totals[key] += chances.get(row.get("future"), 1) * row[kind["column"]]
    return dict(totals)


def differences(plan: dict[str, Any], other: dict[str, Any]) -> list[dict[str, Any]]:
    """The objectives and the bill, and then the totals that differ, each kind with the largest change first."""
    ours, theirs, found = _totals(plan), _totals(other), []
    for key in ours | theirs:
        kind, id, supplier = key
        missing = None if kind == "objective" else 0.0
        a, b = ours.get(key, missing), theirs.get(key, missing)
        change = None if a is None or b is None else 0.0 if isclose(a, b, rel_tol=1e-9) else b - a
        if change or kind in ("objective", "spend"):
            found.append({"kind": kind, "id": id, "supplier": supplier, "this": a, "other": b, "change": change})

    def rank(row: dict[str, Any]) -> tuple[int, float]:
        return _COMPARED.index(row["kind"]), 0 if row["kind"] == "objective" else -abs(row["change"])

    return sorted(found, key=rank)
