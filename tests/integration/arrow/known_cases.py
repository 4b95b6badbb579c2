"""`write` makes cases/NAME/in/ of the samples and of shards that differ; `check` reads cases/NAME/out/."""
import collections
import glob
import os
import shutil
import sys

import arro3.io
import duckdb
import fastparquet
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

SAMPLES = ["dict_int8", "required", "order", "nulltype", "emptyshard"]
SAMPLE_FILES = ["dict_int8_onefile", "sizes", "labels", "delta_int32"]

SIZES = pa.DictionaryArray.from_arrays(pa.array([2, 0], pa.int8()), ["s", "m", "l"], ordered=True)
# Of a column in two shards. The type of the second holds the values of both.
PAIRS = {
    "wider": (pa.array([-(2**31), None], pa.int32()), pa.array([2**62, 5])),
    "unsigned": (pa.array([2**32 - 1, 0], pa.uint32()), pa.array([-1, None])),
    "wider_items": (pa.array([[-1, None], []], pa.list_(pa.int8())), pa.array([[2**40], None])),
    "null_items": (pa.array([[], [None]]), pa.array([["a"], None])),
    "null_list": (pa.nulls(2), pa.array([["a", None], []])),
    "null_struct": (pa.nulls(2), pa.array([{"a": 1, "b": [2.5]}, None])),
    "null_durations": (pa.nulls(2), pa.array([5, None], pa.duration("s"))),
    "null_categories": (pa.nulls(2), SIZES),
    "empty_floats": (pa.array([None, None], pa.float64()), pa.array(["a", "b"])),
    "field_order": (pa.array([{"b": "x", "a": 1}, None]), pa.array([{"a": 2, "b": None}] * 2)),
}

READERS = {
    "pyarrow": pq.read_table,
    "Polars": lambda path: pl.read_parquet(path).to_arrow(),
    "DuckDB": lambda path: duckdb.read_parquet(path).to_arrow_table(),
    "arrow-rs": lambda path: pa.table(arro3.io.read_parquet(path).read_all()),
}


def write():
    for name in SAMPLES:
        shutil.copytree(f"samples/{name}", f"cases/{name}/in")
    for name in [*SAMPLE_FILES, *PAIRS]:
        os.makedirs(f"cases/{name}/in")
    for name in SAMPLE_FILES:
        shutil.copy(f"samples/{name}.parquet", f"cases/{name}/in")
    for name, arrays in PAIRS.items():
        for shard, array in enumerate(arrays):
            columns = {"id": range(40 * shard, 40 * shard + 40), "c": pa.concat_arrays([array] * 20)}
            pq.write_table(pa.table(columns), f"cases/{name}/in/{shard}.parquet")


def in_order(value):
    return sorted((key, in_order(inner)) for key, inner in value.items()) if isinstance(value, dict) else value


def census(tables):
    """Of a large table, only the rows of each label are counted."""
    if sum(map(len, tables)) > 10**5:
        return pd.concat(table.to_pandas().iloc[:, -1].astype(str) for table in tables).value_counts().to_dict()
    return collections.Counter(repr(in_order(row)) for table in tables for row in table.to_pylist())


def check(name):
    inputs, outputs = (sorted(glob.glob(f"cases/{name}/{side}/*.parquet")) for side in ("in", "out/*"))
    tables = [pq.read_table(path) for path in inputs]
    expected = census(tables)
    for reader, read in READERS.items():
        # DuckDB knows no durations, and gives their numbers.
        if (name, reader) != ("null_durations", "DuckDB"):
            assert census([read(path) for path in outputs]) == expected, (name, reader)
    frames = [pd.read_parquet(path) for path in outputs]
    for column in frames[0].select_dtypes("category"):
        chunks = [chunk for table in tables for chunk in table[column].chunks if pa.types.is_dictionary(chunk.type)]
        listed = list(dict.fromkeys(value for chunk in chunks for value in chunk.dictionary.to_pylist()))
        for path, frame in zip(outputs, frames):
            assert list(frame[column].cat.categories) == listed, path
            assert frame[column].cat.ordered == chunks[0].type.ordered, path
            by_fastparquet = fastparquet.ParquetFile(path).to_pandas([column])[column]
            assert by_fastparquet.dropna().tolist() == frame[column].dropna().tolist(), path


if sys.argv[1] == "write":
    write()
else:
    for name in [*SAMPLES, *SAMPLE_FILES, *PAIRS]:
        check(name)
