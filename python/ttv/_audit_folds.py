"""Audits the folds of any scikit-learn splitter."""

from collections.abc import Mapping
from typing import Any

from ._errors import UsageError
from ._folds import Folds
from ._operands import run_on_tables
from ._result import Result
from ._tables import columns_of, levels_of, row_count, take


def _values(given: Any, frame: Any) -> Any:
    """`y` or `groups`, which may be the name of a column or of a level of the index."""
    columns = {**levels_of(frame, with_unnamed=True), **columns_of(frame)}
    if not isinstance(given, str):
        return given
    if given not in columns:
        raise UsageError(f"the table has no column {given!r}", f"its columns are {', '.join(columns)}")
    return columns[given]


def audit_folds(cv: Any, frame: Any, /, y: Any = None, groups: Any = None, **flags: Any) -> Result:
    """Audits the training rows of each fold against its test rows. The keywords are the flags of `ttv audit`.

    `cv` is a splitter, or a list of pairs of positions. `y` and `groups` are for the splitter, and may be names
    of columns. The result has an audit for each of its "folds", and is "ok" or "clean" only if all of them are.
    """
    import numpy

    for keyword in ("html", "list", "split_column"):
        if flags.get(keyword) is not None:
            raise UsageError(f"audit_folds cannot go with {keyword}", "pass one fold's tables to ttv.audit")
    y, groups = _values(y, frame), _values(groups, frame)
    positions = numpy.arange(row_count(frame))
    if hasattr(cv, "get_n_splits"):
        # scikit-learn would take the columns of a dictionary for its rows.
        is_opaque = isinstance(frame, Mapping) and not isinstance(cv, Folds)
        cv = cv.split(positions if is_opaque else frame, y, groups)
    elif not hasattr(cv, "__iter__"):
        raise UsageError(f"{cv!r} is no splitter", "pass one such as KFold(5), or pairs of positions")
    audits = []
    for train, test in cv:
        sides = {"train": take(frame, positions[train]), "test": take(frame, positions[test])}
        audits.append(run_on_tables("audit", [sides], flags))
    if not audits:
        raise UsageError("there are no folds to audit", "a generator of folds can be used only once")
    verdicts = {verdict: all(audit[verdict] for audit in audits) for verdict in ("ok", "clean")}
    summary = "\n\n".join(f"Fold {fold}: {audit.summary}" for fold, audit in enumerate(audits))
    pages = [page for audit in audits for page in audit._pages]
    return Result({**verdicts, "folds": audits}, summary, pages)
