"""Polars' streaming engine, with one scan for both files. A hash of the id stands in for a random draw."""
import sys

import polars

job, path = sys.argv[1:]
is_parquet = path.endswith(".parquet")
table = polars.scan_parquet(path) if is_parquet else polars.scan_csv(path, infer_schema=False)
is_train = polars.col("user" if job == "hash" else "id").hash(1) < int(0.8 * 2**64)


def sink(rows, name):
    if is_parquet:
        return rows.sink_parquet(f"{name}.parquet", compression="snappy", lazy=True)
    return rows.sink_csv(f"{name}.csv", lazy=True)


polars.collect_all([sink(table.filter(is_train), "train"), sink(table.filter(~is_train), "test")], engine="streaming")
