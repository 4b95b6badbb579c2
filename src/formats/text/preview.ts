// What `inspect` shows of a text input.
import { shorten } from "../../text.ts";
import type { Block } from "../block.ts";
import type { Preview } from "../dataset.ts";
import type { Head } from "./head.ts";
import { schemaOf } from "./schema.ts";
import { CR, fieldsOf } from "./syntax.ts";

const ROWS_SHOWN = 5;

/** Reads all of `blocks`, to see whether every row is UTF-8. */
export async function previewText(
  blocks: AsyncIterable<Block>,
  head: Head,
  convertedFrom: string | undefined,
): Promise<Preview> {
  const { dialect, newline } = head;
  const firstRows: string[][] = [];
  const { isUtf8 } = await import("node:buffer");
  let allUtf8 = isUtf8(head.header);
  for await (const { kernel, rows } of blocks) {
    allUtf8 &&= isUtf8(kernel.bytes.subarray(kernel.starts[0], kernel.ends[rows - 1]));
    for (let row = 0; row < rows && firstRows.length < ROWS_SHOWN; row++) {
      const fields = fieldsOf(kernel, kernel.starts[row], kernel.ends[row]);
      firstRows.push(fields.map((field) => shorten(field, 200)));
    }
  }
  const { names, comparableColumns } = schemaOf(head);
  // A paragraph is shown whole, so it has no columns to show.
  const isParagraphs = dialect.format === "paragraphs";
  const guessed = allUtf8 ? "utf-8" : "windows-1252";
  return {
    encoding: convertedFrom ?? (dialect.encoding === "auto" ? guessed : dialect.encoding),
    byteOrderMark: head.opening.length > head.header.length,
    lineEnds: newline.length === 2 ? "CRLF" : newline[0] === CR ? "CR" : "LF",
    columns: dialect.delimiter ? comparableColumns : isParagraphs ? [] : names,
    details: isParagraphs ? { keys: "1 (all of it), tokens (its words)" } : undefined,
    firstRows,
  };
}
