"""write.py SEED...: makes SEED/in/, one to three shards of a random table, from one of six writers."""
import os
import random
import sys

import datasets
import duckdb
import fastparquet
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from columns import COLUMNS, WORDS

# So many seeds for each writer give it every column once.
ROUNDS = 4


def with_pyarrow(table, path, group, r):
    deltas = {name: "DELTA_BINARY_PACKED" for name in table.column_names if name.endswith(("int32", "int64"))}
    pq.write_table(
        table,
        path,
        row_group_size=group,
        compression=r.choice(["none", "snappy", "gzip", "zstd", "brotli", "lz4"]),
        use_dictionary=[name for name in table.column_names if name not in deltas and not name.startswith("large")]
        + ["list_of_categories.list.element", "struct_of_categories.size"],
        column_encoding=deltas,
        data_page_version=r.choice(["1.0", "2.0"]),
    )


def frame_of(table):
    nullable = {pa.int64(): pd.Int64Dtype(), pa.uint64(): pd.UInt64Dtype(), pa.bool_(): pd.BooleanDtype()}
    return table.to_pandas(types_mapper=nullable.get)


def with_pandas(table, path, group, r):
    frame_of(table).to_parquet(path, row_group_size=group)


def with_fastparquet(table, path, group, r):
    fastparquet.write(path, frame_of(table), row_group_offsets=group, compression=r.choice([None, "SNAPPY", "LZ4"]))


def with_polars(table, path, group, r):
    frame = pl.from_arrow(table)
    if "ordered" in frame.columns:
        frame = frame.with_columns(pl.col("ordered").cast(pl.String).cast(pl.Enum(WORDS)))
    frame.write_parquet(path, row_group_size=group)


def with_duckdb(table, path, group, r):
    enum = f"REPLACE (ordered::ENUM{tuple(WORDS)} AS ordered)" if "ordered" in table.column_names else ""
    duckdb.register("arrow", table)
    duckdb.sql(f"COPY (SELECT * {enum} FROM arrow) TO '{path}' (PARQUET_VERSION {r.choice(['v1', 'v2'])})")


def with_datasets(table, path, group, r):
    data = datasets.Dataset(table)
    data = data.add_column("label", [r.randrange(2) for _ in range(len(data))])
    data.cast_column("label", datasets.ClassLabel(names=["pos", "neg", "unused"])).to_parquet(path, batch_size=group)


NESTED = {"list", "large_list", "fixed_list", "struct", "map", "list_of_categories", "struct_of_categories", "tensor"}
DECIMALS = {name for name in COLUMNS if name.startswith("decimal")}
DURATIONS = {name for name in COLUMNS if name.startswith("duration")} | {"struct_of_categories"}
# Some readers refuse a whole file for one of these, so they share a round.
RARE = {"uuid", "tensor", "map", "decimal32", "decimal64", "decimal256"}

# Each with the columns that it cannot write, or that fastparquet then misreads.
WRITERS = [
    (with_pyarrow, set()),
    (with_pandas, {"map", "coded_integers"}),
    (with_polars, {"decimal256"}),
    (with_duckdb, {"decimal256", "halffloat"}),
    (with_fastparquet, NESTED | DECIMALS | {"date32", "date64", "time32", "time64", "uuid", "null"}),
    (with_datasets, {"map", "uuid", "tensor", "decimal32", "decimal64"}),
]


def write_case(seed):
    write, unwritable = WRITERS[seed % len(WRITERS)]
    turn = seed // len(WRITERS)
    rare = RARE | DURATIONS if write == with_duckdb else RARE
    names = [name for name in COLUMNS if name not in unwritable | rare]
    random.Random(f"{write.__name__} {turn // ROUNDS}").shuffle(names)
    rounds = [names[i :: ROUNDS - 1] for i in range(ROUNDS - 1)] + [["ordered", *sorted(rare - unwritable)]]
    # After a nested column, fastparquet takes the statistics of one column for another's.
    names = sorted(rounds[turn % ROUNDS], key=NESTED.__contains__)
    r = random.Random(seed)
    os.makedirs(f"{seed}/in")
    first = 0
    for shard in range(1 + turn % 3):
        # Enough that every split has a null in each column that can, since the types of NumPy depend on that.
        rows = r.randint(150, 250)
        columns = {name: COLUMNS[name](r, rows) for name in names}
        table = pa.table({"id": range(first, first + rows), **columns})
        write(table, f"{seed}/in/{shard}.parquet", r.randint(30, rows // 2), r)
        first += rows


if __name__ == "__main__":
    datasets.disable_progress_bars()
    for seed in sys.argv[1:]:
        write_case(int(seed))
