"""compare.py CASE...: has seven readers read CASE/in/ and CASE/out/, and lists in report.json what differs."""
import collections
import dataclasses
import glob
import json
import re
import sys
import warnings

import arro3.io
import datasets
import duckdb
import fastparquet
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq


@dataclasses.dataclass
class Column:
    type: str
    values: list
    # Those of each part that the reader gives, where it keeps their order.
    categories: list = dataclasses.field(default_factory=list)


def without_index_width(type):
    return re.sub(r"indices=u?int\d+", "", type)


def dictionaries_in(array):
    if pa.types.is_dictionary(array.type):
        return [array.dictionary.to_pylist()]
    if pa.types.is_struct(array.type):
        return [found for member in array.flatten() for found in dictionaries_in(member)]
    return dictionaries_in(array.values) if isinstance(array, (pa.ListArray, pa.LargeListArray)) else []


def from_arrow(table, keeps_order=False):
    table.validate(full=True)
    return {
        field.name: Column(
            without_index_width(f"{field.type} {field.metadata}"),
            column.to_pylist(),
            [found for chunk in column.chunks for found in dictionaries_in(chunk)] if keeps_order else [],
        )
        for field, column in zip(table.schema, table.columns)
    }


def from_pandas(frame):
    def column(series):
        if isinstance(series.dtype, pd.CategoricalDtype):
            values = [None if code < 0 else series.cat.categories[code] for code in series.cat.codes]
            return Column(f"category {series.cat.ordered}", values, [list(series.cat.categories)])
        return Column(str(series.dtype), list(series))

    return {name: column(series) for name, series in frame.items()}


def with_fastparquet(path, names):
    file = fastparquet.ParquetFile(path)
    for chunk in (chunk.meta_data for group in file.row_groups for chunk in group.columns):
        if (not names or chunk.path_in_schema[0] in names) and {5, 6, 7, 9} & set(chunk.encodings):
            raise NotImplementedError("it can crash on the delta encodings and on byte streams")
    columns = from_pandas(file.to_pandas(names))
    if file.pandas_metadata.get("creator", {}).get("library") == "fastparquet":
        return columns
    # In the files of others, these depend on whether a page happens to have a dictionary.
    for column in columns.values():
        column.type = column.type.replace("object", "str")
        column.values = [re.sub(r"np\.int\d+|^nan$|^None$", "", repr(value)) for value in column.values]
    return columns


def with_polars(path, names):
    return {series.name: Column(str(series.dtype), series.to_list()) for series in pl.read_parquet(path, columns=names)}


def with_datasets(path, names):
    data = datasets.Dataset.from_parquet(path, columns=names, keep_in_memory=True)
    columns = from_arrow(data.data.table)
    return {name: Column(str(feature), columns[name].values) for name, feature in data.features.items()}


def with_arrow_rs(path, names):
    table = pa.table(arro3.io.read_parquet(path).read_all())
    return from_arrow(table.select(names) if names else table)


# Each takes a file and the columns to read, or None for all.
READERS = {
    "pyarrow": lambda path, names: from_arrow(pq.read_table(path, columns=names), True),
    "pandas": lambda path, names: from_pandas(pd.read_parquet(path, columns=names)),
    "fastparquet": with_fastparquet,
    "DuckDB": lambda path, names: from_arrow(duckdb.read_parquet(path).select(*names or "*").to_arrow_table()),
    "Polars": with_polars,
    "datasets": with_datasets,
    "arrow-rs": with_arrow_rs,
}


def rows_of(files, name):
    return collections.Counter(repr(row) for file in files for row in zip(file["id"].values, file[name].values))


def difference(inputs, outputs, name):
    types = [{file[name].type for file in files} for files in (inputs, outputs)]
    if not types[1] <= types[0]:
        return f"types {types[1]}, not {types[0]}"
    rows = [rows_of(files, name) for files in (inputs, outputs)]
    if rows[0] != rows[1]:
        return f"rows {list(rows[1] - rows[0])[:3]}, not {list(rows[0] - rows[1])[:3]}"
    listed = list(dict.fromkeys(value for file in inputs for part in file[name].categories for value in part))
    others = [part for file in outputs for part in file[name].categories if part != listed]
    return others and f"categories {others[0]}, not {listed}"


def attempt(read, paths, names):
    try:
        return [read(path, names) for path in paths], None
    except (Exception, pl.exceptions.PanicException) as error:
        return None, repr(error)[:300]


def compare(case, reader, names, report):
    """A reader that cannot read all of the input is given one column at a time."""
    paths = [sorted(glob.glob(f"{case}/{side}/**/*.parquet", recursive=True)) for side in ("in", "out")]
    inputs, error = attempt(READERS[reader], paths[0], names)
    if error:
        for name in [] if names else pq.read_schema(paths[0][0]).names[1:]:
            compare(case, reader, ["id", name], report)
        return
    outputs, error = attempt(READERS[reader], paths[1], names)
    if error:
        return report["differences"].append(f"{case}, {reader}, {names}: {error}")
    for name in inputs[0]:
        report["compared"][reader] += name != "id"
        if found := difference(inputs, outputs, name):
            report["differences"].append(f"{case}, {reader}, {name}: {found}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    datasets.disable_progress_bars()
    report = {"differences": [], "compared": collections.Counter()}
    for case in sys.argv[1:]:
        for reader in READERS:
            compare(case, reader, None, report)
    with open("report.json", "w") as file:
        json.dump(report, file)
