"""Runs a command, and turns what it prints into a result, warnings or an exception."""

import json
import re
import subprocess
import sys
import warnings
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from ._flags import as_flags, words
from ._launcher import command_line, environment, signals_withheld, tied_to_this_process

_MESSAGE = re.compile(r"^(error|warning): (.*)(?:\nhint: (.*))?", re.MULTILINE)


class TtvError(Exception):
    """A failure, with a `hint` at what to do if there is one."""

    def __init__(self, message: str, hint: str | None = None) -> None:
        super().__init__(message, hint)
        self.message = message
        self.hint = hint

    def __str__(self) -> str:
        return f"{self.message}\nhint: {self.hint}" if self.hint else self.message


class DataError(TtvError):
    """Bad data or an I/O failure."""


class UsageError(TtvError, ValueError):
    """Options that are wrong, or wrong together."""


class StoppedError(TtvError):
    """A signal ended the run."""


class TtvWarning(UserWarning):
    """What the command line prints as a warning."""


def _execute(arguments: list[str], is_tied: bool = False) -> subprocess.CompletedProcess[str]:
    command = command_line(arguments)
    with signals_withheld(has_terminal=False):
        child = subprocess.Popen(
            tied_to_this_process(command) if is_tied else command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=environment(),
            encoding="utf-8",
            errors="replace",
        )
    try:
        stdout, stderr = child.communicate()
    except BaseException:
        # SIGTERM lets the run remove its unfinished files. On Windows the console has sent it Ctrl-C.
        if sys.platform != "win32":
            child.terminate()
        child.communicate()
        raise
    return subprocess.CompletedProcess(arguments, child.returncode, stdout, stderr)


@cache
def _flags_of(command: str) -> set[str]:
    return set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", _execute(["help", command]).stdout, re.MULTILINE))


def warn(message: str) -> None:
    """Warns in the name of the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, TtvWarning, stacklevel=level)


def output_of(
    command: str, operands: Iterable[Any], keywords: Mapping[str, Any], is_tied: bool = False
) -> str:
    """What the command prints on stdout. A command that `is_tied` is stopped if this process dies."""
    flags = as_flags(keywords, lambda: _flags_of(command))
    paths = [word for operand in operands for word in words(operand)]
    run = _execute([command, *flags, "--", *paths], is_tied)
    message, hint = run.stderr.strip() or f"ttv ended with status {run.returncode}", None
    for level, text, advice in _MESSAGE.findall(run.stderr):
        if level == "warning":
            warn(f"{text}\nhint: {advice}" if advice else text)
        else:
            message, hint = text, advice or None
    # A check that finds something ends with 1, and has a result all the same.
    has_finding = (
        run.returncode == 1 and "--json" in flags and re.search(r'^  "ok": false', run.stdout, re.MULTILINE)
    )
    if run.returncode == 0 or has_finding:
        return run.stdout
    raise {1: DataError, 2: UsageError}.get(run.returncode, StoppedError)(message, hint)


def run(command: str, /, *operands: Any, **flags: Any) -> dict[str, Any]:
    """Runs any command that has `--json`, such as `merge`."""
    result: dict[str, Any] = json.loads(output_of(command, operands, {**flags, "json": True}))
    return result
