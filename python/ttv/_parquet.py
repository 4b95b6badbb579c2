"""Writes columns as Parquet, with Polars or PyArrow, if that keeps every value.

As in JSON Lines, NaN is a missing value, every float is a double, and a category is its value.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._tables import Columns, is_from

_MISSING = {"NoneType", "NAType", "NaTType"}
_ROWS_IN_GROUP = 2**17
# As a key, a missing value is "null" in JSON Lines and empty in Parquet. These texts equal it in only one of them.
_LIKE_MISSING = r"(?i)^\s*(null)?\s*$"


@dataclass(frozen=True)
class Keys:
    """Columns whose cells must be the same keys as in JSON Lines, so that the format never changes a split."""

    compared: Collection[str] = ()
    # Of these the very text counts, as it does for a hash.
    spelled: Collection[str] = ()


_NO_KEYS = Keys()


def _is_uniform(cells: Any) -> bool:
    """Arrow would convert mixed values to one type, such as times to dates, and would leave a set unsorted."""
    kinds = {kind for kind in set(map(type, cells)) if kind.__name__ not in _MISSING}
    if len(kinds) > 1 and all(math.isnan(cell) for cell in cells if type(cell) is float):
        kinds.discard(float)
    return len(kinds) <= 1 and not kinds & {set, frozenset}


def _arrow_array(column: Any) -> Any:
    import pyarrow

    if is_from("pyarrow", column):
        return column
    if is_from("polars", column):
        return column.to_arrow()
    if is_from("datasets", column) and is_from("datasets", column.source) and not _is_computed(column.source):
        return column.source.with_format("arrow")[column.column_name][:]
    if getattr(column, "dtype", object) == object or getattr(column, "ndim", 1) > 1:
        column = list(column)
        if not _is_uniform(column):
            raise TypeError("the column mixes types")
    return pyarrow.array(column, from_pandas=True)


def _is_computed(dataset: Any) -> bool:
    """Whether the cells of a Hugging Face column are not simply those that are stored."""
    return not hasattr(type(dataset), "format") or dataset.format["type"] == "custom"


def _write_with_arrow(columns: Columns, path: Path, keys: Keys) -> bool:
    import pyarrow.parquet
    from pyarrow import compute, types

    plain = [types.is_integer, types.is_boolean, types.is_float64, types.is_date32]
    plain += [types.is_string, types.is_large_string]
    arrays = {}
    for name, column in columns.items():
        array = _arrow_array(column)
        if types.is_dictionary(array.type):
            array = array.cast(array.type.value_type)
        if types.is_null(array.type) or str(array.type) == "string_view":
            array = array.cast(pyarrow.large_string())
        if types.is_floating(array.type):
            array = array.cast(pyarrow.float64())
            array = compute.if_else(compute.is_nan(array), None, array)
        # The periods and intervals of pandas would be stored as bare numbers.
        if str(array.type).startswith("extension<pandas"):
            return False
        if name in keys.compared and not any(is_kind(array.type) for is_kind in plain):
            return False
        if name in keys.compared and array.null_count:
            is_text = types.is_string(array.type) or types.is_large_string(array.type)
            is_unclear = is_text and compute.any(compute.match_substring_regex(array, _LIKE_MISSING)).as_py()
            if is_unclear or name in keys.spelled:
                return False
        arrays[name] = array
    pyarrow.parquet.write_table(
        pyarrow.table(arrays), path, compression="none", write_statistics=False, row_group_size=_ROWS_IN_GROUP
    )
    return True


def _write_with_polars(columns: Columns, path: Path, keys: Keys) -> bool:
    import polars

    written = {}
    for name, column in columns.items():
        if column.dtype in (polars.Categorical, polars.Enum, polars.Null):
            column = column.cast(polars.String)
        if column.dtype.is_float():
            column = column.cast(polars.Float64).fill_nan(None)
        if column.dtype in (polars.Object, polars.Int128):
            return False
        is_plain = column.dtype in (polars.String, polars.Boolean, polars.Float64, polars.Date)
        if name in keys.compared and not (is_plain or column.dtype.is_integer()):
            return False
        if name in keys.compared and column.null_count():
            is_unclear = column.dtype == polars.String and column.str.contains(_LIKE_MISSING).any()
            if is_unclear or name in keys.spelled:
                return False
        written[name] = column
    polars.DataFrame(written).write_parquet(
        path, compression="uncompressed", statistics=False, row_group_size=_ROWS_IN_GROUP
    )
    return True


def write_parquet(columns: Columns, path: Path, keys: Keys = _NO_KEYS) -> bool:
    """Returns False if no library is installed for it, or if a value or a key would change."""
    is_polars = all(is_from("polars", column) for column in columns.values())
    try:
        return (_write_with_polars if is_polars else _write_with_arrow)(columns, path, keys)
    except (ImportError, NotImplementedError, OverflowError, TypeError, ValueError):
        return False
