"""Writes a Delta Lake and an Iceberg table with three live rows, or runs statements that should export those."""
import os
import sys

import deltalake
import pyarrow
import pyarrow.parquet
from pyiceberg.catalog.sql import SqlCatalog

FOLDER = "delta"
catalog = SqlCatalog("lake", uri="sqlite:///catalog.db", warehouse=f"file://{os.path.abspath('lake')}")

if len(sys.argv) == 1:
    rows = pyarrow.table({"id": range(10), "part": [0, 1] * 5})
    deltalake.write_deltalake(FOLDER, rows, partition_by=["part"])
    deltalake.DeltaTable(FOLDER).delete("id > 2")
    catalog.create_namespace("shop")
    table = catalog.create_table("shop.iceberg", rows.schema)
    table.append(rows)
    table.delete("id > 2")

for statement in sys.argv[1:]:
    table = catalog.load_table("shop.iceberg")
    exec(statement)
    assert sorted(pyarrow.parquet.read_table("live.parquet")["id"].to_pylist()) == [0, 1, 2], statement
    os.remove("live.parquet")
