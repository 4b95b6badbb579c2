"""A splitter for scikit-learn."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ._assign import Assigned, assign, assign_columns, needed_columns
from ._errors import UsageError
from ._named import column_words
from ._tables import columns_of, index_of, is_from, is_table, levels_of, row_count, take
from ._targets import as_column

if TYPE_CHECKING:
    from numpy import intp
    from numpy.typing import NDArray

_OF_BACKTESTS = ("gap", "horizon", "window", "until")


def _table_of(samples: Any) -> Any:
    """What scikit-learn calls X. Of a matrix only the number of rows matters."""
    if is_table(samples):
        return samples
    if not is_from("scipy", samples) and isinstance(next(iter(samples), None), str):
        text = {str(getattr(samples, "name", None) or "text"): samples}
        return {**levels_of(samples, with_unnamed=False), **text}
    return {"row": range(row_count(samples))}


def _names_in(flags: dict[str, Any], *keywords: str) -> set[str]:
    """The columns that these flags name, or that any flag names."""
    values = [
        value for flag, value in column_words("split", flags).items() if flag in keywords or not keywords
    ]
    return {name for value in values for word in value for name in word.split(",")}


def _check_groups(groups: Any, train: Any, test: Any) -> None:
    import numpy

    keys = numpy.asarray(as_column(groups, is_multilabel=False)).astype(str)
    if numpy.isin(keys[test], keys[train]).any():
        raise UsageError(
            "groups were given, but no flag names them, and the folds divide some of them",
            'leave them out, or name them for a table, as in link=["user", "groups"] or per="groups"',
        )


class Folds:
    """Cross-validation folds, for scikit-learn's `cv=`. The keywords are the flags of `ttv split`.

    They name the columns of X, or of `data` if that is given. The rows of `data` are matched with those of X by
    their pandas index. A list of texts is the column "text", and scikit-learn's other two arguments are "y" and
    "groups". Groups stay together even if no flag names them. With `time`, a fold trains only on the past.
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

    def get_metadata_routing(self) -> Any:
        """Asks scikit-learn to route `groups` to `split`."""
        from sklearn.utils.metadata_routing import MetadataRequest

        request = MetadataRequest(owner=type(self).__name__)
        request.split.add_request(param="groups", alias=True)
        return request

    def _assign(self, flags: dict[str, Any], X: Any, y: Any, groups: Any) -> tuple[Assigned, bool]:
        """The rows' splits, and whether the groups had a part in them."""
        from ._alignment import positions_in

        table = _table_of(X) if self.data is None else self.data
        if not is_table(table):
            assigned = assign(table, flags)
            positions_in(table, len(assigned.lines), (X, y, groups))
            return assigned, False
        own = {*columns_of(table), *levels_of(table, with_unnamed=False)}
        named, labels = _names_in(flags), _names_in(flags, "multilabel")
        given = {name: values for name, values in {"y": y, "groups": groups}.items() if values is not None}
        for name in named & given.keys() & own:
            raise UsageError(f"{name} is both a column and an argument of split", "rename the column")
        more = {name: as_column(values, name in labels) for name, values in given.items() if name in named}
        uses_groups = "groups" in more
        if groups is not None and not uses_groups and flags.get("group") is flags.get("time") is None:
            name, uses_groups = "groups", True
            while name in own:
                name += "_"
            more[name] = as_column(groups, is_multilabel=False)
            flags = {**flags, "group": name}
        positions = None if self.data is None else positions_in(table, row_count(table), (X, y, groups))
        if positions is not None:
            stand_ins = dict.fromkeys(more, range(len(index_of(table))))
            table = take(needed_columns(table, flags, stand_ins), positions)
        return assign_columns(needed_columns(table, flags, more), flags), uses_groups

    def _sides(self) -> tuple[dict[str, Any], list[tuple[list[str], str]]]:
        """The flags for the sizes, and for each fold the splits that it trains on and the one that it tests on."""
        count = self.n_splits
        is_timed = self.flags.get("time") is not None
        if is_timed and any(self.flags.get(flag) is not None for flag in _OF_BACKTESTS):
            return {"folds": count, "pairs": True}, [
                ([f"fold{k}-train"], f"fold{k}-test") for k in range(count)
            ]
        names = [f"fold{k}" for k in range(count + is_timed)]
        if is_timed:
            return {"folds": count + 1}, [(names[:k], names[k]) for k in range(1, count + 1)]
        return {"folds": count}, [(names[:k] + names[k + 1 :], names[k]) for k in range(count)]

    def split(
        self, X: Any, y: Any = None, groups: Any = None
    ) -> Iterator[tuple["NDArray[intp]", "NDArray[intp]"]]:
        """The positions of the training rows and of the test rows, for each fold."""
        sizes, sides = self._sides()
        assigned, uses_groups = self._assign({**self.flags, **sizes}, X, y, groups)
        if len(assigned.lines) != row_count(X):
            raise UsageError(f"y or groups has {len(assigned.lines)} rows, but X has {row_count(X)}")
        filled = {split["name"] for split in assigned.report["splits"] if split["rows"]}
        for fold, (trained, tested) in enumerate(sides):
            if tested not in filled or filled.isdisjoint(trained):
                raise UsageError(
                    f"fold {fold} has no rows to {'train' if tested in filled else 'test'} on",
                    "ask for fewer folds or, with time, for a shorter gap",
                )
        for trained, tested in sides:
            train, test = assigned.rows_in(*trained), assigned.rows_in(tested)
            if groups is not None and not uses_groups:
                _check_groups(groups, train, test)
            yield train, test
