"""The exceptions and the warning of the package."""

import sys
import warnings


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


def warn(message: str, hint: str | None = None) -> None:
    """Warns in the name of the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(f"{message}\nhint: {hint}" if hint else message, TtvWarning, stacklevel=level)
