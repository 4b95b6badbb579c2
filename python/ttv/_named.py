"""Which columns the flags may name. The command resolves the names; this only rules out those that it cannot need."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ._flags import flag_of, words
from ._run import flags_of

_WORD_START = r"(?:^|[,=+])\s*"


def column_words(command: str, flags: Mapping[str, Any]) -> dict[str, list[str]]:
    """The values of those flags whose placeholder, such as "cols" or "name=col:regex", stands for columns."""
    placeholders = flags_of(command)
    return {
        keyword: words(value)
        for keyword, value in flags.items()
        if value is not None and "col" in placeholders.get(flag_of(keyword), "")
    }


def _mentions(word: str, name: str) -> bool:
    pattern = rf"(?<!\w){re.escape(name.strip().lower())}(?!\w)"
    return re.search(pattern, word.lower()) is not None


def mentioned(names: Iterable[str], values: Iterable[list[str]]) -> list[str]:
    given = [word for value in values for word in value]
    return [name for name in names if any(_mentions(word, name) for word in given)]


def are_all_known(names: Collection[str], named: Mapping[str, list[str]]) -> bool:
    """False if a column is named by its number or misspelt. The command must then see all of them."""
    given = [word for value in named.values() for word in value]
    numbers = {number for word in given for number in re.findall(rf"{_WORD_START}(\d+)(?!\w)", word)}
    extracts = [word.partition("=") for word in named.get("extract", [])]
    known = [*names, *(name for name, _, _ in extracts)]
    parts = [
        part for flag, value in named.items() if flag != "extract" for part in ",".join(value).split(",")
    ]
    sources = [source.partition(":")[0] for _, _, source in extracts]
    return numbers <= set(names) and all(mentioned(known, [[part]]) for part in parts + sources)
