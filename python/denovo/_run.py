"""A run folder as frames."""

from __future__ import annotations

import os
from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from . import _html, _native
from ._answers import Answer
from ._errors import ModelError

if TYPE_CHECKING:
    import polars as pl

_TABLES = ("results", "production", "purchases", "orders", "schedule", "capacity", "futures", "ideals", "worth")
# Figures of a larger run take long, and would make a notebook heavy.
_MOST_ROWS_DRAWN = 100_000
_MOST_FIGURES = 8


class Run(Answer):
    """A sweep or a front, with a polars frame per table. `open_run`, `merge`, `sweep` and `front` give one.

    The keys of the command's JSON are attributes too, such as `finished` and, for a front, `complete`. For a run from
    `open_run`, they are the keys of its `run.json`.
    """

    def __init__(self, document: str, text: str, folder: str | os.PathLike[str], scratch: object = None) -> None:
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
        """A row per distinct plan and product. Like the next four, it joins `results` on `plan`."""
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

    def report(
        self, folder: str | os.PathLike[str], *, svg: bool = False, size: tuple[int, int] | None = None, titles: bool = True
    ) -> list[Path]:
        """Writes the figures and `report.html` into `folder`, and returns their paths. `size` is in pixels."""
        return _native.report(self._folder, folder, svg, size, titles)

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
