// A vector says nothing to a reader, so an example shows what it was probably made of: the longest text in its row.
import type { AuditedBlock } from "../../finding/audited_files.ts";
import { isFigure } from "../../formats/cell_kinds.ts";
import { columnNamed, type Schema } from "../../formats/columns.ts";
import { KeyReader } from "../../keys/key_reader.ts";
import { shorten } from "../../text.ts";

const MOST_COLUMNS_READ = 32;
const LONGEST_ROW = 100;
const LIST_ELEMENT = /\.\d+$/;
/** A list of numbers, an object, or bytes that are no text. */
const UNREADABLE = /^(\w*[[({]+\s*)?[-+.\d][-+.\de]*[\s,;]+[-+.\d]+[-+.\de]*[\s,;\])}]|^\{"|[^\P{Cc}\s]/u;

/** Where columns have types, spelling out the lists of a whole block would take long. */
function mayHoldText(name: string, { contents }: Schema): boolean {
  return contents?.flat().some(([path, holds]) => path === name && holds === "text") ?? true;
}

/** `vectors` reads the column that is compared. */
export function describeRow(
  { block, file: { schema } }: AuditedBlock,
  row: number,
  vectors: KeyReader,
): string {
  const columns = schema.names.map((name, index) => columnNamed(name, index, schema))
    .filter(({ name }) =>
      name !== vectors.columns[0].name && !LIST_ELEMENT.test(name) && mayHoldText(name, schema)
    );
  let longest = "";
  for (const column of columns.slice(0, MOST_COLUMNS_READ)) {
    const reader = new KeyReader([column], schema);
    reader.read(block);
    const text = reader.text(block, row);
    if (text.length > longest.length && !isFigure(text) && !UNREADABLE.test(text)) longest = text;
  }
  return longest || shorten(block.text(row), LONGEST_ROW);
}
