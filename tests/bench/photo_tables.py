"""photo_tables.py write PHOTOS OUT: tables of a folder's photographs, all and a tenth, as paths in CSV and bytes in Parquet.

photo_tables.py check TABLE: fails unless the splits in the working folder hold each of the table's rows once.
"""

import os
import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet


def write(photos, out):
    paths = sorted(path for path in photos.rglob("*") if path.suffix.lower() in (".jpg", ".jpeg", ".png", ".webp"))
    out.mkdir()
    for stem, chosen in [("all", paths), ("tenth", paths[: len(paths) // 10])]:
        names = [os.path.relpath(path, out) for path in chosen]
        pyarrow.csv.write_csv(pa.table({"name": names, "image": names}), out / f"{stem}.csv")
        images = [{"bytes": path.read_bytes(), "path": path.name} for path in chosen]
        # Hugging Face writes 100 images to a row group.
        pyarrow.parquet.write_table(pa.table({"name": names, "image": images}), out / f"{stem}.parquet", row_group_size=100)


def names_in(path):
    table = pyarrow.csv.read_csv(path) if path.suffix == ".csv" else pyarrow.parquet.ParquetFile(path).read(["name"])
    return table["name"].to_pylist()


def check(table):
    written = [name for path in Path().glob(f"*/*{table.suffix}") for name in names_in(path)]
    assert sorted(written) == sorted(names_in(table))


{"write": write, "check": check}[sys.argv[1]](*map(Path, sys.argv[2:]))
