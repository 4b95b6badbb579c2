"""A split on the nodes of a Ray cluster, which must share a file system and have this package."""

import os
import time
import warnings
from typing import Any

import ray

from ._errors import DataError, StoppedError, TtvError, warn
from ._flags import words
from ._run import outcome_of, run

_ATTEMPTS = 4
# The ttv of a lost attempt holds its lock until it has cleaned up, or outside Linux until it has finished.
_SECONDS_FOR_LOCK = 600
_LOCKED = "another ttv run is writing"
# These decide each row alone, so their parts need no plan.
_WITHOUT_PLAN = ("hash", "hash_row", "before")
_OF_EVERY_COMMAND = ("threads", "memory", "temp_dir")

_Step = tuple[str, list[str], dict[str, Any]]


def _result_once_unlocked(step: _Step, patience: float) -> dict[str, Any]:
    command, operands, flags = step
    deadline = time.monotonic() + patience
    while True:
        try:
            return dict(outcome_of(command, operands, {**flags, "json": True}, is_tied=True).result())
        except DataError as error:
            if not error.message.startswith(_LOCKED) or time.monotonic() >= deadline:
                raise
        time.sleep(1)


def _attempt(step: _Step, patience: float) -> tuple[dict[str, Any], list[str]]:
    """Waits up to `patience` seconds for another run to release the step's files."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = _result_once_unlocked(step, patience)
    return result, [str(warning.message) for warning in caught]


def _run_all(steps: list[_Step], cpus: int, warned: set[str]) -> list[dict[str, Any]]:
    """Runs a task for each step. One that is killed, or loses its node, starts again."""
    task = ray.remote(num_cpus=cpus, max_retries=0, scheduling_strategy="SPREAD")(_attempt)
    running = {task.remote(step, 0): (index, 1) for index, step in enumerate(steps)}
    results = {}
    try:
        while running:
            [done], _ = ray.wait(list(running))
            index, attempt = running.pop(done)
            try:
                results[index], messages = ray.get(done)
            except ray.exceptions.RayError as failure:
                cause = getattr(failure, "cause", None)
                if isinstance(cause, TtvError) and not isinstance(cause, StoppedError):
                    raise cause from None
                if attempt == _ATTEMPTS:
                    raise
                command, operands, flags = steps[index]
                # The lost attempt may have finished its files.
                again = (command, operands, {**flags, "force": True})
                running[task.remote(again, _SECONDS_FOR_LOCK)] = (index, attempt + 1)
                continue
            for message in messages:
                if message not in warned:
                    warned.add(message)
                    warn(message)
    finally:
        for unfinished in running:
            ray.cancel(unfinished)
    return [results[index] for index in range(len(steps))]


def split(
    *inputs: Any, output_prefix: Any, parts: int | None = None, threads: int = 1, **flags: Any
) -> dict[str, Any]:
    """As `ttv.split`, in `parts` tasks of `threads` cores each. By default they take all the cluster's cores."""
    if not ray.is_initialized():
        ray.init()
    count = parts or max(1, int(ray.cluster_resources()["CPU"]) // threads)
    # The tasks have another working folder.
    paths = [os.path.join(os.getcwd(), path) for operand in inputs for path in words(operand)]
    prefix = os.path.join(os.getcwd(), *words(output_prefix))
    flags = {**flags, "threads": threads, "output_prefix": prefix}
    warned: set[str] = set()

    def in_parts(**more: Any) -> list[dict[str, Any]]:
        steps = [("split", paths, {**flags, **more, "part": f"{i}/{count}"}) for i in range(count)]
        return _run_all(steps, threads, warned)

    plan = None
    if not any(flags.get(name) for name in _WITHOUT_PLAN):
        surveys = [survey["path"] for survey in in_parts(survey=True)]
        limits = {name: flags.get(name) for name in _OF_EVERY_COMMAND}
        plan = _run_all([("plan", surveys, limits)], threads, warned)[0]["path"]
    stem = os.path.join(os.path.dirname(prefix), in_parts(plan=plan)[0]["output"]["stem"])
    manifests = [f"{stem}.part-{i:04}-of-{count:04}.ttv.json" for i in range(count)]
    return run("merge", *manifests, force=flags.get("force"), sync=flags.get("sync"))
