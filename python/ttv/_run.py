"""Runs a command, and turns the events that it sends into a result, warnings or an exception."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from queue import Empty, SimpleQueue
from typing import IO, Any

from ._errors import DataError, StoppedError, UsageError, warn
from ._flags import as_flags, words
from ._launcher import command_line, environment, signals_withheld, tied_to_this_process
from ._progress import ProgressLine
from ._result import Result


class Outcome:
    """What a command printed on stdout, and the events that it sent on stderr (see src/cli/events.ts)."""

    def __init__(self, scratch: str | None) -> None:
        self.status = 0
        self.stdout = b""
        self.events: list[dict[str, Any]] = []
        self._scratch = scratch

    def _parse(self, text: bytes) -> Any:
        """The folder of temporary files is left out of every path, as it is gone before anyone reads of it."""
        decoded = text.decode(errors="replace")
        if self._scratch:
            decoded = decoded.replace(json.dumps(self._scratch + os.sep, ensure_ascii=False)[1:-1], "")
        return json.loads(decoded)

    def event_in(self, line: bytes) -> dict[str, Any]:
        """Any line that is no event comes from Deno itself, or is a stack trace."""
        if line.startswith(b'{"event":'):
            with suppress(ValueError):
                return dict(self._parse(line))
        return {"event": "text", "text": line.decode(errors="replace")}

    def sent(self, kind: str) -> list[dict[str, Any]]:
        return [event for event in self.events if event["event"] == kind]

    def result(self) -> Result:
        summary = self.sent("summary")[-1]
        document = summary["document"] if "document" in summary else self._parse(self.stdout)
        return Result(document, summary["text"], [page["html"] for page in self.sent("page")])


def _lines_of(pipe: IO[bytes]) -> Iterator[bytes]:
    """Reads on another thread. Once Polars has installed its handler, Ctrl-C no longer interrupts a blocking read."""
    lines: SimpleQueue[bytes | None] = SimpleQueue()

    def read() -> None:
        try:
            # The pipe is closed under this thread when a run is interrupted.
            with suppress(ValueError):
                for line in pipe:
                    lines.put(line)
        finally:
            lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    while True:
        with suppress(Empty):
            line = lines.get(timeout=0.1)
            if line is None:
                return
            yield line


def _execute(arguments: list[str], is_tied: bool = False, scratch: str | None = None) -> Outcome:
    command = command_line(arguments)
    with signals_withheld(has_terminal=False):
        child = subprocess.Popen(
            tied_to_this_process(command) if is_tied else command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={**environment(), "TTV_EVENTS": "1"},
        )
    stdout, stderr = child.stdout, child.stderr
    assert stdout and stderr
    outcome, progress = Outcome(scratch), ProgressLine()

    def read_stdout() -> None:
        outcome.stdout = stdout.read()

    reader = threading.Thread(target=read_stdout, daemon=True)
    with child:
        try:
            reader.start()
            for event in map(outcome.event_in, _lines_of(stderr)):
                if event["event"] == "progress":
                    progress.show(event)
                else:
                    outcome.events.append(event)
            reader.join()
        except BaseException:
            # SIGTERM lets the run remove its unfinished files. On Windows the console has sent it Ctrl-C.
            if sys.platform != "win32":
                child.terminate()
            child.wait()
            raise
        finally:
            progress.clear()
    outcome.status = child.returncode
    return outcome


@cache
def flags_of(command: str) -> dict[str, str]:
    """Each flag of a command, and the placeholder of its value, such as "cols"."""
    sent = _execute([command, "--help"]).sent("flags")
    return dict(sent[0]["flags"]) if sent else {}


def outcome_of(
    command: str,
    operands: Iterable[Any],
    keywords: Mapping[str, Any],
    is_tied: bool = False,
    scratch: str | None = None,
) -> Outcome:
    """A command that `is_tied` is stopped if this process dies. `scratch` is a folder of temporary inputs."""
    flags = as_flags(keywords, lambda: set(flags_of(command)))
    paths = [word for operand in operands for word in words(operand)]
    outcome = _execute([command, *flags, "--", *paths], is_tied, scratch)
    for warning in outcome.sent("warning"):
        warn(warning["message"], warning.get("hint"))
    errors = outcome.sent("error")
    if outcome.status == 0 or outcome.status == 1 and outcome.sent("finding") and not errors:
        return outcome
    text = "".join(line["text"] for line in outcome.sent("text")).strip()
    error = errors[-1] if errors else {"message": text or f"ttv ended with status {outcome.status}"}
    raise {1: DataError, 2: UsageError}.get(outcome.status, StoppedError)(error["message"], error.get("hint"))


def run(command: str, /, *operands: Any, **flags: Any) -> Result:
    """Runs any command that has `--json`, such as `merge`."""
    return outcome_of(command, operands, {**flags, "json": True}).result()
