"""Starts the bundle under the Deno that pip installed beside it."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from deno import find_deno_bin

_BUNDLE = Path(__file__).with_name("ttv.js")
# With anything less than all permissions, Deno refuses /dev/shm and the network drives of Windows.
_FLAGS = ["--no-config", "--no-prompt", "--allow-all"]


def command_line(arguments: Sequence[str]) -> list[str]:
    return [find_deno_bin(), "run", *_FLAGS, str(_BUNDLE), *arguments]


def tied_to_this_process(command: list[str]) -> list[str]:
    """On Linux, the command is stopped if this process dies. Other systems have no such call."""
    if sys.platform != "linux":
        return command
    script = Path(__file__).with_name("_tied.py")
    return [sys.executable, "-I", "-S", str(script), str(os.getpid()), *command]


def environment() -> dict[str, str]:
    return {**os.environ, "DENO_NO_UPDATE_CHECK": "1", "DENO_NO_PACKAGE_JSON": "1"}


@contextmanager
def signals_withheld(has_terminal: bool) -> Iterator[None]:
    """A Deno that is started within this inherits the mask. It would not honour an ignored signal."""
    if sys.platform == "win32":
        yield
        return
    # Deno answers SIGUSR1 by opening a debugger. With no terminal, as under nohup, a hangup must not reach
    # a Deno that is still starting.
    withheld = {signal.SIGUSR1} if has_terminal else {signal.SIGUSR1, signal.SIGHUP}
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, withheld)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


def main() -> None:
    """The `ttv` command."""
    try:
        command = command_line(sys.argv[1:])
    except FileNotFoundError as error:
        sys.exit(f"error: cannot start Deno: {error} is missing\nhint: pip install --force-reinstall deno")
    if sys.platform == "win32":
        # The console sends Ctrl-C to the child too, which needs time to clean up.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command, env=environment()))
    with signals_withheld(has_terminal=any(map(os.isatty, (0, 1, 2)))):
        os.execve(command[0], command, environment())
