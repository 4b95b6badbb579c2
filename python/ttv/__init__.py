"""Split data sets into train, test and validation sets, free of leaks.

Each function runs the command of its name, takes its flags as keywords, and returns what `--json` prints.
`ttv help split` lists the flags.
"""

from collections.abc import Mapping
from typing import Any

from ._assign import assignments, split_frame
from ._audit_folds import audit_folds
from ._errors import DataError, StoppedError, TtvError, TtvWarning, UsageError
from ._folds import Folds
from ._mend_frames import mend_frames
from ._operands import has_frame, run_on_tables
from ._result import Result, Splits
from ._run import run

__all__ = [
    "DataError",
    "Folds",
    "Result",
    "Splits",
    "StoppedError",
    "TtvError",
    "TtvWarning",
    "UsageError",
    "assignments",
    "audit",
    "audit_folds",
    "inspect",
    "mend",
    "mend_frames",
    "run",
    "split",
    "split_frame",
    "verify",
]


def inspect(*inputs: Any, **flags: Any) -> Result:
    """How files, folders or tables are read, their columns and rows, and the suspects among them."""
    return run_on_tables("inspect", inputs, flags)


def split(*inputs: Any, **flags: Any) -> Result:
    """Writes the splits of files or folders, and returns the manifest."""
    if has_frame(inputs) or any(isinstance(data, Mapping) for data in inputs):
        raise UsageError(
            "ttv.split takes paths, and not a table", "use ttv.split_frame(frame, ...) for a table"
        )
    return run("split", *inputs, **flags)


def verify(manifest: Any, /, **flags: Any) -> Result:
    """Checks files against their manifest. The result's "ok" is the verdict."""
    return run("verify", manifest, **flags)


def audit(*splits: Any, **flags: Any) -> Result:
    """Finds leaks between splits: a folder, a path or table for each, or a dictionary of those by name.

    With `split_column`, one table holds all splits. The result's "ok" is the verdict.
    """
    return run_on_tables("audit", splits, flags)


def mend(*splits: Any, **flags: Any) -> Result:
    """Writes the same splits less the rows that leak. It takes the paths that `audit` takes."""
    if has_frame(splits):
        raise UsageError(
            "ttv.mend takes paths, and not tables",
            'use ttv.mend_frames({"train": a, "test": b}, ...) for tables',
        )
    return run("mend", *splits, **flags)
