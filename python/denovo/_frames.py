"""Takes the headings and cells out of the frames and series of polars, pandas and Arrow."""

import sys
from collections.abc import Sequence
from typing import Any

Columns = list[tuple[Any, Sequence[Any]]]

# From this many rows on, a source is handed over as a file.
_LONG = 100_000

# What the index and the values of a series are, where it stands for a whole table.
_SERIES_COLUMNS = {
    "demand": ["product", "period"],
    "stock": ["item", "location"],
    "recipes": ["product", "material"],
    "yields": ["product", "material"],
    "routings": ["product", "resource"],
    "receipts": ["item", "period"],
}


def is_a(value: Any, library: str, *kinds: str) -> bool:
    """Asks without importing: a library that is not loaded has made no value."""
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, kind) for kind in kinds))


def columns(value: Any, table: str) -> Columns | None:
    """Each heading with its cells, if `value` is a frame, or a labelled series that stands for `table`."""
    if is_a(value, "polars", "LazyFrame"):
        value = value.collect()
    if is_a(value, "polars", "DataFrame"):
        return [(column.name, _from_polars(column)) for column in value]
    if is_a(value, "pyarrow", "Table", "RecordBatch"):
        return [(name, _from_arrow(column)) for name, column in zip(value.column_names, value.columns, strict=True)]
    if is_a(value, "pandas", "Series") and table in _SERIES_COLUMNS:
        names = [own or usual for own, usual in zip(value.index.names, _SERIES_COLUMNS[table], strict=False)]
        value = value.rename_axis(names).to_frame("qty")
    if not is_a(value, "pandas", "DataFrame"):
        return None
    value = _with_one_header(value)
    if _is_labelled(value.index):
        value = value.reset_index(names=[name or "" for name in value.index.names], allow_duplicates=True)
    return [(heading, _from_pandas(column)) for heading, column in value.items()]


def to_parquet_if_long(value: Any, path: str) -> Any:
    """A long frame of plain columns as the path of its Parquet file, which is read in far less time and memory."""
    import polars as pl

    is_pandas = is_a(value, "pandas", "DataFrame") and not _is_labelled(value.index) and value.columns.nlevels == 1
    if not (is_pandas or is_a(value, "polars", "DataFrame") or is_a(value, "pyarrow", "Table")) or len(value) < _LONG:
        return value
    try:
        frame = pl.DataFrame(value)
    except (ImportError, TypeError, ValueError):
        return value
    plain = (pl.String, pl.Categorical, pl.Boolean, pl.Date, pl.Datetime("us"), pl.Datetime("ns"))
    if not all(dtype.is_numeric() or dtype in plain for dtype in frame.dtypes):
        return value
    frame.write_parquet(path)
    return path


def labelled(value: Any, key: str, periods: Sequence[str]) -> dict[Any, Any] | None:
    """A pandas series by its labels, unless they only number its rows."""
    if not is_a(value, "pandas", "Series"):
        return None
    labels = value.index
    are_periods = bool(periods) and set(labels.map(str)) <= set(periods) and list(labels) != list(range(len(labels)))
    if not (key in ("recipe", "yields") or _is_labelled(labels) or (key == "values" and are_periods)):
        return None
    if not labels.is_unique:
        raise ValueError(f"its label {labels[labels.duplicated()][0]!r} stands twice; keep one")
    return dict(zip(labels, _from_pandas(value), strict=True))


def cells(value: Any) -> Any:
    """The cells of a series or an array in order, or the value of an Arrow scalar. Anything else stays as it is."""
    if is_a(value, "polars", "Series"):
        return _from_polars(value)
    if is_a(value, "pandas", "Series", "Index"):
        return _from_pandas(value)
    if is_a(value, "pyarrow", "Array", "ChunkedArray"):
        return _from_arrow(value)
    if is_a(value, "pyarrow", "Scalar"):
        return _from_arrow(sys.modules["pyarrow"].array([value.as_py()], value.type))[0]
    if is_a(value, "numpy", "ndarray"):
        return [cells(cell) for cell in value]
    if is_a(value, "numpy", "generic"):
        if value.dtype.kind in "Mm":
            return value.astype(f"{value.dtype.kind}8[us]").item()
        # The price 0.35 in single precision is 0.35, not 0.3499999940.
        return float(str(value)) if value.dtype.kind == "f" else value.item()
    return value


def _is_labelled(index: Any) -> bool:
    """An index with a name or with labels says something. A plain count does not."""
    return bool(any(index.names) or index.dtype.kind not in "iu")


def _with_one_header(frame: Any) -> Any:
    """A pivot has the name of its values above its columns, or years above months."""
    if frame.columns.nlevels == 1:
        return frame
    pandas = sys.modules["pandas"]
    # A column of the index has a heading on the first level only, and a margin on the first two.
    headings = [[level for level in heading if not (pandas.isna(level) or level == "")] for heading in frame.columns]
    pivoted = [heading for heading in headings if len(heading) == frame.columns.nlevels]
    is_said = [
        len({heading[level] for heading in pivoted}) > 1 or isinstance(pivoted[0][level], int)
        for level in range(frame.columns.nlevels - 1 if pivoted else 0)
    ]

    def joined(heading: list[Any]) -> Any:
        kept = [level for level, says in zip(heading[:-1], is_said, strict=False) if says] + heading[-1:]
        return kept[0] if len(kept) == 1 else " ".join(map(str, kept))

    return frame.set_axis([joined(heading) for heading in headings], axis="columns")


def _from_polars(series: Any) -> list[Any]:
    import polars as pl

    def retyped(dtype: Any, single: Any) -> Any:
        if isinstance(dtype, pl.List | pl.Array):
            return pl.List(retyped(dtype.inner, single))
        if isinstance(dtype, pl.Struct):
            return pl.Struct({field.name: retyped(field.dtype, single) for field in dtype.fields})
        return single if dtype == pl.Float32 else dtype

    # By way of its shortest text, a 32-bit float becomes the decimal that it prints as.
    return list(series.cast(retyped(series.dtype, pl.String)).cast(retyped(series.dtype, pl.Float64)).to_list())


def _from_arrow(array: Any) -> list[Any]:
    import polars as pl

    return _from_polars(pl.Series(array))


def _from_pandas(series: Any) -> list[Any]:
    if is_a(series.dtype, "pandas", "ArrowDtype"):
        return _from_arrow(sys.modules["pyarrow"].array(series))
    if is_a(series.dtype, "pandas", "CategoricalDtype"):
        return _from_pandas(series.astype(series.dtype.categories.dtype if not series.hasnans else object))
    is_short = series.dtype.kind == "f" and getattr(series.dtype, "itemsize", 8) < 8
    return [cells(cell) for cell in series.array] if is_short else list(series.tolist())
