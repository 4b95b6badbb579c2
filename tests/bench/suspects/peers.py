"""Prints, as JSON, what leakcheck-ml and mlleak find in a random 80/20 split of each table, with no column named.

    pip install leakcheck-ml==0.3.0 mlleak==0.1.1
    python peers.py TABLE...
"""
import json
import sys

import mlleak.detector
import pandas
from leakcheck import checks


def by_leakcheck(train, test):
    kinds = {"duplicates": "rows", "near-duplicates": "rows", "group-leakage": "group", "temporal": "time"}
    found = [one for one in checks.run_all(train, test) if one.status != checks.PASS and one.check in kinds]
    return [
        {"kind": kinds[one.check], "columns": [] if kinds[one.check] == "rows" else [one.details["column"]]}
        for one in found
    ]


def by_mlleak(train, test):
    """Its checks of groups and times run only on columns that are named."""
    passed = mlleak.detector.detect_duplicate_rows(train, test)["passed"]
    return [] if passed else [{"kind": "rows", "columns": []}]


results = {"leakcheck-ml": [], "mlleak": []}
for path in sys.argv[1:]:
    table = pandas.read_csv(path)
    test = table.sample(frac=0.2, random_state=1)
    train = table.drop(test.index)
    results["leakcheck-ml"].append(by_leakcheck(train, test))
    results["mlleak"].append(by_mlleak(train, test))
json.dump(results, sys.stdout)
