// Reads keys whose columns need not be stored. Formats supply the stored ones; the rest are made of those, here.
import type { Block } from "../../formats/block.ts";
import type { Column } from "../../formats/columns.ts";
import { chooseElements, takeSoleElements } from "./elements.ts";
import { extract } from "./extract.ts";
import { byBytes, byFingerprints, join } from "./join.ts";
import { KeyTexts } from "./key_texts.ts";
import { type Missed, missedIn } from "./misses.ts";
import { joinTimes } from "./time_parts.ts";

/** Buffers that are free for the next block. */
const spare: KeyTexts[] = [];

/** Whether a format can read such a key by itself. */
function isStored(columns: readonly Column[]): boolean {
  return columns.every(({ derived, unordered }) => !derived && (!unordered || columns.length === 1));
}

/** Lets `write` make a block's keys. */
function rewrite(block: Block, write: (into: KeyTexts) => void): void {
  const texts = spare.pop() ?? new KeyTexts();
  texts.clear();
  write(texts);
  texts.giveTo(block);
  spare.push(texts);
}

/** Reads each column alone, and lets `write` make a block's keys of them. */
function combine(
  block: Block,
  columns: readonly Column[],
  missed: Missed[],
  write: (parts: KeyTexts[], into: KeyTexts) => void,
): void {
  const parts = columns.map((column) => {
    readColumns(block, [column], missed);
    const part = spare.pop() ?? new KeyTexts();
    part.takeFrom(block);
    return part;
  });
  rewrite(block, (into) => write(parts, into));
  spare.push(...parts);
}

function derive(block: Block, column: Column, missed: Missed[]): void {
  const derived = column.derived!;
  if (derived.kind === "time") {
    const names = derived.from.map(({ name }) => name);
    combine(block, derived.from, missed, (parts, into) => joinTimes(parts, names, block, into));
    return;
  }
  readColumns(block, derived.from, missed);
  if (derived.kind === "extract") rewrite(block, (into) => extract(block, derived.pattern, into));
  if (derived.kind === "elements") chooseElements(block, derived.steps);
  if (derived.kind === "sole") rewrite(block, (into) => takeSoleElements(block, into));
  else if (derived.kind !== "rename") missed.push(missedIn(block, column));
}

/** As `Block.readKeys`, for any columns. It adds to `missed`. */
export function readColumns(block: Block, columns: readonly Column[], missed: Missed[]): void {
  if (isStored(columns)) block.readKeys(columns);
  else if (columns.length === 1) derive(block, columns[0], missed);
  else {
    const { unordered } = columns[0];
    const orderOf = unordered && { exact: byBytes, folded: byFingerprints }[unordered];
    combine(block, columns, missed, (parts, into) => join(parts, block.rows, into, orderOf?.(parts, block)));
  }
}
