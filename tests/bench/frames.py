"""Times Folds and split_frame beside scikit-learn's GroupKFold, on a million rows of 22 columns.

deno task bundle && .venv/bin/python tests/bench/frames.py
"""

import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy
import pandas
from sklearn.model_selection import GroupKFold

CHECKOUT = Path(__file__).resolve().parents[2]
ROWS = 1_000_000


def best_of_three(call: Callable[[], object]) -> float:
    seconds = []
    for _ in range(3):
        started = time.perf_counter()
        call()
        seconds.append(time.perf_counter() - started)
    return min(seconds)


def compare(title: str, frame: pandas.DataFrame) -> None:
    import ttv

    calls = {
        "GroupKFold": lambda: list(GroupKFold(5).split(frame, groups=frame["patient"])),
        "Folds": lambda: list(ttv.Folds(5, group="patient").split(frame)),
        "split_frame": lambda: ttv.split_frame(frame, prop="80/20", group="patient", seed=1),
    }
    seconds = {name: best_of_three(call) for name, call in calls.items()}
    for name, taken in seconds.items():
        print(f"{title:14}{name:13}{taken:6.2f} s{taken / seconds['GroupKFold']:6.1f}x")


def main() -> None:
    random = numpy.random.default_rng(0)
    frame = pandas.DataFrame(random.normal(size=(ROWS, 20))).add_prefix("x")
    frame["patient"] = random.integers(0, 50_000, ROWS)
    frame["label"] = random.integers(0, 2, ROWS)
    with TemporaryDirectory() as folder:
        shutil.copytree(CHECKOUT / "python/ttv", Path(folder, "ttv"))
        shutil.copy(CHECKOUT / "dist/ttv.js", Path(folder, "ttv"))
        sys.path.insert(0, folder)
        compare("integer keys", frame)
        compare("string keys", frame.assign(patient="p" + frame["patient"].astype(str)))


if __name__ == "__main__":
    main()
