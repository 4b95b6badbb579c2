"""Writes columns as JSON Lines, which needs no library and can hold any mixture of values."""

import json
import sys
from datetime import date
from pathlib import Path
from typing import Any

from ._tables import Columns


def plain(value: Any) -> Any:
    """A cell as JSON can hold it. Every kind of missing value becomes null."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, list | tuple | set | frozenset):
        return [plain(item) for item in (value if isinstance(value, list | tuple) else sorted(value))]
    if isinstance(value, dict):
        return {str(name): plain(item) for name, item in value.items()}
    if hasattr(value, "as_py"):
        return plain(value.as_py())
    # Polars gives a list as a Series, whose text leaves out most items.
    if hasattr(value, "to_list"):
        return plain(value.to_list())
    if str(value) in ("nan", "NaT", "<NA>"):
        return None
    if isinstance(value, float):
        return value if abs(value) <= sys.float_info.max else str(value)
    if isinstance(value, date):
        return value.isoformat()
    # NumPy's times would become bare numbers.
    is_numpy = hasattr(value, "tolist") and getattr(getattr(value, "dtype", None), "kind", "") != "M"
    return plain(value.tolist()) if is_numpy else str(value)


def write_json_lines(columns: Columns, path: Path) -> None:
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
        for row in zip(*columns.values(), strict=True):
            cells = dict(zip(columns, map(plain, row), strict=True))
            file.write(json.dumps(cells, ensure_ascii=False) + "\n")
