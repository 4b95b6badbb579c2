"""Run by tests/integration/python_test.ts against the installed wheel. The command line is the oracle."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
import time
import unittest
import warnings
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import datasets
import numpy
import pandas
import polars
import pyarrow.csv
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.model_selection import GridSearchCV, cross_validate

import ttv

CHECKOUT = Path(__file__).resolve().parents[2]


def command(line):
    done = subprocess.run([sys.executable, "-m", "ttv", *line.split()], capture_output=True, check=True)
    return done.stdout.decode()


class InScratchFolder(unittest.TestCase):
    def setUp(self):
        folder = TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        shutil.copy(CHECKOUT / "tests/data/data.csv", ".")
        self.frame = pandas.read_csv("data.csv")


class Functions(InScratchFolder):
    def test_keywords_are_flags(self):
        made = ttv.split(
            [Path("data.csv")],
            prop={"train": "rest", "test": 1e-1, "tiny": 1e-5},
            group=["user", "label"],
            seed=2**64 - 1,
            chunk_size=500,
            sync=False,
            force=False,
            header=True,
            level=None,
            output_prefix="a/",
        )
        flags = f"-p train=rest,test=0.1,tiny=0.00001 --group user,label -s {2**64 - 1} -c 500 --header"
        self.assertEqual(made, json.loads(command(f"split data.csv {flags} -o b/ --json")))

    def test_false_is_the_opposite_flag_where_there_is_one(self):
        self.assertEqual(ttv.inspect("data.csv")["rows"], 1000)
        self.assertEqual(ttv.inspect("data.csv", header=False)["rows"], 1001)
        with self.assertRaisesRegex(ttv.UsageError, "unknown option '--no-hedaer'"):
            ttv.inspect("data.csv", hedaer=False)

    def test_a_path_or_value_is_never_taken_for_a_flag(self):
        Path("data.csv").rename("--dry-run")
        ttv.split("--dry-run", prop=(0.8, 0.2), output_prefix="-q/x")
        self.assertTrue(ttv.verify("-q")["ok"])

    def test_a_finding_is_a_result(self):
        ttv.split("data.csv", prop="train=0.8,test=0.2", seed=1, output_prefix="out/")
        self.assertTrue(ttv.audit("out")["ok"])
        self.assertFalse(ttv.audit({"train": "out/train", "test": ["out/test"]}, group="user")["ok"])
        Path("out/test/data.test.csv").write_text("changed\n")
        self.assertFalse(ttv.verify("out", input=["data.csv"])["ok"])

    def test_items_are_named_by_a_dictionary(self):
        Path("chats.csv").write_text("id,text\n1,so who wrote the long poem\n2,it rains\n")
        Path("quiz.csv").write_text("question,answer\nWho wrote the long poem?,Nobody knows who did that\n")
        splits = {"train": "chats.csv", "quiz": "quiz.csv"}
        result = ttv.audit(splits, contains="text", items={"quiz": ["question", "answer"]})
        found = {benchmark["itemColumn"]: benchmark["found"] for benchmark in result["benchmarks"]}
        self.assertEqual(found, {"question": 1, "answer": 0})

    def test_an_audit_checks_a_gap_and_the_order_within_values(self):
        Path("a.csv").write_text("user,day\nu1,2024-01-05\nu2,2024-01-01\n")
        Path("b.csv").write_text("user,day\nu2,2024-01-03\n")
        splits = {"train": "a.csv", "test": "b.csv"}
        self.assertTrue(ttv.audit(splits, time="day", per="user", accept=["user"])["clean"])
        self.assertEqual(ttv.audit(splits, time="day", gap="2d")["leaks"][0]["rows"], [2, 1])

    def test_a_mend_is_clean(self):
        ttv.split("data.csv", prop="train=0.98,test=0.02", seed=1, output_prefix="out/")
        result = ttv.mend({"a": "out/train", "b": "out/test"}, from_="a", group="user", output="clean/")
        before, held = (pandas.read_csv(f"out/{name}/data.{name}.csv") for name in ("train", "test"))
        kept = before[~before.user.isin(held.user)]
        self.assertEqual(list(pandas.read_csv("clean/a/data.train.csv").id), list(kept.id))
        self.assertEqual(result["removed"][0]["rows"], len(before) - len(kept))
        self.assertTrue(ttv.verify("clean")["ok"])

    def test_a_failure_is_an_exception_with_the_hint(self):
        with self.assertRaises(ttv.UsageError) as caught:
            ttv.split("data.csv", prop="80/20", group="usr")
        self.assertRegex(caught.exception.hint, "user")
        with self.assertRaisesRegex(ttv.DataError, "missing.csv"):
            ttv.audit("data.csv", "missing.csv")

    def test_a_warning_points_at_the_caller(self):
        with self.assertWarnsRegex(ttv.TtvWarning, "-o - writes files named -\nhint: ") as caught:
            ttv.split("data.csv", prop="80/20", output_prefix="-")
        self.assertEqual(caught.filename, __file__)

    def test_an_interrupt_leaves_nothing(self):
        os.mkfifo("pipe")
        interrupted = threading.Event()

        def feed():
            with open("pipe", "w") as pipe:
                pipe.write("a,b\n" + "1,2\n" * 1_000_000)
                pipe.flush()
                while not Path("out").exists():
                    time.sleep(0.02)
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
                interrupted.wait()

        threading.Thread(target=feed, daemon=True).start()
        with self.assertRaises(KeyboardInterrupt):
            ttv.split("pipe", prop="80/20", output_prefix="out/x")
        interrupted.set()
        self.assertFalse(Path("out").exists())

    def test_the_examples_of_the_manual_run(self):
        page = (CHECKOUT / "docs/python.md").read_text().partition("## Ray")[0]
        examples = re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
        self.assertGreater(len(examples), 1)
        done = subprocess.run([sys.executable, "-c", "\n".join(examples)], check=True, stdout=subprocess.PIPE)
        outputs = re.findall(r"^```text\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
        self.assertGreater(len(outputs), 1)
        for output in outputs:
            self.assertIn(
                re.sub(r"in [\d.]+ s", "", output), re.sub(r"in [\d.]+ s", "", done.stdout.decode())
            )


class Assignments(InScratchFolder):
    def test_every_kind_of_table_is_split_like_its_file(self):
        tables = [
            "data.csv",
            pandas.read_csv("data.csv", parse_dates=["time"]).set_axis(range(1000, 0, -1)),
            polars.read_csv("data.csv", try_parse_dates=True),
            pyarrow.csv.read_csv("data.csv"),
            datasets.Dataset.from_pandas(self.frame),
            {name: column.to_numpy() for name, column in self.frame.items()},
        ]
        cases = {
            "--group user --stratify label": {"group": "user", "stratify": "label"},
            "--time time --gap 30d": {"time": "time", "gap": "30d"},
        }
        for line, flags in cases.items():
            printed = command(f"split data.csv -p 80/20 -s 1 {line} --assignments").splitlines()
            for table in tables:
                with self.subTest(flags=line, table=type(table)):
                    names = ttv.assignments(table, prop="80/20", seed=1, **flags)
                    self.assertEqual(names, [name or None for name in printed])

    def test_dates_and_lists_keep_their_meaning(self):
        days = numpy.array(["2020-01-01", "2024-01-01"], dtype="datetime64[ns]")
        cuts = {"train": date(2022, 1, 1), "test": "rest"}
        self.assertEqual(ttv.assignments({"day": days}, time="day", before=cuts), ["train", "test"])
        tags = [numpy.array(["a", f"t{row % 10}"]) for row in range(20)]
        names = ttv.assignments({"tags": tags}, multilabel="tags", folds=2, seed=1)
        self.assertTrue(all(names[row] != names[row + 10] for row in range(10)))

    def test_missing_values_of_every_kind_are_alike(self):
        cells = [None, float("nan"), pandas.NA, pandas.NaT, numpy.float32("nan"), "a\nb", "\ud800"] * 10
        with warnings.catch_warnings(action="ignore"):
            names = ttv.assignments({"key": cells}, group="key", folds=3, seed=1)
            plain = ttv.assignments({"key": ([None] * 5 + ["x", "y"]) * 10}, group="key", folds=3, seed=1)
        self.assertEqual(names, plain)

    def test_what_is_no_table_is_refused(self):
        for data in [numpy.zeros((3, 2)), self.frame[["id", "id"]], {"a": [1], "b": [1, 2]}]:
            self.assertRaises(ttv.UsageError, ttv.assignments, data, folds=2)


class Folds(InScratchFolder):
    def test_near_duplicates_stay_together(self):
        texts = [" ".join(f"w{row % 20}x{word}" for word in range(30)) + f" end{row}" for row in range(60)]
        cv = ttv.Folds(5, similar="text")
        folds = cross_validate(DummyClassifier(), texts, [0, 1] * 30, cv=cv, return_indices=True)["indices"]
        self.assertEqual(sorted(numpy.concatenate(folds["test"])), list(range(60)))
        for train, test in zip(folds["train"], folds["test"], strict=True):
            self.assertEqual((len(train), set(train % 20) & set(test % 20)), (48, set()))

    def test_keys_come_from_the_frame_the_arguments_or_other_data(self):
        matrix = CountVectorizer().fit_transform(self.frame.text)
        ways = [
            ttv.Folds(3, group="user", stratify="label").split(self.frame),
            ttv.Folds(3, group="groups", stratify="y").split(matrix, self.frame.label, self.frame.user),
            ttv.Folds(3, group="user", stratify="label", data="data.csv").split(matrix),
        ]
        names = command("split data.csv --folds 3 --group user --stratify label -s 42 --assignments").split()
        expected = [[row for row in range(1000) if names[row] == f"fold{fold}"] for fold in range(3)]
        for folds in ways:
            self.assertEqual([list(test) for _, test in folds], expected)

    def test_in_time_they_are_the_pairs_of_the_command(self):
        for flags in [{}, {"horizon": "1mo", "window": "3mo", "gap": "7d"}]:
            line = "".join(f" --{flag} {value}" for flag, value in flags.items())
            command(f"split data.csv --folds 3 --pairs --time time{line} -f -o out/")
            folds = list(ttv.Folds(3, time="time", **flags).split(self.frame))
            self.assertEqual(len(folds), 3)
            for fold, sides in enumerate(folds):
                for side, rows in zip(["train", "test"], sides, strict=True):
                    [path] = Path(f"out/fold{fold}-{side}").iterdir()
                    self.assertEqual(list(rows), list(pandas.read_csv(path).id))

    def test_a_search_can_clone_them(self):
        search = GridSearchCV(DummyClassifier(), {"strategy": ["prior"]}, cv=ttv.Folds(3, group="user"))
        self.assertEqual(clone(search).fit(self.frame, self.frame.label).n_splits_, 3)

    def test_nothing_is_ignored_in_silence(self):
        with self.assertRaisesRegex(ttv.UsageError, "no flag names them"):
            next(ttv.Folds(group="id").split(self.frame, groups=self.frame.user))
        with self.assertRaisesRegex(ttv.UsageError, "data has 1000 rows, but X has 10"):
            next(ttv.Folds(data="data.csv").split(self.frame[:10]))
