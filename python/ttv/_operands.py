"""Runs a command whose operands may be tables, which go through temporary files."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ._flags import words
from ._json_lines import write_json_lines
from ._named import column_words, mentioned
from ._parquet import write_parquet
from ._result import Result
from ._run import outcome_of, run
from ._tables import Columns, columns_of, is_frame, is_table, levels_of

# The name of a split, if it has one, and a table or a path.
_Operand = tuple[str | None, Any]


def has_frame(operand: Any) -> bool:
    if isinstance(operand, Mapping):
        return any(map(has_frame, operand.values()))
    return any(map(has_frame, operand)) if isinstance(operand, list | tuple) else is_frame(operand)


def _flattened(operand: Any, name: str | None, takes_names: bool) -> list[_Operand]:
    if isinstance(operand, Mapping) and name is None and (takes_names or has_frame(operand)):
        named = [one for key, item in operand.items() for one in _flattened(item, str(key), False)]
        return named if takes_names else [(None, item) for _, item in named]
    if isinstance(operand, list | tuple):
        return [one for item in operand for one in _flattened(item, name, takes_names)]
    return [(name, operand)] if is_table(operand) else [(name, word) for word in words(operand)]


def _all_columns(table: Any, command: str, flags: Mapping[str, Any]) -> Columns:
    """A level of the index counts as a column if it has a name, or if a flag calls it "index" or "level_0"."""
    columns, levels = columns_of(table), levels_of(table, with_unnamed=True)
    asked = mentioned(levels, column_words(command, flags).values()) if levels else []
    names = [*levels_of(table, with_unnamed=False), *asked]
    return {**columns, **{name: levels[name] for name in names if name not in columns}}


def _is_parquet(path: str) -> bool:
    suffixes = (".parquet", ".pq", ".parq")
    if os.path.isdir(path):
        return any(name.lower().endswith(suffixes) for _, _, names in os.walk(path) for name in names)
    return path.lower().endswith(suffixes)


def _stems(names: Sequence[str | None]) -> list[str]:
    """Names for the tables' files, which differ on any disk."""
    stems = [re.sub(r"[^\w-]", "_", name or "table")[:50] for name in names]
    if len({stem.lower() for stem in stems}) == len(stems):
        return stems
    return [
        f"{stem}{number}" if stem == "table" else f"{number}-{stem}" for number, stem in enumerate(stems, 1)
    ]


def _write_all(tables: list[Columns], stems: list[Path], may_be_parquet: bool) -> list[Path]:
    """All get the same format, as Parquet cannot be compared with text."""
    paths = [stem.with_suffix(".parquet") for stem in stems]
    if may_be_parquet and all(map(write_parquet, tables, paths)):
        return paths
    paths = [stem.with_suffix(".jsonl") for stem in stems]
    for columns, path in zip(tables, paths, strict=True):
        write_json_lines(columns, path)
    return paths


def run_on_tables(command: str, given: Sequence[Any], flags: Mapping[str, Any]) -> Result:
    """For `audit` and `mend` a dictionary names splits. Elsewhere, or with `split_column`, it holds columns."""
    takes_names = command != "inspect" and flags.get("split_column") is None
    operands = _flattened(list(given), None, takes_names)
    tables = [(name, item) for name, item in operands if is_table(item)]
    if not tables:
        return run(command, *(item if name is None else {name: item} for name, item in operands), **flags)
    with TemporaryDirectory(prefix="ttv-", dir=flags.get("temp_dir")) as folder:
        files = _write_all(
            [_all_columns(table, command, flags) for _, table in tables],
            [Path(folder, stem) for stem in _stems([name for name, _ in tables])],
            all(_is_parquet(item) for _, item in operands if not is_table(item)),
        )
        unused = iter(files)
        paths = [(name, next(unused) if is_table(item) else item) for name, item in operands]
        written = [path if name is None else {name: path} for name, path in paths]
        return outcome_of(command, written, {**flags, "json": True}, scratch=str(Path(folder))).result()
