"""Turns frames and other values of an analysis into the plain ones that the reader takes."""

import csv
import datetime
import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from ._errors import ModelError

# A float does not hold a longer whole number exactly, and such a number is an id.
_LARGEST_EXACT = 2**53


def plain(value: Any, name: str) -> Any:
    """None, a flag, a float, a text, a date, a list, a dict, or a frame as the tuple of its columns and rows."""
    if value is None or isinstance(value, str | bool):
        return value
    if _is(value, "numpy", "generic"):
        return plain(_from_numpy(value), name)
    if isinstance(value, numbers.Integral):
        return float(value) if abs(int(value)) < _LARGEST_EXACT else str(value)
    if isinstance(value, numbers.Real | Decimal):
        return None if value != value else float(value)
    if (pandas := sys.modules.get("pandas")) and (value is pandas.NA or value is pandas.NaT):
        return None
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date()
    if isinstance(value, datetime.date):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if _is(value, "pandas", "Period"):
        return str(value)
    if (frame := _frame(value)) is not None:
        columns = [_heading(column, name) for column in frame[0]]
        return columns, [[plain(cell, name) for cell in row] for row in frame[1]]
    if isinstance(value, Mapping):
        return {_heading(key, name): plain(field, name) for key, field in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [plain(item, name) for item in value]
    raise ModelError(f"`{name}` holds {value!r}, a {type(value).__name__}; give numbers, texts, dates or tables")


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


def _is(value: Any, library: str, kind: str) -> bool:
    """Asks without importing: a library that is not loaded has made no value."""
    return library in sys.modules and isinstance(value, getattr(sys.modules[library], kind))


def _from_numpy(value: Any) -> Any:
    if value.dtype.kind == "M":
        return value.astype("datetime64[us]").item()
    # The price 0.35 in single precision is 0.35, not 0.3499999940.
    return float(str(value)) if value.dtype.kind == "f" else value.item()


def _heading(key: Any, name: str) -> str:
    key = plain(key, name)
    return str(int(key)) if isinstance(key, float) and key.is_integer() else "" if key is None else str(key)


def _frame(value: Any) -> tuple[Iterable[Any], Iterable[Iterable[Any]]] | None:
    if _is(value, "polars", "LazyFrame"):
        value = value.collect()
    if _is(value, "polars", "DataFrame"):
        import polars as pl

        return value.columns, value.with_columns(pl.col(pl.Float32).cast(pl.String).cast(pl.Float64)).iter_rows()
    if _is(value, "pandas", "DataFrame"):
        # An index with a name or with labels is a column. A plain count is not.
        if any(value.index.names) or value.index.dtype.kind not in "iu":
            names = [name or "" for name in value.index.names]
            value = value.reset_index(names=names, allow_duplicates=True)
        return value.columns, zip(*(column.array for _, column in value.items()), strict=True)
    return None
