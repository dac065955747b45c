"""A run folder as frames."""

from __future__ import annotations

import json
import os
import shutil
import weakref
from collections.abc import Iterable
from functools import cached_property
from html import escape
from numbers import Integral
from pathlib import Path
from tempfile import mkdtemp
from typing import TYPE_CHECKING, Any

from . import _html, _native, _waiting
from ._answers import Answer, Plan
from ._errors import ModelError

if TYPE_CHECKING:
    import polars as pl

_TABLES = (
    "results",
    "production",
    "purchases",
    "orders",
    "schedule",
    "capacity",
    "routes",
    "futures",
    "ideals",
    "worth",
)
# Figures of a larger run take long, and would make a notebook heavy.
_MOST_ROWS_DRAWN = 100_000
_MOST_FIGURES = 8


class Scratch:
    """A temporary folder that goes with this object. `TemporaryDirectory` would warn at that."""

    def __init__(self) -> None:
        self.name = mkdtemp(prefix="denovo-")
        weakref.finalize(self, shutil.rmtree, self.name, ignore_errors=True)


class Run(Answer):
    """A sweep or a front, with a polars frame per table. `open_run`, `merge`, `sweep` and `front` give one.

    The keys of the command's JSON are attributes too, such as `finished` and, for a front, `complete`. For a run from
    `open_run`, they are the keys of its `run.json`.
    """

    def __init__(
        self, document: str, text: str, folder: str | os.PathLike[str], scratch: Scratch | None = None
    ) -> None:
        super().__init__(document, text)
        # A run without `out` lives in a temporary folder, which goes when `scratch` does.
        self._folder, self._scratch = Path(folder).absolute(), scratch
        files = {name: self._folder / f"{name}.parquet" for name in _TABLES}
        self._frames = {name: _read(file) for name, file in files.items() if file.exists()}

    def _table(self, name: str) -> pl.DataFrame:
        if name not in self._frames:
            self._frames[name] = _read(_native.table(self._folder, name))
        return self._frames[name]

    @property
    def results(self) -> pl.DataFrame:
        """A row per scenario, budget and weight vector, or per point of a front."""
        return self._table("results")

    @property
    def production(self) -> pl.DataFrame:
        """A row per distinct plan and product. Like the next six, it joins `results` on `plan`."""
        return self._table("production")

    @property
    def purchases(self) -> pl.DataFrame:
        """A row per distinct plan and material."""
        return self._table("purchases")

    @property
    def orders(self) -> pl.DataFrame:
        """A row per distinct plan and order."""
        return self._table("orders")

    @property
    def schedule(self) -> pl.DataFrame:
        """A row per distinct plan, period and item."""
        return self._table("schedule")

    @property
    def capacity(self) -> pl.DataFrame:
        """A row per distinct plan, period and resource."""
        return self._table("capacity")

    @property
    def routes(self) -> pl.DataFrame:
        """A row per distinct plan, period, and alternative or product with lots."""
        return self._table("routes")

    @property
    def futures(self) -> pl.DataFrame:
        """A row per plan and future: its chance, the bill and the objectives."""
        return self._table("futures")

    @property
    def ideals(self) -> pl.DataFrame:
        """A row per scenario, budget and objective."""
        return self._table("ideals")

    @property
    def worth(self) -> pl.DataFrame:
        """A row per scenario, budget and limit, from a sweep with `worth=True`."""
        return self._table("worth")

    @cached_property
    def _stored(self) -> _native.StoredRun:
        return _native.StoredRun.open(self._folder)

    def plan(self, id: int) -> Plan:
        """The plan that the column `plan` calls `id`, as `solve` would give it."""
        if not isinstance(id, Integral) or int(id) < 0:
            raise ModelError(f"the run has no plan {id!r}; take one from the column `plan` of its results")
        reply = self._stored.plan(int(id))
        return Plan(reply.json, reply.text)

    def __getstate__(self) -> dict[str, object]:
        # A temporary folder goes with the process that made it, so its files travel along.
        files = self._scratch and {file.name: file.read_bytes() for file in self._folder.iterdir() if file.is_file()}
        return {key: value for key, value in vars(self).items() if key != "_stored"} | {"_scratch": files}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if files := state["_scratch"]:
            self._scratch = Scratch()
            self._folder = Path(self._scratch.name)
            for name, content in files.items():
                (self._folder / name).write_bytes(content)

    def report(
        self,
        folder: str | os.PathLike[str],
        *,
        svg: bool = False,
        pdf: bool = False,
        size: int | tuple[int, int] | None = None,
        titles: bool = True,
        threads: int | None = None,
        time_limit: float | None = None,
    ) -> list[Path]:
        """Writes the figures and `report.html` into `folder`, and returns their paths.

        `size` is a width in pixels, such as 1050 for one column, or a width and a height. `time_limit` is for the exact
        shares of the weights and thresholds of the budget.
        """
        keywords = {"svg": svg, "pdf": pdf, "size": size, "titles": titles}
        work = _native.report(self._folder, folder, keywords | {"threads": threads, "time_limit": time_limit})
        return _waiting.answer(work, lambda reply: [Path(file) for file in json.loads(reply.json)["files"]])

    def __repr__(self) -> str:
        # The command's last paragraph is about its folder and the next command.
        summary = self._text.rpartition("\n\n")[0] or f"A run of {len(self.results):,} rows."
        return summary if self._json["finished"] else f"{summary}\nIt is not finished."

    def _repr_html_(self) -> str:
        head = _html.warnings(self.warnings) + f"<pre>{escape(repr(self))}</pre>"
        if len(self.results) > _MOST_ROWS_DRAWN or not self._folder.exists():
            return head + self.results._repr_html_()
        figures = _native.figures(self._folder)
        more = "<p><code>report(folder)</code> writes more figures.</p>" if len(figures) > _MOST_FIGURES else ""
        return head + "".join(_html.figure(*figure) for figure in figures[:_MOST_FIGURES]) + more


def _read(source: Path | bytes) -> pl.DataFrame:
    import polars as pl

    try:
        return pl.read_parquet(source, glob=False)
    except pl.exceptions.PolarsError as error:
        raise ModelError(f"a table of the run is damaged: {error}") from error


def open_run(folder: str | os.PathLike[str]) -> Run:
    """Reads a folder that `sweep`, `front` or `merge` wrote, from Python or as a command."""
    run = Run(_native.manifest(folder), "", folder)
    # A run that was killed has no tables yet, and the library says what to do about that.
    run._table("results")
    return run


def merge(
    shards: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    out: str | os.PathLike[str],
    overwrite: bool = False,
    partial: bool = False,
) -> Run:
    """Joins the shards of a sweep: their folders, or one that holds them all. `partial` accepts unfinished ones."""
    folders = [shards] if isinstance(shards, str | os.PathLike) else list(shards)
    reply = _native.merge(folders, out, overwrite, partial)
    return Run(reply.json, reply.text, out)
