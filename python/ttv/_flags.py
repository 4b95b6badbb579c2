"""Spells keywords as flags. No flag is listed here, so the command line alone says which there are."""

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _text(value: Any) -> str:
    if isinstance(value, bytes | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, float):
        return format(Decimal(str(value)), "f")
    if isinstance(value, date):
        return value.isoformat()
    return ",".join(map(_text, value)) if _is_list(value) else str(value)


def words(value: Any) -> list[str]:
    """A word for each item of a list, and NAME=VALUE for each of a dictionary."""
    if isinstance(value, Mapping):
        return [f"{name}={word}" for name, item in value.items() for word in words(item)]
    return [_text(item) for item in value] if _is_list(value) else [_text(value)]


def as_flags(keywords: Mapping[str, Any], known: Callable[[], set[str]]) -> list[str]:
    """`known` gives the command's flags, and is called only for a boolean."""
    flags = []
    for keyword, value in keywords.items():
        name = keyword.rstrip("_").replace("_", "-")
        flag, opposite = f"--{name}", f"--no-{name}"
        if isinstance(value, bool):
            wanted = flag if value else opposite
            # `force=False` and `sync=True` have no flag, as they are the default.
            is_default = wanted not in known() and bool({flag, opposite} & known())
            flags += [] if is_default else [wanted]
        elif value is not None:
            flags += [f"{flag}={word}" for word in words(value)]
    return flags
