"""Split data sets into train, test and validation sets, free of leaks.

Each function runs the command of its name, takes its flags as keywords, and returns what `--json` prints.
`ttv help split` lists the flags.
"""

from typing import Any

from ._run import DataError, StoppedError, TtvError, TtvWarning, UsageError, run
from ._tables import Folds, assignments

__all__ = [
    "DataError",
    "Folds",
    "StoppedError",
    "TtvError",
    "TtvWarning",
    "UsageError",
    "assignments",
    "audit",
    "inspect",
    "mend",
    "run",
    "split",
    "verify",
]


def inspect(*inputs: Any, **flags: Any) -> dict[str, Any]:
    """How files or folders are read, their columns and rows, and the suspects among them."""
    return run("inspect", *inputs, **flags)


def split(*inputs: Any, **flags: Any) -> dict[str, Any]:
    """Writes the splits of files or folders, and returns the manifest."""
    return run("split", *inputs, **flags)


def verify(manifest: Any, /, **flags: Any) -> dict[str, Any]:
    """Checks files against their manifest. The result's "ok" is the verdict."""
    return run("verify", manifest, **flags)


def audit(*splits: Any, **flags: Any) -> dict[str, Any]:
    """Finds leaks between splits: a folder, a path for each, paths by name, or a table with `split_column`.

    The result's "ok" is the verdict.
    """
    return run("audit", *splits, **flags)


def mend(*splits: Any, **flags: Any) -> dict[str, Any]:
    """Writes the same splits less the rows that leak. It takes what `audit` takes."""
    return run("mend", *splits, **flags)
