"""A model, with a method for each command."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from html import escape
from tempfile import TemporaryDirectory
from typing import Any, Literal, TypeAlias, TypeVar

from . import _frames, _html, _native, _plans, _tables, _waiting
from ._answers import Answer, Ideal, Plan
from ._errors import ModelError, warn
from ._run import Run, Scratch

File: TypeAlias = str | os.PathLike[str]
Texts: TypeAlias = str | Sequence[str]
Method: TypeAlias = Literal["weighted", "chebyshev", "lexicographic", "goal", "design", "reference"] | None
Scale: TypeAlias = Literal["range", "ideal", "fixed", "none"] | Mapping[str, float]
Ends: TypeAlias = tuple[float | None, float | None]
_Command: TypeAlias = Callable[[dict[str, Any]], _native.Work]
_BY_OBJECTIVE = ("weights", "targets", "order", "at_worst", "scale", "within", "rate")
_AnyAnswer = TypeVar("_AnyAnswer", bound=Answer)


class Model:
    """A model from the keys of a model file, such as `budget`, `products`, `materials` and `recipes`.

    A table is a polars, pandas or Arrow frame, a list of dicts, a path, or `{"sql": ...}` over `sources`.
    Bad input raises `ModelError`.

    Each command is a method, with its flags as keywords. Most share these:

    - `budget`, `scenario`: in place of the model's budget and of the unchanged model.
    - `objectives`, `require`: keep only these objectives; add rules for each period, such as "units >= 15000".
    - `at_worst`: allow no plan that is worse than these values of objectives, over the whole horizon.
    - `after`: start from the stock, backlog, resources and orders in transit of an earlier plan or its file.
    - `keep`, `until`, `only`: hold a plan or its file; up to this period; in "orders", "making" or "resources".
    - `threads`, `time_limit`, `gap`: how many threads work; when to stop, in place of the model's `effort`.

    Ctrl-C raises `KeyboardInterrupt`, whose `answer` is what was found so far, or None.
    """

    def __init__(self, **keys: Any) -> None:
        keys = {key: value for key, value in keys.items() if value is not None}
        if isinstance(names := keys.get("periods"), Iterable):
            keys["periods"] = names = _tables.plain(names, "periods")
        periods = [str(name).removesuffix(".0") for name in names] if isinstance(names, list) else []
        with TemporaryDirectory(prefix="denovo-") as scratch:
            if isinstance(sources := keys.get("sources"), Mapping):
                keys["sources"] = {
                    name: _frames.to_parquet_if_long(source, f"{scratch}/source-{number}.parquet")
                    for number, (name, source) in enumerate(sources.items(), 1)
                }
            plain = {key: _tables.plain(value, key, periods=periods) for key, value in keys.items()}
            self._workbench = _native.Workbench.from_keys(plain)
        warn(self.warnings)

    @classmethod
    def _of(cls, workbench: _native.Workbench) -> Model:
        model = cls.__new__(cls)
        model._workbench = workbench
        return model

    def __getstate__(self) -> str:
        return self._workbench.state()

    def __setstate__(self, state: str) -> None:
        self._workbench = _native.Workbench.from_state(state)

    @property
    def warnings(self) -> list[str]:
        """What was doubtful in the model's tables."""
        return self._workbench.warnings()

    def _warning(self, answer: _AnyAnswer) -> _AnyAnswer:
        """Warns of what came with the answer, beyond the model's own warnings."""
        warn(answer.warnings[len(self.warnings) :], calls_up=2)
        return answer

    def with_changes(self, *changes: Mapping[str, Any] | Iterable[Mapping[str, Any]], **change: Any) -> Model:
        """A new model with a scenario's changes: one as keywords, or several as dicts.

        model.with_changes(material="stone", key="price", times=1.2)
        """
        changes = tuple(_tables.by_label(given, "changes") for given in changes)
        each = [one for given in changes for one in ([given] if isinstance(given, Mapping) else given)]
        if not all(isinstance(one, Mapping) for one in each):
            raise ModelError("a change is a dict, such as {'material': 'stone', 'key': 'price', 'times': 1.2}")
        each += [change] if change else []
        plain = [{key: _frames.cells(cell) for key, cell in one.items()} for one in each]
        return self._of(self._workbench.with_changes(plain))

    def check(self) -> Answer:
        """A summary of the model, with its warnings as `problems`."""
        return _answer(self._workbench.check())

    def solve(
        self,
        *,
        objective: str | None = None,
        weights: Mapping[str, float] | None = None,
        method: Method = None,
        scale: Scale | None = None,
        order: Sequence[str] | Mapping[str, float | str] | None = None,
        targets: Mapping[str, float] | None = None,
        out: File | None = None,
        future: str | None = None,
        budget: float | None = None,
        scenario: str | None = None,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
        threads: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Plan:
        """Finds one plan, by default the best in the first objective. Having none is a status, not an exception.

        `order` lists objectives by priority, or maps each to an allowed loss such as 100 or "2%". `out` also writes
        the plan to an .xlsx or .csv file. `future` adds the whole plan for that future to the text.
        """
        return self._warning(_ask(self._workbench.solve, locals(), _plan))

    def ideal(
        self,
        *,
        budget: float | None = None,
        scenario: str | None = None,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
        threads: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Ideal:
        """The payoff `table`, the `ideal`, the `nadir`, and in `payoff` the plan that is best in each objective."""
        return self._warning(_ask(self._workbench.ideal, locals(), lambda reply: Ideal(reply.json, reply.text)))

    def metaoptimum(
        self,
        *,
        weights: Mapping[str, float] | None = None,
        budget: float | None = None,
        scenario: str | None = None,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
        threads: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Answer:
        """The `metaoptimum` that reaches every ideal at once, and the best `design` within the budget.

        `weights` are those of S in Shi's ratios.
        """
        return self._warning(_ask(self._workbench.metaoptimum, locals(), _answer))

    def compare(
        self,
        *,
        out: File | Sequence[File] = (),
        size: int | tuple[int, int] | None = None,
        titles: bool = True,
        budget: float | None = None,
        scenario: str | None = None,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
        threads: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Answer:
        """Today's `given` resources against a `de_novo` portfolio for the same money, and the cheapest `match`.

        `out` also finds the `fronts` of both, and writes them as a table or as a figure.
        """
        return self._warning(_ask(self._workbench.compare, locals(), _answer))

    def evaluate(
        self,
        plan: Any,
        *,
        budget: float | None = None,
        scenario: str | None = None,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
        threads: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Answer:
        """Prices a `plan` of your own, lists the limits that are `broken`, and looks for a `better` one.

        It is a `Plan`, a file, a table with the columns of such a file, or a dict from products to quantities. Orders
        are rows with an `item` and a `supplier`; the best ones are chosen where they are left out.
        """
        if isinstance(plan := _tables.by_label(plan, "plan"), Mapping):
            plan = [{"product": product, "quantity": quantity} for product, quantity in plan.items()]
        return self._warning(_ask(self._workbench.evaluate, locals(), _answer, tables=["plan"]))

    def worth(
        self,
        *,
        objective: str | None = None,
        weights: Mapping[str, float] | None = None,
        scale: Scale | None = None,
        kinds: Texts = (),
        limits: Texts = (),
        step: float | None = None,
        out: File | Sequence[File] = (),
        size: int | tuple[int, int] | None = None,
        titles: bool = True,
        budget: float | None = None,
        scenario: str | None = None,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
        threads: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Answer:
        """The `plan`, with frames of what its `limits` are worth and of the `prices` between which it stands.

        `weights` measure worth in a weighted sum of objectives. `kinds` asks only for "budget", "resources", "rules",
        "supplies", "items" or "prices", and `limits` only for these ids or patterns.
        `step` is how far a limit is loosened where it has no shadow price. `out` also writes tables or a chart.
        """
        return self._warning(_ask(self._workbench.worth, locals(), _answer))

    def risk(
        self,
        *,
        objective: str | None = None,
        out: File | Sequence[File] = (),
        budget: float | None = None,
        scenario: str | None = None,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
        threads: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Answer:
        """The best `plan` for all futures, against the `forecast_plan` and against `hindsight`."""
        return self._warning(_ask(self._workbench.risk, locals(), _answer))

    def choose(
        self,
        *,
        prefer: Texts = (),
        rate: Mapping[str, Ends] | None = None,
        scale: Scale | None = None,
        out: File | Sequence[File] = (),
        size: int | tuple[int, int] | None = None,
        titles: bool = True,
        budget: float | None = None,
        scenario: str | None = None,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
        threads: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Answer:
        """The `plans` that are best at some weights, each with its `share` and `regret`, and the `safest` of all.

        `prefer` takes rules on the weights, such as "profit >= 2 * co2". `rate` says what a unit of an objective is
        worth in the first, such as `{"co2": (20, 80)}`, where either end may be None.
        """
        return self._warning(_ask(self._workbench.choose, locals(), _answer))

    def alternatives(
        self,
        *,
        within: Mapping[str, float | str] | float | str | None = None,
        count: int | None = None,
        objective: str | None = None,
        weights: Mapping[str, float] | None = None,
        method: Method = None,
        scale: Scale | None = None,
        order: Sequence[str] | Mapping[str, float | str] | None = None,
        targets: Mapping[str, float] | None = None,
        out: File | Sequence[File] = (),
        size: int | tuple[int, int] | None = None,
        titles: bool = True,
        budget: float | None = None,
        scenario: str | None = None,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
        threads: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Answer:
        """The `plan` of `solve`, the `ranges` and `options` of the plans that are nearly as good, and `alternatives`.

        `within` maps objectives to what each may lose, such as 500 or "1%". A loss alone is for the objective that is
        optimised. `only` also takes kinds, ids or patterns, for the ranges and options that are wanted.
        """
        arguments = dict(locals())
        words = [only] if isinstance(only, str) else list(only)
        held = [word for word in words if keep is not None and word in ("orders", "making", "resources")]
        arguments |= {"only": held, "subjects": [word for word in words if word not in held]}
        arguments["within"] = {"": within} if isinstance(within, str | int | float) else within
        return self._warning(_ask(self._workbench.alternatives, arguments, _answer))

    def thresholds(
        self,
        *,
        objective: str | None = None,
        budgets: Ends | None = None,
        out: File | Sequence[File] = (),
        scenario: str | None = None,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
        threads: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Answer:
        """The `least_budget`, what is `enough`, and the `steps` from which discounts, resources and suppliers pay.

        The model's budget is lifted. `budgets` limits the search, and either end may be None.
        """
        return self._warning(_ask(self._workbench.thresholds, locals(), _answer))

    def front(
        self,
        *,
        budgets: Iterable[float] | str | None = None,
        scenarios: Texts = (),
        all: bool = False,
        max_points: int | None = None,
        out: File | None = None,
        overwrite: bool = False,
        budget: float | None = None,
        scenario: str | None = None,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
        threads: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Run:
        """Finds the Pareto front: `all` of it, or a well-spread sample. With `budgets` or `scenarios`, one for each.

        With `out` it is kept as a run folder, and the same call goes on with a search that was stopped.
        """
        return self._warning(_run(self._workbench.front, locals()))

    def sweep(
        self,
        *,
        budgets: Iterable[float] | str | None = None,
        weight_steps: int | None = None,
        weights: Any = None,
        weights_file: File | None = None,
        scenarios: Texts = (),
        method: Method = None,
        scale: Scale | None = None,
        order: Sequence[str] | Mapping[str, float | str] | None = None,
        targets: Mapping[str, float] | None = None,
        no_reuse: bool = False,
        worth: bool = False,
        shard: tuple[int, int] | None = None,
        out: File | None = None,
        overwrite: bool = False,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
        threads: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Run:
        """Solves a grid of scenarios, budgets and weights. What is left out comes from the model's sweep settings.

        `weights` is a frame or a list of dicts, with a column for each objective and a row for each weight vector.
        With `out` it is kept as a run folder, and the same call goes on with a sweep that was stopped.
        """
        arguments = dict(locals())
        if weights is not None:
            if weights_file is not None or weight_steps is not None:
                raise ModelError("give only one of `weights`, `weights_file` and `weight_steps`")
            arguments |= {"weights": None, "weights_file": [weights] if isinstance(weights, Mapping) else weights}
        return self._warning(_run(self._workbench.sweep, arguments, tables=["weights_file"]))

    def export(
        self,
        *,
        objective: str | None = None,
        format: Literal["lp", "mps"] | None = None,
        out: File | None = None,
        budget: float | None = None,
        scenario: str | None = None,
        objectives: Texts = (),
        require: Texts = (),
        at_worst: Mapping[str, float] | None = None,
        after: File | Plan | None = None,
        keep: File | Plan | None = None,
        until: str | None = None,
        only: Texts = (),
    ) -> Answer:
        """States the mixed-integer program for another solver, as `program` or in the file `out`."""
        with _keywords(locals()) as keywords:
            return _answer(self._workbench.export(keywords))

    def __repr__(self) -> str:
        return repr(self.check())

    def _repr_html_(self) -> str:
        return _html.warnings(self.warnings) + f"<pre>{escape(repr(self))}</pre>"


def load(path: File, *, decimal: Literal["point", "comma"] | None = None, encoding: str | None = None) -> Model:
    """Reads a .toml, .json, .xlsx or .ods file, or a folder of CSV tables.

    `decimal` and `encoding` settle what a text file leaves open.
    """
    model = Model._of(_native.Workbench.load(path, {"decimal": decimal, "encoding": encoding}))
    warn(model.warnings)
    return model


def example(name: str) -> Model:
    """A bundled example, such as "souvenirs". `denovo example` lists them."""
    with TemporaryDirectory(prefix="denovo-") as scratch:
        _native.write_example(name, scratch)
        return load(scratch)


@contextmanager
def _keywords(arguments: dict[str, Any], tables: Sequence[str] = ()) -> Iterator[dict[str, Any]]:
    """A method's arguments as the native module takes them. A plan, and each of `tables`, is a file meanwhile."""
    arguments = {name: value for name, value in arguments.items() if value is not None and name != "self"}
    with ExitStack() as files:
        for name, value in arguments.items():
            if isinstance(value, Plan) or (name in tables and not isinstance(value, str | os.PathLike)):
                label = name.removesuffix("_file")
                arguments[name] = os.path.join(
                    files.enter_context(TemporaryDirectory(prefix="denovo-")), f"{label}.csv"
                )
                _tables.write_csv(
                    _plans.rows(value.to_dict()) if isinstance(value, Plan) else value, label, arguments[name]
                )
        yield _plain(arguments)


def _plain(arguments: dict[str, Any]) -> dict[str, Any]:
    """Each dict as a list of pairs, and each collection as a list."""
    keywords = {}
    for name, value in arguments.items():
        value = _frames.cells(_tables.by_label(value, name) if name in _BY_OBJECTIVE else value)
        if isinstance(value, Mapping):
            value = [(key, _frames.cells(cell)) for key, cell in value.items()]
        elif name == "order" and isinstance(value, Iterable):
            value = [(objective, 0) for objective in ([value] if isinstance(value, str) else value)]
        elif isinstance(value, Iterable) and not isinstance(value, str):
            value = [_frames.cells(cell) for cell in value]
        keywords[name] = value
    return keywords


def _ask(
    start: _Command, arguments: dict[str, Any], read: Callable[[_native.Reply], _AnyAnswer], tables: Sequence[str] = ()
) -> _AnyAnswer:
    with _keywords(arguments, tables) as keywords:
        return _waiting.answer(start(keywords), read)


def _answer(reply: _native.Reply) -> Answer:
    return _if_written(Answer(reply.json, reply.text), reply)


def _plan(reply: _native.Reply) -> Plan:
    return _if_written(Plan(reply.json, reply.text), reply)


def _if_written(answer: _AnyAnswer, reply: _native.Reply) -> _AnyAnswer:
    if reply.unwritten is not None:
        error = OSError(f"{reply.unwritten}; what was found is this error's `answer`")
        vars(error)["answer"] = answer
        raise error
    return answer


def _run(start: _Command, arguments: dict[str, Any], tables: Sequence[str] = ()) -> Run:
    scratch = Scratch() if arguments["out"] is None else None
    out = arguments["out"] if scratch is None else scratch.name
    with _keywords(arguments | {"out": out}, tables) as keywords:
        work = start(keywords)
        return _waiting.answer(work, lambda reply: Run(reply.json, reply.text, out, scratch), must_save=scratch is None)
