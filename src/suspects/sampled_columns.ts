// Which columns of a data set the search looks at, and the names by which flags find them.
import { UsageError } from "../errors.ts";
import { type Column, findColumns, type Schema } from "../formats/columns.ts";

/** In JSON, the innermost members. A list is one value, unless the record itself is a list. */
function leafPaths(paths: string[]): string[] {
  const outsideLists = paths.filter((path) => !/\.\d+(\.|$)/.test(path));
  const parents = new Set(outsideLists.map((path) => path.slice(0, Math.max(0, path.lastIndexOf(".")))));
  return outsideLists.filter((path) => !parents.has(path));
}

/** The column that a flag finds under this name, if it finds just one. */
export function columnCalled(name: string, schema: Schema): Column | undefined {
  try {
    const columns = findColumns([name], schema, "");
    return columns.length === 1 ? columns[0] : undefined;
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

/** A column goes by its number where its name is empty, repeats or cannot be typed. */
export function columnNamesOf(schema: Schema): string[] {
  const { isByPath, names, comparableColumns, namesDoubt, unlessMarker, contentColumn } = schema;
  if (isByPath) return leafPaths(names).filter((name) => name !== schema.localId);
  // The path of a file is its folder and its name.
  if (contentColumn) return names.filter((name) => name !== "path" && name !== schema.localId);
  // Of a paragraph, the words say more than the whole.
  if (unlessMarker) return names.slice(1);
  const holders = Map.groupBy(comparableColumns, (name) => name);
  return comparableColumns.map((name, index) => {
    const isUsable = !namesDoubt && name.trim() && holders.get(name)!.length === 1 &&
      !/[\p{Cc}\ufffd]/u.test(name);
    if (isUsable) return name;
    // Another column may have this number for its name, as pandas gives them, but hardly with a zero before it.
    return holders.has(String(index + 1)) ? `0${index + 1}` : String(index + 1);
  });
}

/** The first and the last, where ids, times and labels stand, and the label wherever it stands. */
export function outermost(names: string[], most: number, label: string[] = []): string[] {
  return names.filter((name, i) =>
    i < most * 0.75 || i >= names.length - most * 0.25 || label.includes(name)
  );
}

/** The names under which the search knows the columns that --label, or another flag, names. */
export function labelNamesOf(
  label: string[] | undefined,
  schema: Schema,
  flag: string = "--label",
): string[] | undefined {
  if (!label) return undefined;
  const names = columnNamesOf(schema);
  return findColumns(label, schema, flag).map(({ name, index }) =>
    [name, schema.names[index], names[index]].find((spelling) => names.includes(spelling)) ?? name
  );
}

/** pandas and R leave the first header empty. pandas has other names in Parquet, and for an index that was read again. */
export function isNamedLikeIndex({ name, index }: Column, { names, isByPath }: Schema): boolean {
  const header = isByPath ? name : names[index];
  return (header === "" && index === 0) ||
    /^(__index_level_\d+__|Unnamed: 0(\.\d+)?|level_0|index|rownames)$/.test(header);
}
