// What `inspect` shows of a text input.
import { shorten } from "../../text.ts";
import { type Block, collect } from "../block.ts";
import type { Preview } from "../dataset.ts";
import { stepOf } from "../step.ts";
import type { Head } from "./head.ts";
import { schemaOf } from "./schema.ts";
import { CR, fieldsOf } from "./syntax.ts";

const ROWS_SHOWN = 5;

/** Reads all of `blocks`, to see whether every row is UTF-8. */
export async function previewText(
  blocks: AsyncIterable<Block>,
  head: Head,
  convertedFrom: string | undefined,
  see?: (block: Block) => void,
): Promise<Preview> {
  const { dialect, newline } = head;
  const firstRows: string[][] = [];
  const { isUtf8 } = await import("node:buffer");
  let allUtf8 = isUtf8(head.header);
  const examine = stepOf((await import("./utf8_worker.ts")).WORKER, undefined);
  for await (const block of blocks) {
    allUtf8 &&= collect(block, examine).isSound;
    for (let row = 0; row < block.rows && firstRows.length < ROWS_SHOWN; row++) {
      const { kernel } = block;
      const fields = fieldsOf(kernel, kernel.starts[row], kernel.ends[row]);
      firstRows.push(fields.map((field) => shorten(field, 200)));
    }
    see?.(block);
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
