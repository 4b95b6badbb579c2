"""`write` makes NAME/in/ of delta-encoded columns; `check` reads NAME/out/ with fastparquet and other readers."""
import glob
import os
import sys

import arro3.io
import duckdb
import fastparquet
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

READERS = {
    "fastparquet": lambda path: pa.Table.from_pandas(fastparquet.ParquetFile(path).to_pandas(), preserve_index=False),
    "pyarrow": pq.read_table,
    "Polars": lambda path: pl.read_parquet(path).to_arrow(),
    "DuckDB": lambda path: duckdb.read_parquet(path).to_arrow_table(),
    "arrow-rs": lambda path: pa.table(arro3.io.read_parquet(path).read_all()),
}


def save(name, columns):
    os.makedirs(f"{name}/in")
    encodings = {column: "DELTA_BYTE_ARRAY" if column == "text" else "DELTA_BINARY_PACKED" for column in columns}
    pq.write_table(pa.table(columns), f"{name}/in/data.parquet", use_dictionary=False, column_encoding=encodings)


def write():
    random = np.random.default_rng(1)
    # Shuffled values below 2**bits have deltas of one bit more.
    widths = {f"long{bits}": np.sort(random.integers(0, 2**bits, 1000)) for bits in [8, *range(26, 34), 56, 63]}
    widths |= {f"int{bits}": np.sort(random.integers(0, 2**bits, 1000)).astype("int32") for bits in range(26, 32)}
    widths["nullable"] = pa.array(widths["long33"], mask=np.arange(1000) % 7 == 0)
    widths["text"] = [f"row {i}" for i in range(1000)]
    save("widths", widths)
    # Only a page in the middle of each chunk has a wide delta.
    rows = np.arange(400_000)
    save("pages", {"jump": rows + (rows > 200_000) * 2**40})


def values(tables):
    """Each column in ascending order, as the shuffled rows have none of their own."""
    table = pa.concat_tables(tables)
    return {name: np.sort(table[name].drop_null().to_numpy()).tolist() for name in table.column_names}


def encodings(name):
    group = pq.read_metadata(glob.glob(f"{name}/out/a/*.parquet")[0]).row_group(0)
    chunks = map(group.column, range(group.num_columns))
    return {chunk.path_in_schema: set(chunk.encodings) - {"RLE"} for chunk in chunks}


def check():
    for name in ["sample", "widths", "pages"]:
        expected = values(map(pq.read_table, glob.glob(f"{name}/in/*.parquet")))
        for reader, read in READERS.items():
            assert values(map(read, glob.glob(f"{name}/out/*/*.parquet"))) == expected, (name, reader)
    widths = encodings("widths")
    assert widths["long27"] == widths["int27"] == {"DELTA_BINARY_PACKED"}, widths
    assert widths["long28"] == widths["int28"] == {"PLAIN"}, widths
    assert encodings("pages") == {"jump": {"DELTA_BINARY_PACKED", "PLAIN"}}


write() if sys.argv[1] == "write" else check()
