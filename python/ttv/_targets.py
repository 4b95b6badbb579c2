"""Turns scikit-learn's `y` and `groups` into columns."""

from typing import Any

from ._tables import is_frame, is_from


def _label_lists(rows: int, row_numbers: Any, labels: Any) -> list[list[str]]:
    lists: list[list[str]] = [[] for _ in range(rows)]
    for row, label in sorted(zip(row_numbers.tolist(), labels.tolist(), strict=True)):
        lists[row].append(str(label))
    return lists


def _is_rectangle(values: Any) -> bool:
    is_nested = isinstance(values, list | tuple) and all(isinstance(row, list | tuple) for row in values)
    return is_nested and len(set(map(len, values))) == 1 and len(values[0]) > 1


def as_column(values: Any, is_multilabel: bool) -> Any:
    """A matrix of one column is that column. An indicator matrix becomes a list of labels for each row."""
    import numpy

    if is_from("scipy", values):
        if is_multilabel and values.ndim == 2:
            return _label_lists(values.shape[0], *values.nonzero())
        values = values.toarray()
    if not (is_frame(values) or getattr(values, "ndim", 1) == 2 or is_multilabel and _is_rectangle(values)):
        return values
    matrix = numpy.asarray(values)
    if matrix.shape[1] == 1:
        return matrix[:, 0]
    if is_multilabel and matrix.dtype.kind in "biufO" and ((matrix == 0) | (matrix == 1)).all():
        return _label_lists(len(matrix), *matrix.nonzero())
    return matrix.tolist()
