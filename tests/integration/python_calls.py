"""Calls every public function of a copy of the Python package, and prints the results as JSON.

python python_calls.py PACKAGE_FOLDER OUTPUT_FOLDER
"""

import json
import sys

package, out = sys.argv[1:]
sys.path.insert(0, package)

import ttv


def refusal(*inputs, **flags):
    try:
        ttv.split(*inputs, **flags)
    except ttv.TtvError as error:
        return [type(error).__name__, isinstance(error, ValueError), bool(error.message), bool(error.hint)]


table = {"user": [i % 17 for i in range(100)], "label": [i % 2 for i in range(100)]}
shares = {"train": 0.8, "test": 0.2}
folds = ttv.Folds(3, stratify="y", group="groups")
results = {
    "names": dict.fromkeys(ttv.__all__, True),
    "inspect": ttv.inspect("data.csv", label="label"),
    "split": ttv.split(
        "data.csv", prop=shares, seed=1, chunk_size=900, sync=False, output_prefix=f"{out}/a/"
    ),
    "verify": ttv.verify(f"{out}/a"),
    "audit": ttv.audit({"train": f"{out}/a/train", "test": f"{out}/a/test"}, link=[["user"]], suspects=False),
    "mend": ttv.mend(f"{out}/a", group="user", from_="train", output=f"{out}/b"),
    "run": ttv.run("verify", f"{out}/b"),
    "assignments": ttv.assignments(table, prop="50/50", group="user", seed=2),
    "folds": [
        [rows.tolist() for rows in pair] for pair in folds.split([[0]] * 100, table["label"], table["user"])
    ],
    "refusals": [refusal("data.csv"), refusal("gone.csv", prop=shares)],
}
print(json.dumps(results))
