"""The progress of a long run, as one line on stderr that is redrawn in place."""

import sys
import time
from collections.abc import Mapping
from typing import Any

_SILENT_SECONDS = 1.0


def _is_watched() -> bool:
    """Whether stderr leads to a terminal or a notebook, and not to a log."""
    is_notebook = type(sys.stderr).__module__.startswith(("ipykernel", "marimo"))
    return is_notebook or hasattr(sys.stderr, "isatty") and sys.stderr.isatty()


class ProgressLine:
    def __init__(self) -> None:
        self._started = time.monotonic()
        self._width = 0

    def show(self, progress: Mapping[str, Any]) -> None:
        if time.monotonic() - self._started < _SILENT_SECONDS or not _is_watched():
            return
        total = progress.get("totalBytes")
        share = f" {min(progress['bytes'] / total, 1):.0%}," if total else ""
        line = f"ttv: {progress['phase']}{share} {progress['rows']:,} rows"
        self._width = max(self._width, len(line))
        print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
