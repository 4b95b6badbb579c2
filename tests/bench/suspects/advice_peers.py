"""Judges what advice.ts saved: the losses beside a random forest's, or the give-aways beside other tools'.

pip install scikit-learn pandas deepchecks==0.19.1 leaklens==1.3.0
python advice_peers.py forest|deepchecks|leaklens SAVED.json...
"""

import json
import os
import sys
import warnings

import numpy
import pandas
from sklearn.ensemble import RandomForestRegressor
from sklearn.model_selection import GroupShuffleSplit, ShuffleSplit

os.environ.update(DISABLE_LATEST_VERSION_CHECK="True", DISABLE_DEEPCHECKS_ANONYMOUS_TELEMETRY="True")
warnings.simplefilter("ignore")
MOST_ROWS = 5000


def read(table):
    frame = pandas.read_csv(
        table["path"], sep=None, engine="python", encoding="utf-8-sig", encoding_errors="replace"
    )
    frame = frame.rename(columns=str.strip)
    return frame.dropna(subset=table["label"]).reset_index(drop=True)


def has_classes(label):
    return label.nunique() <= 20 or not pandas.api.types.is_numeric_dtype(label)


def numbered(column):
    return column.fillna(-1) if pandas.api.types.is_numeric_dtype(column) else pandas.factorize(column)[0]


def real_loss(frame, label, suspect, hidden):
    """A forest's skill under a random split, less that under the suspect's."""
    columns = [name.strip() for name in suspect["columns"]]
    features = frame.drop(columns=[label, *hidden]).apply(numbered).to_numpy(float)
    wanted = (pandas.get_dummies(frame[label]) if has_classes(frame[label]) else frame[[label]]).to_numpy(
        float
    )
    if suspect["kind"] == "group":
        groups = frame.groupby(columns, dropna=False).ngroup()
        guarded = list(GroupShuffleSplit(2, test_size=0.2, random_state=1).split(frame, groups=groups))
    else:
        times = frame[columns].apply(
            lambda column: (
                column
                if pandas.api.types.is_numeric_dtype(column)
                else pandas.to_datetime(column, errors="coerce", dayfirst="dmy" in suspect["flags"])
            )
        )
        order = (times.sort_values(columns, kind="stable") if columns else frame).index.to_numpy()
        guarded = [numpy.split(order, [len(order) * 4 // 5])]

    def error(train, test):
        forest = RandomForestRegressor(
            20, max_features=0.5, max_samples=min(len(train), MOST_ROWS), random_state=1
        )
        predicted = forest.fit(features[train], wanted[train].squeeze()).predict(features[test])
        return ((predicted.reshape(len(test), -1) - wanted[test]) ** 2).mean() / wanted.var(axis=0).mean()

    free = ShuffleSplit(2, test_size=0.2, random_state=1).split(frame)
    return numpy.mean([error(*sides) for sides in guarded]) - numpy.mean([error(*sides) for sides in free])


def by_forest(tables):
    rows = []
    for table in tables:
        hidden = [
            name.strip() for one in table["suspects"] if one["kind"] == "giveaway" for name in one["columns"]
        ]
        for suspect in table["suspects"]:
            if (
                suspect["kind"] in ("group", "time")
                and "loss" in suspect
                and "--extract" not in suspect["flags"]
            ):
                rows.append(
                    (
                        suspect["effect"],
                        suspect["loss"],
                        real_loss(read(table), table["label"], suspect, hidden),
                    )
                )
    found = pandas.DataFrame(rows, columns=["effect", "loss", "real"])
    print(f"{len(found)} splits, rank correlation {found.loss.corr(found.real, method='spearman'):.2f}")
    print(found.groupby("effect").real.agg(["count", "median", "max", lambda real: (real >= 0.05).sum()]))


def by_deepchecks(frame, label):
    from deepchecks.tabular import Dataset
    from deepchecks.tabular.checks import FeatureLabelCorrelation

    kind = "multiclass" if has_classes(frame[label]) else "regression"
    scores = (
        FeatureLabelCorrelation().run(Dataset(frame, label=label, label_type=kind), with_display=False).value
    )
    return [name for name, score in scores.items() if score >= 0.8]


def by_leaklens(frame, label):
    from leaklens import Config
    from leaklens.analyzers.missing_value_leakage import MissingValueLeakageAnalyzer
    from leaklens.analyzers.target_leakage import TargetLeakageAnalyzer

    analyzers = [kind(Config()) for kind in (TargetLeakageAnalyzer, MissingValueLeakageAnalyzer)]
    return [issue.column for analyzer in analyzers for issue in analyzer.run(frame, target=label)]


def score(find, tables):
    hits = {True: [], False: []}
    for table in (table for table in tables if table["giveaways"] != "?"):
        frame = read(table)
        claimed = find(
            frame.sample(min(len(frame), MOST_ROWS), random_state=1).reset_index(drop=True), table["label"]
        )
        right = table["giveaways"].split("|")
        hits[bool(table["giveaways"])].append(
            bool(set(claimed) & set(right)) if table["giveaways"] else not claimed
        )
    print(
        f"found {sum(hits[True])} of {len(hits[True])}; none claimed in {sum(hits[False])} of {len(hits[False])}"
    )


mode, *paths = sys.argv[1:]
saved = [table for path in paths for table in json.load(open(path))]
by_forest(saved) if mode == "forest" else score(globals()[f"by_{mode}"], saved)
