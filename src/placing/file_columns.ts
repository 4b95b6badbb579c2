// --place for a table: which of its columns name files, and where those are looked for.
import type { Context } from "../context.ts";
import { join, realPlace } from "../disk/paths.ts";
import { DataError, UsageError } from "../errors.ts";
import { type Dataset, tablesOf } from "../formats/dataset.ts";
import { formatNamed } from "../formats/list.ts";
import { recogniseColumns } from "../keys/cells/first_cells.ts";
import type { FilePlaces } from "../keys/key_reader.ts";
import { columnCalled, columnNamesOf } from "../suspects/sampled_columns.ts";
import { quoted } from "../text.ts";

export const FILES_HINT = "name the folder that holds the files with --files DIR";

/** They are full paths, so that a file's place in a split does not depend on the working folder. */
export function placesOf({ sources }: Dataset, folders: string[] = []): FilePlaces {
  return {
    tables: tablesOf(sources).map(realPlace),
    folders: folders.map((dir) => realPlace(join(dir, "."))),
  };
}

/** The names of the columns whose first cells name files. There is at least one. */
export async function fileColumnsOf(
  dataset: Dataset,
  folders: string[] | undefined,
  context: Context,
): Promise<string[]> {
  const { schema, dialect } = dataset;
  const names = columnNamesOf(schema).filter((name) => columnCalled(name, schema));
  const columns = names.map((name) => columnCalled(name, schema)!);
  const kinds = await recogniseColumns(columns, { dataset, schema }, placesOf(dataset, folders));
  const listing = names.find((_, i) => kinds[i].listsFiles);
  if (listing !== undefined) {
    throw new DataError(
      `--place takes one file from a cell, but ${quoted(listing)} has lists of them`,
      "leave out --place: the rows then name the files where they are",
    );
  }
  const found = names.filter((_, i) => kinds[i].files === "found");
  const missing = names.filter((_, i) => kinds[i].files === "missing").map(quoted).join(", ");
  const notFound = `the files that ${missing} names were not found`;
  if (missing && !found.length) throw new DataError(`--place: ${notFound}`, FILES_HINT);
  if (missing) context.notify("warning", `${notFound}, and are not placed`, FILES_HINT);
  if (found.length) return found;
  throw new UsageError(
    `--place is for a folder of files or a table that names files, but no column of this ${
      formatNamed(dialect.format).title
    } does`,
    `if its ids stand for files, ${FILES_HINT}; to take each file of a folder for a row, pass --format files`,
  );
}
