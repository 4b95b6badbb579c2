"""The rows that other ways of holding out both sides keep of a table, at 80/20.

usage: two_sided.py random|random-pool|datasail TABLE FIRST_COLUMN SECOND_COLUMN

"random" gives each value to test with the chance that makes the kept rows 80/20 on average, and reports the mean of 100
draws. "random-pool" does so for two columns that hold the same kind of thing. "datasail" runs DataSAIL's I2 technique.
"""

import csv
import random
import sys
from collections import Counter

method, path, first, second = sys.argv[1:]
with open(path, encoding="utf-8-sig", newline="") as file:
    table = csv.DictReader(file, delimiter="\t" if path.endswith(".tsv") else ",")
    other = "a" if method == "random-pool" else "b"
    pairs = [("a" + row[first], other + row[second]) for row in table]


def count(split_of):
    return Counter(split_of[a] for a, b in pairs if split_of[a] == split_of[b])


def at_random(seed):
    # A row is in test if both its values are, and (1/3)² is to (2/3)² as 20 is to 80.
    draw = random.Random(seed)
    values = sorted({value for pair in pairs for value in pair})
    return count({value: "test" if draw.random() < 1 / 3 else "train" for value in values})


def by_datasail():
    from datasail.sail import datasail

    sides = [Counter(side) for side in zip(*pairs)]
    e_splits, f_splits, _ = datasail(
        techniques=["I2"],
        splits=[8, 2],
        names=["train", "test"],
        inter=pairs,
        e_type="O",
        e_data={value: value for value in sides[0]},
        e_weights=dict(sides[0]),
        f_type="O",
        f_data={value: value for value in sides[1]},
        f_weights=dict(sides[1]),
    )
    return count(e_splits["I2"][0] | f_splits["I2"][0])


runs = [by_datasail()] if method == "datasail" else [at_random(seed) for seed in range(100)]
kept = [run.total() for run in runs]
test = sum(run["test"] for run in runs) / sum(kept)
print(f"{len(pairs)} rows; kept {sum(kept) / len(runs):.0f}, at most {max(kept)}; test {test:.1%}")
