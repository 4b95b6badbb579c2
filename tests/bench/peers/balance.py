"""Class balance of five grouped folds: ttv (the command in $TTV) beside StratifiedGroupKFold.

The figure is the largest difference, in percentage points, between a class's share of a fold and its share of
all rows, averaged over five seeded tables of each kind.
"""
import os
import subprocess

import numpy
import pandas
from sklearn.model_selection import StratifiedGroupKFold

FOLDS = 5
KINDS = [(20, 2, 1.0), (30, 3, 0.3), (100, 4, 0.1), (300, 10, 0.3), (3000, 5, 0.3)]


def make_table(groups, classes, mixing, seed):
    """Group sizes are log-normal. With little mixing, each group is mostly of one class."""
    random = numpy.random.default_rng(seed)
    common = 1 / numpy.arange(1, classes + 1)
    sizes = numpy.ceil(random.lognormal(3, 1, groups)).astype(int)
    labels = [random.choice(classes, size, p=random.dirichlet(common * mixing)) for size in sizes]
    return pandas.DataFrame({"user": numpy.repeat(numpy.arange(groups), sizes), "label": numpy.concatenate(labels)})


def misses(table, folds):
    """The worst class share, and the worst fold size, both in points."""
    whole = table["label"].value_counts(normalize=True)
    shares = [fold["label"].value_counts(normalize=True).reindex(whole.index, fill_value=0) for fold in folds]
    return (100 * max((share - whole).abs().max() for share in shares),
            100 * max(abs(len(fold) / len(table) - 1 / FOLDS) for fold in folds))


print("| groups | classes | class share: ttv | scikit-learn | fold size: ttv | scikit-learn | ttv's classes are closer in |")
print("| ---: | ---: | ---: | ---: | ---: | ---: | ---: |")
for groups, classes, mixing in KINDS:
    ours, theirs = [], []
    for seed in range(5):
        table = make_table(groups, classes, mixing, seed)
        table.to_csv("t.csv", index=False)
        subprocess.run(f"{os.environ['TTV']} split t.csv --folds {FOLDS} --group user --stratify label -s {seed} -f -q",
                       shell=True, check=True)
        ours.append(misses(table, [pandas.read_csv(f"fold{i}/t.fold{i}.csv") for i in range(FOLDS)]))
        pairs = StratifiedGroupKFold(FOLDS).split(table, table["label"], table["user"])
        theirs.append(misses(table, [table.iloc[test] for _, test in pairs]))
    (share, size), (their_share, their_size) = numpy.mean(ours, 0), numpy.mean(theirs, 0)
    wins = sum(a[0] <= b[0] for a, b in zip(ours, theirs))
    print(f"| {groups:,} | {classes} | {share:.2f} | {their_share:.2f} | {size:.2f} | {their_size:.2f} | {wins} of 5 |")
