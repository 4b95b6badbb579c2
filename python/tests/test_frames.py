"""Tables in memory, results, and the example notebook. Run like test_package.py."""

import contextlib
import io
import json
import pickle
import subprocess
import sys
import tempfile
import unittest
import warnings
from datetime import timedelta
from pathlib import Path
from unittest import mock

import datasets
import numpy
import pandas
import polars
import pyarrow
import scipy.sparse
import sklearn
from sklearn.dummy import DummyClassifier
from sklearn.model_selection import GroupKFold, KFold, cross_validate

import ttv
from ttv import _assign, _flags, _progress

CHECKOUT = Path(__file__).resolve().parents[2]
DATA = CHECKOUT / "tests/data/data.csv"
FRAME = pandas.read_csv(DATA)
SHUFFLED = FRAME.sample(frac=1, random_state=0)
SHARES = {"train": 0.8, "test": 0.2}


def every_kind(frame):
    arrow = pyarrow.Table.from_pandas(frame, preserve_index=False)
    # A Dataset that was shuffled or filtered keeps its stored order, and a list of positions beside it.
    backwards = numpy.arange(len(frame))[::-1].copy()
    reordered = datasets.Dataset(arrow.take(backwards)).select(backwards)
    return [frame, polars.from_arrow(arrow), arrow, reordered, frame.to_dict("list")]


def ids(table):
    return [int(str(cell)) for cell in table["id"]]


class Tables(unittest.TestCase):
    def test_split_frame_returns_the_rows_of_the_assignments_in_the_callers_type(self):
        names = numpy.array(ttv.assignments(SHUFFLED, prop=SHARES, group="user", seed=1))
        for table in every_kind(SHUFFLED):
            with self.subTest(type(table)):
                splits = ttv.split_frame(table, prop=SHARES, group="user", seed=1)
                self.assertEqual(list(splits), ["train", "test"])
                for name, split in splits.items():
                    self.assertIs(type(split), type(table))
                    self.assertEqual(ids(split), ids(SHUFFLED[names == name]))
                    if table is SHUFFLED:
                        pandas.testing.assert_frame_equal(split, SHUFFLED[names == name])

    def test_mend_frames_removes_just_the_leaking_rows(self):
        train, test = SHUFFLED[:980], SHUFFLED[980:]
        kept = train[~train.user.isin(test.user)]
        for a, b in zip(every_kind(train), every_kind(test), strict=True):
            with self.subTest(type(a)):
                mended = ttv.mend_frames({"train": a, "test": b}, group="user", suspects=False)
                self.assertEqual((ids(mended["train"]), ids(mended["test"])), (ids(kept), ids(test)))
                self.assertIs(type(mended["train"]), type(a))
                if a is train:
                    pandas.testing.assert_frame_equal(mended["train"], kept)
                    self.assertRegex(str(mended), f"^Removed {980 - len(kept)} leaking rows")

    def test_a_column_of_mixed_types_can_be_mended(self):
        train = pandas.DataFrame({"key": [1, "a\nb", 2.5, "c"]}, index=list("wxyz"))
        mended = ttv.mend_frames({"train": train, "test": pandas.DataFrame({"key": ["c", "d"]})})
        self.assertEqual(list(mended["train"].index), list("wxy"))

    def test_inspect_finds_a_group_in_the_index_and_names_no_temporary_folder(self):
        found = ttv.inspect(FRAME.set_index("user"))
        self.assertEqual(found["rows"], 1000)
        self.assertIn("--group user", str(found))
        self.assertNotIn(tempfile.gettempdir(), json.dumps(found) + str(found) + found._repr_html_())

    def test_an_unnamed_index_hides_no_copy_from_an_audit(self):
        copies = polars.from_pandas(FRAME[490:600])
        result = ttv.audit({"train": SHUFFLED[SHUFFLED.id < 500], "test": copies}, suspects=False)
        self.assertEqual((result["ok"], result["leaks"][0]["rows"]), (False, [10, 10]))

    def test_levels_of_the_index_can_be_named(self):
        expected = ttv.assignments(DATA, folds=3, group="user", seed=1)
        named = FRAME.set_index(["id", "user"])
        self.assertEqual(ttv.assignments(named, folds=3, group="user", seed=1), expected)
        unnamed = named.rename_axis([None, None])
        self.assertEqual(ttv.assignments(unnamed, folds=3, group="level_1", seed=1), expected)

    def test_audit_folds_tells_a_leaky_splitter_from_an_honest_one(self):
        leaky = ttv.audit_folds(KFold(2), FRAME, group="user", suspects=False)
        shared = set(FRAME.user[:500]) & set(FRAME.user[500:])
        self.assertEqual([fold["leaks"][0]["distinct"] for fold in leaky["folds"]], [len(shared)] * 2)
        self.assertFalse(leaky["ok"])
        self.assertTrue(
            ttv.audit_folds(GroupKFold(2), FRAME, groups="user", group="user", suspects=False)["ok"]
        )
        self.assertRaisesRegex(ttv.UsageError, "no folds", ttv.audit_folds, [], FRAME)

    def test_split_and_mend_name_the_functions_for_tables(self):
        self.assertRaisesRegex(ttv.UsageError, "split_frame", ttv.split, FRAME, prop=SHARES)
        self.assertRaisesRegex(ttv.UsageError, "mend_frames", ttv.mend, {"train": FRAME, "test": FRAME})

    def test_only_the_named_columns_are_sent_and_as_parquet(self):
        with mock.patch.object(_assign, "write_parquet", wraps=_assign.write_parquet) as write:
            report = ttv.split_frame(
                FRAME, prop=SHARES, extract=r"n=User:(\d)", group="n", stratify="label"
            ).report
        self.assertEqual(list(write.call_args.args[0]), ["user", "label"])
        self.assertEqual(report["dialect"]["format"], "parquet")

    def test_a_misspelt_column_is_compared_with_all_columns(self):
        with self.assertRaisesRegex(ttv.UsageError, 'did you mean "user"'):
            ttv.split_frame(FRAME, prop=SHARES, group="usr")

    def test_missing_keys_are_split_as_in_json_lines(self):
        columns = {"text": [None, "", "null", *"abcdefg"] * 5, "number": [None, *range(9)] * 5}
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            path = Path(folder, "rows.jsonl")
            polars.DataFrame(columns).write_ndjson(path)
            for flags in [{"group": "text"}, {"hash": "number"}]:
                expected = ttv.assignments(path, folds=7, seed=1, **flags)
                for table in [columns, polars.DataFrame(columns)]:
                    self.assertEqual(ttv.assignments(table, folds=7, seed=1, **flags), expected)

    def test_the_lists_of_polars_are_read_whole(self):
        columns = {"tokens": [[0] * 20 + [row % 10] + [0] * 20 for row in range(20)]}
        expected = ttv.assignments(columns, folds=2, group="tokens", seed=1)
        self.assertEqual(
            ttv.assignments(polars.DataFrame(columns), folds=2, group="tokens", seed=1), expected
        )

    def test_the_package_needs_no_library_of_tables(self):
        script = (
            "import sys; sys.modules.update(dict.fromkeys(['numpy', 'pyarrow', 'pandas', 'polars'])); import ttv;"
            "print(dict(ttv.split_frame({'a': [1, 2, 3]}, rows='x=2,y=rest', sequential=True)))"
        )
        printed = subprocess.check_output([sys.executable, "-c", script], text=True)
        self.assertEqual(printed, "{'x': {'a': [1, 2]}, 'y': {'a': [3]}}\n")


class Results(unittest.TestCase):
    def test_a_result_is_a_dictionary_that_prints_as_the_command_does(self):
        result = pickle.loads(pickle.dumps(ttv.inspect(DATA, quiet=True)))
        line = [sys.executable, "-m", "ttv", "inspect", DATA]
        self.assertEqual(f"{result}\n", subprocess.check_output(line, encoding="utf-8"))
        self.assertEqual(json.loads(json.dumps(result)), result)
        self.assertRegex(result._repr_html_(), '^<iframe sandbox [^>]* srcdoc="&lt;!doctype html')

    def test_a_long_run_shows_progress_on_a_terminal_and_not_in_a_log(self):
        for is_terminal in (True, False):
            screen = io.StringIO()
            screen.isatty = lambda answer=is_terminal: answer
            with contextlib.redirect_stderr(screen), mock.patch.object(_progress, "_SILENT_SECONDS", 0):
                ttv.assignments(DATA, folds=2)
            self.assertRegex(
                screen.getvalue(), r"^\rttv: \w+ \d+%, [\d,]+ rows.*\r$" if is_terminal else "^$"
            )

    def test_values_of_numpy_and_durations_are_spelled_as_flags(self):
        values = {
            "7": numpy.int64(7),
            "0.00001": numpy.float32(1e-5),
            "0.5": numpy.array(0.5),
            "2024-01-31": numpy.datetime64("2024-01-31"),
            "184d": timedelta(days=184),
            "36h": pandas.Timedelta("36h"),
            "90s": numpy.timedelta64(90 * 10**9, "ns"),
            "24mo": numpy.timedelta64(2, "Y"),
            "1.5ms": timedelta(microseconds=1500),
        }
        self.assertEqual(_flags.words(list(values.values())), list(values))
        self.assertEqual(_flags.as_flags({"exact": numpy.True_}, lambda: {"--exact"}), ["--exact"])

    def test_the_example_notebook_runs(self):
        cells = json.loads((CHECKOUT / "python/examples/honest_scores.ipynb").read_text("utf-8"))["cells"]
        code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        names = {}
        with contextlib.redirect_stdout(io.StringIO()):
            exec(code, names)  # noqa: S102
        self.assertIn("--time Year", str(names["inspection"]))
        self.assertGreater(names["honest_error"], 1.2 * names["naive_error"])
        self.assertEqual((names["naive_audit"]["ok"], names["honest_audit"]["ok"]), (False, True))


class Folds(unittest.TestCase):
    def assert_apart(self, folds, keys):
        keys, folds = numpy.asarray(keys), list(folds)
        self.assertEqual(sorted(numpy.concatenate([test for _, test in folds])), list(range(len(keys))))
        for train, test in folds:
            self.assertEqual(set(keys[train]) & set(keys[test]), set())

    def test_data_is_matched_by_index(self):
        cv = ttv.Folds(3, data=FRAME, group="user")
        self.assert_apart(cv.split(SHUFFLED[["score"]]), SHUFFLED.user)
        self.assert_apart(cv.split(SHUFFLED[["score"]][:700] * 2), SHUFFLED.user[:700])
        self.assert_apart(cv.split(SHUFFLED[["score"]].to_numpy(), SHUFFLED.label), SHUFFLED.user)

    def test_shared_columns_can_show_that_the_order_is_the_same(self):
        X = SHUFFLED[["score"]].reset_index(drop=True)
        self.assert_apart(ttv.Folds(3, data=SHUFFLED, group="user").split(X), SHUFFLED.user)

    def test_rows_that_cannot_be_matched_are_refused(self):
        X = SHUFFLED[["score"]]
        cases = {
            "a reset index": (FRAME, X.reset_index(drop=True)),
            "a new index": (SHUFFLED, pandas.DataFrame(X.to_numpy() * 2)),
            "unknown labels": (FRAME[:500], X),
            "repeated labels": (FRAME.set_axis(FRAME.id // 2), X.set_axis(X.index // 2)),
            "a shuffled matrix": (FRAME, X.to_numpy()),
            "no index": (polars.from_pandas(FRAME), polars.from_pandas(X)),
            "a file": (DATA, X),
        }
        for case, (data, samples) in cases.items():
            with self.subTest(case), self.assertRaisesRegex(ttv.UsageError, "cannot tell which row"):
                next(ttv.Folds(3, data=data, group="user").split(samples))

    def test_a_match_by_position_alone_is_warned_of(self):
        for X in [numpy.zeros((1000, 2)), pandas.DataFrame(numpy.zeros((1000, 2)))]:
            with self.assertWarnsRegex(ttv.TtvWarning, "by position"):
                next(ttv.Folds(3, data=FRAME, group="user").split(X))

    def test_groups_are_routed_and_used_without_a_flag(self):
        with sklearn.config_context(enable_metadata_routing=True):
            folds = cross_validate(
                DummyClassifier(),
                FRAME[["score"]],
                FRAME.label,
                cv=ttv.Folds(3),
                params={"groups": FRAME.user},
                return_indices=True,
            )["indices"]
        self.assert_apart(zip(folds["train"], folds["test"], strict=True), FRAME.user)

    def test_y_may_be_one_column_and_x_any_sparse_matrix(self):
        cv = ttv.Folds(2, stratify="y")
        expected = list(next(cv.split(FRAME, FRAME.label))[1])
        for kind, y in [
            (scipy.sparse.coo_matrix, FRAME[["label"]]),
            (scipy.sparse.dia_array, FRAME[["label"]].values),
        ]:
            self.assertEqual(list(next(cv.split(kind(numpy.eye(1000, 3)), y))[1]), expected)

    def test_an_indicator_matrix_is_balanced(self):
        labels = numpy.zeros((200, 20), int)
        labels[numpy.arange(80), numpy.arange(80) % 20] = 1
        for y in [labels, scipy.sparse.csr_matrix(labels), pandas.DataFrame(labels == 1)]:
            for _, test in ttv.Folds(4, multilabel="y").split(labels, y):
                self.assertEqual(list(labels[test].sum(axis=0)), [1] * 20)

    def test_an_empty_fold_is_refused(self):
        with warnings.catch_warnings(action="ignore"), self.assertRaisesRegex(ttv.UsageError, "has no rows"):
            next(ttv.Folds(5, group="label").split(FRAME))

    def test_a_gap_gives_the_pairs_of_the_command(self):
        panel = pandas.read_csv(CHECKOUT / "tests/data/panel.csv", parse_dates=["ds"])
        folds = ttv.Folds(3, time="ds", gap=timedelta(days=184)).split(panel)
        self.assertEqual(
            [(len(train), len(test)) for train, test in folds], [(120, 240), (360, 240), (600, 240)]
        )
