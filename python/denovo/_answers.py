"""The answers of the commands that write no run."""

from __future__ import annotations

import json
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any

from . import _html, _plans
from ._schemas import TABLES, frame

if TYPE_CHECKING:
    import polars as pl

_DIFFERENCES = dict.fromkeys(["kind", "id", "supplier"], "text") | dict.fromkeys(["this", "other", "change"], "number")


def _frame(table: str, rows: list[dict[str, Any]]) -> pl.DataFrame:
    return frame(TABLES[table], rows)


def _attribute(key: str, value: Any) -> Any:
    if isinstance(value, list) and key in TABLES and all(isinstance(row, dict) for row in value):
        return _frame(key, value)
    if isinstance(value, list) and key in ("plans", "alternatives"):
        return [_attribute("", plan) for plan in value]
    if isinstance(value, dict) and isinstance(value.get("status"), str) and "products" in value:
        return Plan(json.dumps(value), "")
    if isinstance(value, dict):
        return {name: _attribute(name if key == "overview" else "", field) for name, field in value.items()}
    return value


class Answer:
    """What a command found. It prints as the command does.

    Each key of the command's JSON is an attribute, in which a plan is a `Plan` and a list of rows is a polars frame.
    With no plan, there are only `status`, `reason`, `least_budget`, `conflict` and `warnings`.
    """

    def __init__(self, document: str, text: str) -> None:
        self._document, self._text = document, text

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON."""
        return dict(json.loads(self._document))

    @cached_property
    def _json(self) -> dict[str, Any]:
        return self.to_dict()

    @property
    def warnings(self) -> list[str]:
        """What was doubtful in the model."""
        return list(self._json.get("warnings", []))

    @property
    def assumptions(self) -> list[str]:
        """What the model guesses or leaves out."""
        return list(self._json.get("assumptions", []))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._json:
            why = f" ({self._json['status']}: {reason})" if (reason := self._json.get("reason")) else ""
            raise AttributeError(f"this answer has no `{name}`{why}; it has {', '.join(self._json)}")
        return _attribute(name, self._json[name])

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._json})

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return _html.warnings(self.warnings) + f"<pre>{escape(repr(self))}</pre>"


class Plan(Answer):
    """What to make and what to buy. With no plan, `status` and `reason` say why, and the frames are empty."""

    @property
    def status(self) -> str:
        """`optimal`, `feasible`, `infeasible`, `unbounded`, `limit` or `failed`."""
        return str(self._json["status"])

    @property
    def gap(self) -> float | None:
        """The relative distance to the bound, where known."""
        return self._json.get("gap")

    @property
    def checked(self) -> bool:
        """Whether the proof or the gap was checked apart from the solver."""
        return bool(self._json.get("checked"))

    @property
    def reason(self) -> str | None:
        """Why there is no plan, or no proof."""
        return self._json.get("reason")

    @property
    def spend(self) -> float | None:
        """The bill."""
        return self._json.get("spend")

    @property
    def objectives(self) -> dict[str, float]:
        """The value of each objective."""
        return dict(self._json.get("objectives", {}))

    def _overview(self, table: str) -> pl.DataFrame:
        if "overview" not in self._json and "products" in self._json:
            raise AttributeError(table)
        return _frame(table, self._json.get("overview", {}).get(table, []))

    @property
    def shortfalls(self) -> pl.DataFrame:
        """A row per product and reason for which demand goes unserved. `established` is false if it is only likely."""
        return self._overview("shortfalls")

    @property
    def exceptions(self) -> pl.DataFrame:
        """A row per item and period that is late, owed, below its safety stock or thrown away."""
        return self._overview("exceptions")

    @property
    def margins(self) -> pl.DataFrame:
        """A row per product: `demand`, `sold`, `revenue`, `price`, `unit_cost` and `margin`."""
        return self._overview("margins")

    @property
    def now(self) -> pl.DataFrame:
        """What to do in the first period: with resources, orders and batches."""
        return self._overview("now")

    @property
    def production(self) -> pl.DataFrame:
        """A row per product: `product`, and the `quantity` made in all periods."""
        made = self._json.get("products", {})
        return _frame("production", [{"product": key, "quantity": quantity} for key, quantity in made.items()])

    @property
    def purchases(self) -> pl.DataFrame:
        """A row per material: `material`, `used`, `bought` and `cost`, over all periods and suppliers."""
        bought = self._json.get("materials", {})
        return _frame("purchases", [{"material": key, **totals} for key, totals in bought.items()])

    @property
    def orders(self) -> pl.DataFrame:
        """A row per order: `period`, `item`, `supplier`, `offer`, `quantity` and `cost`."""
        return _frame("orders", self._json.get("orders", []))

    @property
    def schedule(self) -> pl.DataFrame:
        """A row per period and item: what is made, arrives, is used, sold, stored, left over and late."""
        return _frame("schedule", self._json.get("schedule", []))

    @property
    def capacity(self) -> pl.DataFrame:
        """A row per period and resource: how many are owned, how that changes, and what is used of them."""
        return _frame("capacity", self._json.get("capacity", []))

    @property
    def routes(self) -> pl.DataFrame:
        """A row per period and alternative, with the units that go that way, and per product with lots."""
        return _frame("routes", self._json.get("routes", []))

    @property
    def handover(self) -> pl.DataFrame:
        """What each period leaves to the next: stock, backlog, resources, and what is on its way."""
        return _frame("handover", self._json.get("handover", []))

    @property
    def committed(self) -> pl.DataFrame:
        """A row per amount that is the same in all futures: `period`, `decision`, `id`, `supplier`, `quantity`."""
        return _frame("committed", self._json.get("committed", []))

    @property
    def futures(self) -> pl.DataFrame:
        """A row per future: its `chance`, the `spend`, and `objective_<id>` for each objective."""
        return frame(TABLES["futures"], self._json.get("futures", []), self.objectives)

    def compare(self, other: Plan) -> pl.DataFrame:
        """Each objective, the bill and every total in which `other` differs: `this`, `other` and the `change`."""
        if not isinstance(other, Plan):
            raise TypeError(f"a plan is compared with a plan, not with a {type(other).__name__}")
        return frame(_DIFFERENCES, _plans.differences(self._json, other._json))

    def __repr__(self) -> str:
        return self._text.rstrip() or f"<Plan {self.status}: {self.objectives}, for {self.spend}>"

    def _repr_html_(self) -> str:
        return _html.warnings(self.warnings) + _html.plan(self._json)


class Ideal(Answer):
    """The best of each objective, and what it costs the others."""

    @property
    def table(self) -> pl.DataFrame:
        """The payoff table, with a row for the plan that is `best_in` each objective. It is empty if there is none."""
        import polars as pl

        plans = self._json.get("payoff", {})
        schema = dict.fromkeys(["best_in", "status"], pl.String) | dict.fromkeys(["gap", "spend"], pl.Float64)
        rows = [
            [id, plan["status"], plan["gap"], plan["spend"], *plan["objectives"].values()] for id, plan in plans.items()
        ]
        return pl.DataFrame(rows, schema | {f"objective_{id}": pl.Float64 for id in plans}, orient="row")
