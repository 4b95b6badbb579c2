"""Takes the leaking rows out of tables in memory."""

import json
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ._errors import DataError, UsageError
from ._operands import run_on_tables
from ._result import Result, Splits
from ._tables import is_table, row_count, take


def mend_frames(frames: Mapping[str, Any], /, **flags: Any) -> Splits:
    """Returns the same tables without the rows that leak, as in `mend_frames({"train": a, "test": b})`.

    The keywords are the flags of `ttv mend`. The rows keep their order and their index.
    """
    if not isinstance(frames, Mapping) or not all(map(is_table, frames.values())):
        raise UsageError(
            "mend_frames takes a dictionary with a table for each split", "for files, use ttv.mend"
        )
    for keyword in ("output", "split_column", "part"):
        if flags.get(keyword) is not None:
            raise UsageError(f"mend_frames cannot go with {keyword}", "for files, use ttv.mend")
    removed: dict[str, set[int]] = {str(name): set() for name in frames}
    if len(removed) < max(len(frames), 2) or any(not name or "=" in name for name in removed):
        raise UsageError('mend_frames needs two or more splits, with different names that have no "="')
    with TemporaryDirectory(prefix="ttv-", dir=flags.get("temp_dir")) as folder:
        listed = Path(flags.get("list") or Path(folder, "removed.jsonl"))
        report = run_on_tables("mend", [frames], {**flags, "dry_run": True, "list": listed})
        with listed.open("rb") as matches:
            for match in map(json.loads, matches):
                removed[match["split"]].add(match["line"] - 1)
    counts = {split["name"]: split["rows"] for split in report["manifest"]["splits"]}
    tables = {}
    for name, frame in frames.items():
        gone = removed[str(name)]
        kept = [row for row in range(row_count(frame)) if row not in gone]
        if len(kept) != counts[str(name)]:
            raise DataError(f"{name} should keep {counts[str(name)]} rows, but {len(kept)} are left")
        tables[name] = take(frame, kept)
    # The command only listed the rows, but they are gone from the tables.
    summary, *pages = (text.replace("Would remove", "Removed") for text in (report.summary, *report._pages))
    return Splits(tables, Result(report, summary.removeprefix("Dry run: "), pages))
