"""The split of each row, for data in files or in memory."""

import json
import os
import sys
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from ._flags import words
from ._run import UsageError, output_of

if TYPE_CHECKING:
    from numpy import intp
    from numpy.typing import NDArray


def _is_path(data: Any) -> bool:
    return isinstance(data, str | os.PathLike)


def _columns_of(table: Any) -> dict[str, Any] | None:
    """Those of a dictionary, or of a table of pandas, Polars, Arrow or Hugging Face."""
    names = table if isinstance(table, Mapping) else getattr(table, "column_names", None)
    names = getattr(table, "columns", None) if names is None else names
    if names is None:
        return None
    columns = {str(name): table[name] for name in names}
    if len(columns) < len(names):
        raise UsageError("the table has several columns of one name", "rename or drop all but one")
    return columns


def _plain(value: Any) -> Any:
    """A cell as JSON can hold it. Every kind of missing value becomes null."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, list | tuple | set | frozenset):
        return [_plain(item) for item in (value if isinstance(value, list | tuple) else sorted(value))]
    if isinstance(value, dict):
        return {str(name): _plain(item) for name, item in value.items()}
    if hasattr(value, "as_py"):
        return _plain(value.as_py())
    if str(value) in ("nan", "NaT", "<NA>"):
        return None
    if isinstance(value, float):
        return value if abs(value) <= sys.float_info.max else str(value)
    if isinstance(value, date):
        return value.isoformat()
    # NumPy's times would become bare numbers.
    is_numpy = hasattr(value, "tolist") and getattr(getattr(value, "dtype", None), "kind", "") != "M"
    return _plain(value.tolist()) if is_numpy else str(value)


def _write_rows(columns: dict[str, Any], path: Path) -> None:
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(column)}" for name, column in columns.items())
        raise UsageError(f"the columns differ in their number of rows: {lengths}")
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
        for row in zip(*columns.values(), strict=True):
            cells = dict(zip(columns, map(_plain, row), strict=True))
            file.write(json.dumps(cells, ensure_ascii=False) + "\n")


def assignments(data: Any, /, **flags: Any) -> list[str | None]:
    """The name of each row's split, in order, or None for a row that is left out. No split is written.

    `data` is a path, a list of paths, a DataFrame, or a dictionary of columns.
    """
    columns = _columns_of(data)
    if columns is not None:
        with TemporaryDirectory(prefix="ttv-", dir=flags.get("temp_dir")) as folder:
            path = Path(folder, "table.jsonl")
            _write_rows(columns, path)
            return assignments(path, **flags)
    if not (_is_path(data) or isinstance(data, list | tuple) and all(map(_is_path, data))):
        raise UsageError(
            f"cannot split a {type(data).__name__}", "give a path, or a table with named columns"
        )
    names = output_of("split", [data], {**flags, "assignments": True}).split("\n")[:-1]
    return [sys.intern(name) or None for name in names]


def _row_count(rows: Any) -> int:
    return int(rows.shape[0]) if hasattr(rows, "shape") else len(rows)


def _table_of(samples: Any) -> dict[str, Any]:
    """What scikit-learn calls X. Of a matrix only the number of rows matters."""
    columns = _columns_of(samples)
    if columns is not None:
        return columns
    if isinstance(next(iter(samples), None), str):
        return {str(getattr(samples, "name", None) or "text"): samples}
    return {"row": range(_row_count(samples))}


def _rows_in(split: str, lines: list[str | None]) -> "NDArray[intp]":
    import numpy

    holding = {line for line in set(lines) if line and split in line.split(",")}
    return numpy.flatnonzero([line in holding for line in lines])


class Folds:
    """Cross-validation folds, for scikit-learn's `cv=`. The keywords are the flags of `ttv split`.

    They name the columns of X, or of `data` if that is given: a table or a path, with a row for each of X.
    A list of texts is the column "text", and scikit-learn's other two arguments are "y" and "groups".
    With `time`, a fold trains only on the periods before its own.
    """

    def __init__(self, n_splits: int = 5, *, data: Any = None, seed: int = 42, **flags: Any) -> None:
        self.n_splits = n_splits
        self.data = data
        self.flags = {"seed": seed, **flags}

    def __repr__(self) -> str:
        flags = "".join(f", {name}={value!r}" for name, value in self.flags.items())
        return f"Folds({self.n_splits}{flags})"

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        return self.n_splits

    def _names(self, sizes: dict[str, Any], X: Any, y: Any, groups: Any) -> list[str | None]:
        flags = {**self.flags, **sizes}
        named = {name for value in flags.values() for word in words(value) for name in word.split(",")}
        if groups is not None and "groups" not in named:
            raise UsageError("groups were given, but no flag names them", 'pass group="groups" to Folds')
        columns = _table_of(X) if self.data is None else _columns_of(self.data)
        if columns is None:
            return assignments(self.data, **flags)
        given = {name: values for name, values in {"y": y, "groups": groups}.items() if values is not None}
        for name in named & given.keys() & columns.keys():
            raise UsageError(f"{name} is both a column and an argument of split", "rename the column")
        return assignments({**columns, **{name: given[name] for name in named & given.keys()}}, **flags)

    def split(
        self, X: Any, y: Any = None, groups: Any = None
    ) -> Iterator[tuple["NDArray[intp]", "NDArray[intp]"]]:
        """The positions of the training rows and of the test rows, for each fold."""
        import numpy

        is_timed = self.flags.get("time") is not None
        is_backtest = any(self.flags.get(flag) is not None for flag in ("horizon", "window", "until"))
        sizes = (
            {"folds": self.n_splits, "pairs": True} if is_backtest else {"folds": self.n_splits + is_timed}
        )
        names = self._names(sizes, X, y, groups)
        if len(names) != _row_count(X):
            raise UsageError(f"data has {len(names)} rows, but X has {_row_count(X)}")
        if is_backtest:
            for fold in range(self.n_splits):
                yield _rows_in(f"fold{fold}-train", names), _rows_in(f"fold{fold}-test", names)
            return
        shares = numpy.array([int(name.removeprefix("fold")) if name else -1 for name in names])
        for tested in range(is_timed, self.n_splits + is_timed):
            trains = shares < tested if is_timed else shares != tested
            yield numpy.flatnonzero(trains & (shares >= 0)), numpy.flatnonzero(shares == tested)
