// Typed files can hold the same rows and never compare equal, as when one has an id as text and another as a number.
import { isIgnored, type RowSelection } from "../formats/block.ts";
import { looseName, type Schema } from "../formats/columns.ts";
import { shellFlag } from "../shell.ts";
import { quoted } from "../text.ts";

export interface TypeMismatch {
  message: string;
  hint: string;
}

interface TypedFile {
  name: string;
  schema: Schema;
  selection: RowSelection;
}

/** What each compared path holds, in the compared column at `position`. Empty if that has no type. */
function contentsAt(
  { schema, selection: { columns, ignoredPaths } }: TypedFile,
  position: number,
): Map<string, string> {
  const contents = schema.contents?.[columns[position]] ?? [];
  return new Map(
    contents.filter(([path]) => !isIgnored(path, ignoredPaths)).map((
      [path, holds],
    ) => [looseName(path), holds]),
  );
}

export function findTypeMismatch([first, ...others]: TypedFile[]): TypeMismatch | undefined {
  for (const [position, column] of first.selection.columns.entries()) {
    const expected = contentsAt(first, position);
    for (const file of expected.size ? others : []) {
      const found = contentsAt(file, position);
      const path = [...expected.keys(), ...found.keys()].find((path) =>
        expected.get(path) !== found.get(path)
      );
      if (!found.size || path === undefined) continue;
      return {
        message: `${quoted(path)} holds ${expected.get(path) ?? "nothing"} in ${first.name} and ${
          found.get(path) ?? "nothing"
        } in ${file.name}, which can hide rows that are the same`,
        hint: `give them one type, or pass ${shellFlag("--ignore", first.schema.comparableColumns[column])}`,
      };
    }
  }
  return undefined;
}
