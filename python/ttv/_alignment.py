"""Finds the row of `Folds(data=...)` that belongs to each row of X. A wrong match would leak in silence."""

from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any, NoReturn

import numpy

from ._errors import UsageError, warn
from ._json_lines import plain
from ._tables import columns_of, index_of, is_table, row_count, take

_SAMPLED_ROWS = 500
_MATRIX_COLUMNS = 4
_HINT = "give X and data the same unique pandas index, or leave out data and pass the keys in X or as groups"


def _refuse(reason: str) -> NoReturn:
    raise UsageError(f"cannot tell which row of data belongs to each row of X: {reason}", _HINT)


def _warn_of_position() -> None:
    warn("the rows of data are matched with those of X by position, which leaks if X was reordered", _HINT)


def _cells(column: Any, rows: Any) -> list[Any]:
    return [plain(cell) for cell in take(column, rows)]


def _is_drawn_from(cells: list[Any], column: Any) -> bool:
    """A column that was scaled or encoded has other values, and says nothing about the order of the rows."""
    if not all(isinstance(cell, str | Real) for cell in cells):
        return False
    numbers = next(_numeric([column]), None)
    if numbers is not None:
        return all(isinstance(cell, Real) and (numbers == cell).any() for cell in set(cells))
    missing = set(cells)
    for cell in column:
        missing.discard(cell if isinstance(cell, str | int | float) else _scalar(cell))
        if not missing:
            return True
    return False


def _scalar(cell: Any) -> Any:
    value = plain(cell)
    return None if isinstance(value, list | dict) else value


def _named_columns(rows: Any) -> dict[str, Any]:
    if is_table(rows):
        return columns_of(rows)
    return {} if index_of(rows) is None or rows.name is None else {str(rows.name): rows}


def _shared_columns_agree(arguments: Sequence[Any], data: Any, positions: Any) -> bool | None:
    """Whether the columns that both have bear out these positions in data. None if they do not tell."""
    theirs = columns_of(data) if is_table(data) else {}
    sample = numpy.unique(
        numpy.linspace(0, len(positions) - 1, min(len(positions), _SAMPLED_ROWS), dtype=int)
    )
    agreeing = differing = 0
    for name, column in (item for argument in arguments for item in _named_columns(argument).items()):
        if name not in theirs:
            continue
        both = zip(_cells(column, sample), _cells(theirs[name], positions[sample]), strict=True)
        pairs = [pair for pair in both if None not in pair]
        cells = [own for own, _ in pairs]
        changed = sum(own != other for own, other in pairs)
        if not changed:
            agreeing += any(cell != cells[0] for cell in cells)
        elif _is_drawn_from(cells, theirs[name]):
            differing += 1
    # One column among many that agree may have been clipped or corrected.
    return agreeing > differing if agreeing or differing else None


def _numeric(columns: Any) -> Iterator[Any]:
    for column in columns:
        if isinstance(plain(next(iter(column), None)), Real):
            values = numpy.asarray(column)
            if values.dtype.kind in "iuf":
                yield values


def _matrix_agrees(matrix: Any, data: Any) -> bool | None:
    """Whether the first columns of a dense matrix that are also columns of data are in the same order there."""
    if not (isinstance(matrix, numpy.ndarray) and matrix.ndim == 2 and is_table(data)):
        return None
    theirs = [(values, numpy.nansum(values)) for values in _numeric(columns_of(data).values())]
    verdict = None
    for own in _numeric(numpy.asarray(matrix).T[:_MATRIX_COLUMNS]):
        total = numpy.nansum(own)
        alike = [values for values, other in theirs if numpy.isclose(total, other)]
        # Two columns with a few distinct values can have the same counts by chance.
        if not alike or len(numpy.unique(own[: _SAMPLED_ROWS * 20])) < 10:
            continue
        if any(numpy.array_equal(own, values, equal_nan=True) for values in alike):
            verdict = True
        elif any(numpy.array_equal(numpy.sort(own), numpy.sort(values), equal_nan=True) for values in alike):
            return False
    return verdict


def _counts_from_zero(index: Any) -> bool:
    return index.dtype.kind in "iu" and numpy.array_equal(index, numpy.arange(len(index)))


def _by_index(index: Any, arguments: Sequence[Any], data: Any) -> Any:
    in_order = numpy.arange(len(index))
    is_same = index.equals(data.index)
    if is_same:
        positions = in_order
    elif data.index.is_unique and index.nlevels == data.index.nlevels:
        positions = data.index.get_indexer(index)
    else:
        positions = numpy.full(len(index), -1)
    if (positions < 0).any():
        reason = (
            "the index of X has labels that data lacks" if data.index.is_unique else "data repeats a label"
        )
    else:
        agrees = _shared_columns_agree(arguments, data, positions)
        # An index of 0, 1, 2 may be new, and then its labels are not those of data.
        may_be_new = not is_same and _counts_from_zero(index) and not _counts_from_zero(data.index)
        if agrees is None and not may_be_new and _counts_from_zero(index):
            _warn_of_position()
        if agrees or agrees is None and not may_be_new:
            return None if is_same else positions
        reason = "the index of X may have been reset" if agrees is None else "rows with one label differ"
    if len(index) == len(data) and _shared_columns_agree(arguments, data, in_order):
        return None
    _refuse(reason)


def positions_in(data: Any, rows: int, arguments: Sequence[Any]) -> Any:
    """The position in data of each row of X, or None if they are in the same order.

    `rows` is the length of data, and `arguments` are X, y and groups. The first of those that has an index counts.
    """
    count = row_count(arguments[0])
    index = next((index for index in map(index_of, arguments) if index is not None), None)
    # The y of a matrix is often made anew, and an index of 0, 1, 2 then says nothing.
    if index is not None and index_of(arguments[0]) is None and _counts_from_zero(index) and count == rows:
        index = None
    if index is not None and index_of(data) is not None:
        return _by_index(index, arguments, data)
    if count != rows:
        raise UsageError(f"data has {rows} rows, but X has {count}", _HINT)
    verdicts = {
        _shared_columns_agree(arguments, data, numpy.arange(count)),
        _matrix_agrees(arguments[0], data),
    }
    if False in verdicts:
        _refuse("they hold the same values in different orders")
    if True not in verdicts:
        if index is not None and not index.is_monotonic_increasing:
            _refuse("the index of X is out of order, and data has none")
        _warn_of_position()
    return None
