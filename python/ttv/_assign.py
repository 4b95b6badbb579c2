"""The split of each row, for data in files or in memory."""

import sys
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ._errors import DataError, UsageError
from ._json_lines import write_json_lines
from ._named import are_all_known, column_words, mentioned
from ._parquet import Keys, write_parquet
from ._result import Splits
from ._run import Outcome, outcome_of
from ._tables import Columns, check_lengths, columns_of, is_paths, is_table, levels_of, row_count, take

# These go by a row's text in JSON Lines, or by columns that only a manifest names.
_OF_ROW_TEXT = ("hash_row", "extend", "replay", "format", "csv", "compat")
_OF_KEY_TEXT = ("hash", "extract")
# These read a cell's value, so it does not matter that Parquet and JSON spell times and lists differently.
_OF_VALUES = ("time", "until", "similar", "kind", "multilabel")


class Assigned:
    """What `split --assignments` printed: a line for each row, with commas between the row's splits."""

    def __init__(self, outcome: Outcome) -> None:
        self.report = outcome.result()
        self.lines = outcome.stdout.decode().split("\n")[:-1]

    @cached_property
    def _numbered(self) -> tuple[list[str], Any]:
        """The distinct lines, and the number of each row's line among them."""
        import numpy

        numbers = {line: number for number, line in enumerate(set(self.lines))}
        return list(numbers), numpy.fromiter(map(numbers.__getitem__, self.lines), "u2", len(self.lines))

    def rows_in(self, *splits: str) -> Any:
        """The positions of the rows in any of these splits: an array, or a list if NumPy is not installed."""
        wanted = set(splits)
        try:
            import numpy
        except ImportError:
            return [row for row, line in enumerate(self.lines) if not wanted.isdisjoint(line.split(","))]
        distinct, numbers = self._numbered
        is_wanted = numpy.array([not wanted.isdisjoint(line.split(",")) for line in distinct], bool)
        return numpy.flatnonzero(is_wanted.take(numbers))


def _assign_paths(paths: Any, flags: Mapping[str, Any], scratch: str | None = None) -> Assigned:
    return Assigned(outcome_of("split", [paths], {**flags, "assignments": True}, scratch=scratch))


def needed_columns(table: Any, flags: Mapping[str, Any], more: Columns | None = None) -> Columns:
    """Those of a table, of its index and of `more` that a split with these flags may read."""
    named = column_words("split", flags)
    columns, levels = columns_of(table), levels_of(table, with_unnamed=True)
    # A level that differs from a column only in case must not take that column's place.
    taken = {name.strip().lower() for name in columns}
    free = [name for name in mentioned(levels, named.values()) if name.strip().lower() not in taken]
    exact = [
        name for name in levels if name not in columns and any(name in value for value in named.values())
    ]
    columns = {**columns, **{name: levels[name] for name in free + exact}, **(more or {})}
    check_lengths(columns)
    reads_rows = any(flags.get(flag) for flag in (*_OF_ROW_TEXT, "unique"))
    if not reads_rows and are_all_known(columns, named):
        columns = {name: columns[name] for name in mentioned(columns, named.values())}
    return columns or {"row": range(row_count(table))}


def assign_columns(columns: Columns, flags: Mapping[str, Any]) -> Assigned:
    named = column_words("split", flags)
    keys = Keys(
        compared=mentioned(columns, (value for flag, value in named.items() if flag not in _OF_VALUES)),
        spelled=mentioned(columns, (value for flag, value in named.items() if flag in _OF_KEY_TEXT)),
    )
    with TemporaryDirectory(prefix="ttv-", dir=flags.get("temp_dir")) as folder:
        path = Path(folder, "table.parquet")
        needs_text = any(flags.get(flag) for flag in _OF_ROW_TEXT)
        if needs_text or not write_parquet(columns, path, keys):
            path = path.with_suffix(".jsonl")
            write_json_lines(columns, path)
        assigned = _assign_paths(path, flags, str(path.parent))
    if len(assigned.lines) != row_count(columns):
        raise DataError(f"the table has {row_count(columns)} rows, but {len(assigned.lines)} were read")
    return assigned


def assign(data: Any, flags: Mapping[str, Any]) -> Assigned:
    if is_table(data):
        return assign_columns(needed_columns(data, flags), flags)
    if not is_paths(data):
        raise UsageError(
            f"cannot split a {type(data).__name__}", "give a path, or a table with named columns"
        )
    return _assign_paths(data, flags)


def assignments(data: Any, /, **flags: Any) -> list[str | None]:
    """The name of each row's split, in order, or None for a row that is left out. No split is written.

    `data` is a path, a list of paths, a DataFrame, or a dictionary of columns.
    """
    return [sys.intern(name) or None for name in assign(data, flags).lines]


def split_frame(frame: Any, /, **flags: Any) -> Splits:
    """Splits a table in memory, and returns a table of the same type for each split.

    The keywords are the flags of `ttv split`. The rows keep their order and their index.
    """
    if not is_table(frame):
        raise UsageError(
            f"split_frame takes a table, not a {type(frame).__name__}", "for files, use ttv.split"
        )
    assigned = assign(frame, flags)
    names = [split["name"] for split in assigned.report["splits"]]
    return Splits({name: take(frame, assigned.rows_in(name)) for name in names}, assigned.report)
