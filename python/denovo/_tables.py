"""Turns frames and other values of an analysis into the plain ones that the reader takes."""

import csv
import datetime
import numbers
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from . import _frames
from ._errors import ModelError

# A float does not hold a longer whole number exactly, and such a number is an id.
_LARGEST_EXACT = 2**53

# The keys under which a series gives a value for each of its labels. Elsewhere it is a list.
_BY_LABEL = ("values", "recipe", "yields", "batch", "uses", "storage", "backlog", "rates", "columns", "sweep")


def plain(value: Any, name: str, key: str = "", periods: Sequence[str] = ()) -> Any:
    """None, a flag, a float, a text, a date, a list, a dict, or a frame as the tuple of its columns and rows.

    `value` stands under `key`, somewhere in the model's key `name`.
    """
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, numbers.Integral) and not _frames.is_a(value, "numpy", "timedelta64"):
        return float(value) if abs(int(value)) < _LARGEST_EXACT else str(value)
    if isinstance(value, float | Decimal | Fraction):
        return None if value != value else float(value)
    if (pandas := sys.modules.get("pandas")) and (value is pandas.NA or value is pandas.NaT):
        return None
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date()
    if isinstance(value, datetime.date):
        return value
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.0f} seconds"
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if _frames.is_a(value, "pandas", "Period"):
        return str(value)
    if (columns := _frames.columns(value, "" if key else name)) is not None:
        rows = zip(*(_column(cells, name, heading) for heading, cells in columns), strict=True)
        return [_heading(heading, name) for heading, _ in columns], list(rows)
    if key in _BY_LABEL or (not key and name != "periods"):
        value = by_label(value, key or name, periods)
    if isinstance(value, Mapping):
        return {_heading(own, name): plain(field, name, str(own), periods) for own, field in value.items()}
    if (cells := _frames.cells(value)) is not value:
        return plain(cells, name, key, periods)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [plain(item, name, "" if key in ("", "changes") else "cell", periods) for item in value]
    if isinstance(value, numbers.Real):
        return plain(float(value), name)
    raise ModelError(f"`{name}` holds {value!r}, a {type(value).__name__}; give numbers, texts, dates or tables")


def by_label(value: Any, key: str, periods: Sequence[str] = ()) -> Any:
    """A labelled pandas series as a dict. Anything else stays as it is."""
    try:
        labelled = _frames.labelled(value, key, periods)
    except ValueError as fault:
        raise ModelError(f"`{key}` is a series, and {fault}") from None
    return value if labelled is None else labelled


def _column(cells: Sequence[Any], name: str, heading: Any) -> Sequence[Any]:
    """Most cells of a long table are plain already."""
    kinds = set(map(type, cells)) - {type(None)}
    is_whole = kinds == {int} and all(abs(cell) < _LARGEST_EXACT for cell in cells if cell is not None)
    if is_whole or kinds <= {str, bool, datetime.date}:
        return cells
    return [plain(cell, name, str(heading) or "cell") for cell in cells]


def write_csv(table: Any, name: str, path: str) -> None:
    """Writes a frame or a list of dicts, so that a reader of files can take it."""
    table = plain(table, name)
    if isinstance(table, list) and all(isinstance(row, dict) for row in table):
        columns = list(dict.fromkeys(key for row in table for key in row))
        table = columns, [[row.get(column) for column in columns] for row in table]
    if not isinstance(table, tuple):
        raise ModelError(f"`{name}` is not a table; give a frame, a list of dicts or a path")
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([table[0], *([_cell_text(cell) for cell in row] for row in table[1])])


def _cell_text(cell: Any) -> Any:
    if not isinstance(cell, float):
        return cell
    # With three decimals, a file leaves open whether the point separates thousands.
    text = str(int(cell)) if cell.is_integer() else repr(cell)
    return text + "0" if text[-4:-3] == "." else text


def _heading(key: Any, name: str) -> str:
    key = plain(key, name, "heading")
    if isinstance(key, datetime.datetime):
        key = key.date()
    return str(int(key)) if isinstance(key, float) and key.is_integer() else "" if key is None else str(key)
