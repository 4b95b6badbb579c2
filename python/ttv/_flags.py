"""Spells keywords as flags. No flag is listed here, so the command line alone says which there are."""

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import Any


def _is_list(value: Any) -> bool:
    return (
        isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) != 0
    )


def _native(value: Any) -> Any:
    """A scalar of NumPy as a value of Python's own."""
    if getattr(value, "ndim", None) != 0 or not hasattr(value, "dtype"):
        return value
    kind = value.dtype.kind
    if kind == "m":
        if value.dtype.name.endswith(("[M]", "[Y]")):
            return f"{value.astype('m8[M]').astype(int)}mo"
        return value.astype("m8[us]").item()
    # As a double, a float32 of 0.1 would gain digits, and a time in nanoseconds would become a bare number.
    return float(str(value)) if kind == "f" else str(value) if kind == "M" else value.item()


def _duration(value: timedelta) -> str:
    for unit, seconds in (("d", 86400), ("h", 3600), ("m", 60), ("s", 1)):
        count, rest = divmod(value, timedelta(seconds=seconds))
        if not rest:
            return f"{count}{unit}"
    return f"{_text(value / timedelta(milliseconds=1))}ms"


def _text(value: Any) -> str:
    value = _native(value)
    if isinstance(value, timedelta):
        return _duration(value)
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


def flag_of(keyword: str) -> str:
    return "--" + keyword.rstrip("_").replace("_", "-")


def as_flags(keywords: Mapping[str, Any], known: Callable[[], set[str]]) -> list[str]:
    """`known` gives the command's flags, and is called only for a boolean."""
    flags = []
    for keyword, value in keywords.items():
        flag, opposite = flag_of(keyword), flag_of(f"no_{keyword}")
        if isinstance(_native(value), bool):
            wanted = flag if value else opposite
            # `force=False` and `sync=True` have no flag, as they are the default.
            is_default = wanted not in known() and bool({flag, opposite} & known())
            flags += [] if is_default else [wanted]
        elif value is not None:
            flags += [f"{flag}={word}" for word in words(value)]
    return flags
