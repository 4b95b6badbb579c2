"""The tables of pandas, Polars, Arrow and Hugging Face, and dictionaries of columns, behind one set of functions."""

import os
from collections.abc import Mapping
from typing import Any

from ._errors import UsageError

Columns = dict[str, Any]


def is_from(library: str, value: Any) -> bool:
    """Whether a value's class, or one of its bases, belongs to a library. This imports nothing."""
    return any(kind.__module__.partition(".")[0] == library for kind in type(value).__mro__)


def is_paths(data: Any) -> bool:
    items = data if isinstance(data, list | tuple) else [data]
    return all(isinstance(item, str | os.PathLike) for item in items)


def is_frame(data: Any) -> bool:
    """Whether this is the table of some library. A dictionary is not, as it may hold columns or splits."""
    return not isinstance(data, Mapping) and (hasattr(type(data), "column_names") or hasattr(data, "columns"))


def is_table(data: Any) -> bool:
    return isinstance(data, Mapping) or is_frame(data)


def row_count(rows: Any) -> int:
    if isinstance(rows, Mapping):
        return row_count(next(iter(rows.values()), ()))
    return int(rows.shape[0]) if hasattr(rows, "shape") else len(rows)


def check_lengths(columns: Columns) -> None:
    if len({row_count(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {row_count(column)}" for name, column in columns.items())
        raise UsageError(f"the columns differ in their number of rows: {lengths}")


def columns_of(table: Any) -> Columns:
    """A table's columns by name. No cell is copied."""
    if not is_table(table):
        raise UsageError(f"a {type(table).__name__} is no table", "give a table with named columns")
    if not hasattr(table, "__len__"):
        raise UsageError(f"a {type(table).__name__} is not in memory", "collect it first, or give its files")
    if isinstance(table, Mapping):
        if any(is_frame(column) or isinstance(column, str | os.PathLike) for column in table.values()):
            raise UsageError("the dictionary holds tables or paths, and not columns", "give one table")
        names = list(table)
    else:
        names = table.column_names if hasattr(type(table), "column_names") else table.columns
    if len(set(map(str, names))) < len(names):
        raise UsageError("the table has several columns of one name", "rename or drop all but one")
    columns = {str(name): table[name] for name in names}
    if isinstance(table, Mapping):
        check_lengths(columns)
    return columns


def index_of(rows: Any) -> Any:
    """The index of a DataFrame or Series of pandas, or None."""
    return getattr(rows, "index", None) if is_from("pandas", rows) else None


def levels_of(table: Any, with_unnamed: bool) -> Columns:
    """The levels of an index, named as `reset_index` would name them."""
    index = index_of(table)
    levels = {}
    for number, name in enumerate([] if index is None else index.names):
        if name is not None or with_unnamed:
            default = "index" if index.nlevels == 1 else f"level_{number}"
            levels[default if name is None else str(name)] = index.get_level_values(number)
    return levels


def take(rows: Any, positions: Any) -> Any:
    """The rows at these positions of a table or a column, in its own type and with its index."""
    if isinstance(rows, Mapping):
        return {name: take(column, positions) for name, column in rows.items()}
    if is_from("pyarrow", rows):
        return rows.take(positions) if len(positions) else rows.slice(0, 0)
    if is_from("pandas", rows):
        return rows.take(positions)
    if is_from("datasets", rows) and is_frame(rows):
        return rows.select(positions)
    if is_from("polars", rows) or is_from("numpy", rows):
        return rows[positions] if len(positions) else rows[:0]
    if is_frame(rows):
        raise UsageError(f"cannot take rows from a {type(rows).__name__}", "use ttv.assignments")
    return [rows[int(position)] for position in positions]
