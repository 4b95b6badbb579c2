"""A result: a dictionary that prints as the command's summary, and shows its page in a notebook."""

from collections.abc import Mapping, Sequence
from typing import Any

_FRAME_STYLE = "width: 100%; height: 36em; border: 1px solid #8884; resize: vertical"


class Result(dict[str, Any]):
    """A dictionary with the `summary` that a terminal would show. `dict(result)` prints the entries."""

    def __init__(self, entries: Any = (), summary: str = "", pages: Sequence[str] = ()) -> None:
        super().__init__(entries)
        self.summary = summary
        self._pages = pages

    def __repr__(self) -> str:
        return self.summary or super().__repr__()

    def _repr_html_(self) -> str | None:
        from html import escape

        # A frame keeps the page's styles and the notebook's apart.
        frames = [
            f'<iframe sandbox title="ttv" style="{_FRAME_STYLE}" srcdoc="{escape(page)}"></iframe>'
            for page in self._pages
        ]
        return "\n".join(frames) or None


class Splits(Result):
    """Tables by the name of their split. `report` is what the command's `--json` would print."""

    def __init__(self, tables: Mapping[str, Any], report: Result) -> None:
        super().__init__(tables, report.summary, report._pages)
        self.report = report
