"""The usual pandas and scikit-learn recipe, with fields kept as text."""
import sys

import pandas
from sklearn.model_selection import GroupShuffleSplit, train_test_split

job, path = sys.argv[1:]
table = pandas.read_csv(path, dtype=str, keep_default_na=False)
if job == "group":
    rows = next(GroupShuffleSplit(1, test_size=0.2, random_state=1).split(table, groups=table["user"]))
    train, test = (table.iloc[part] for part in rows)
else:
    labels = table["label"] if job == "stratify" else None
    train, test = train_test_split(table, test_size=0.2, random_state=1, stratify=labels)
train.to_csv("train.csv", index=False)
test.to_csv("test.csv", index=False)
