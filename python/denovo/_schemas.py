"""The declared tables of the library, and frames of their rows."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    import polars as pl

_DECLARED = json.loads(_native.schemas())
# The type of each column, by table and key.
TABLES: dict[str, dict[str, str]] = {
    name: {column["key"]: column["type"] for column in columns} for name, columns in _DECLARED["tables"].items()
}
# For each kind of decision: its name (`done`), its `subject`, and the `table` and `column` of its amounts.
KINDS: list[dict[str, str]] = _DECLARED["kinds"]


def frame(types: dict[str, str], rows: list[dict[str, Any]], objectives: Iterable[str] = ()) -> pl.DataFrame:
    """Rows of JSON as a frame with these columns. One that ends in `<id>` stands for each of the objectives."""
    # The command starts faster without polars, so it is imported only where a frame is made.
    import polars as pl

    dtypes = {"text": pl.String, "flag": pl.Boolean, "id": pl.Int64}
    columns = []
    for key, name in types.items():
        if key.endswith("<id>"):
            values = {key.replace("<id>", id): [row["objectives"][id] for row in rows] for id in objectives}
        else:
            values = {key: [row.get(key) for row in rows]}
        columns += [pl.Series(key, cells, dtypes.get(name, pl.Float64), strict=False) for key, cells in values.items()]
    return pl.DataFrame(columns)
