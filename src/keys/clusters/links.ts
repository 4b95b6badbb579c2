// --link: the values that tie rows together.
import type { Block } from "../../formats/block.ts";
import { MAX_ROWS } from "../../kernel/kernel.ts";
import { quoted } from "../../text.ts";
import type { EqualKeys } from "../equal_keys.ts";
import { elementsOf } from "../json_lists.ts";
import type { KeyReader } from "../key_reader.ts";
import { pythonItems } from "../python_lists.ts";

/** For each kind of thing, a reader of each column that holds it. */
export type LinkColumns = KeyReader[][];

function elementsAt(block: Block, row: number, column: KeyReader): string[] {
  const text = column.wholeText(block, row);
  const isJson = column.texts(block).nested[row] === 1;
  return isJson ? elementsOf(text) : pythonItems(text)!.filter(Boolean);
}

/** Calls `visit` with the hash of each value of one column. A list gives its elements; an empty value, nothing. */
function forEachValue(
  block: Block,
  column: KeyReader,
  seed: bigint,
  visit: (low: number, high: number, row: number, element?: string) => void,
): void {
  const { words, empty, lists } = column.hashAndWatch(block, seed, true);
  const elements: string[] = [];
  const owners: number[] = [];
  for (let row = 0; row < block.rows; row++) {
    if (empty[row]) continue;
    if (!lists![row]) {
      visit(words[2 * row], words[2 * row + 1], row);
      continue;
    }
    for (const element of elementsAt(block, row, column)) {
      elements.push(element);
      owners.push(row);
    }
  }
  for (let first = 0; first < elements.length; first += MAX_ROWS) {
    const some = elements.slice(first, first + MAX_ROWS);
    const hashes = column.hashTexts(some, seed);
    some.forEach((element, i) => visit(hashes[2 * i], hashes[2 * i + 1], owners[first + i], element));
  }
}

/** Values of different kinds, or in different sets of splits, never meet. Seed 0 is left to --group. */
function seedOf(kind: number, set: number): bigint {
  return BigInt(set * 2 ** 16 + kind + 1);
}

/** `firstRow` is the number by which `keys` is to know the block's first row. */
export function addLinks(
  keys: Pick<EqualKeys, "add">,
  block: Block,
  kinds: LinkColumns,
  firstRow: number,
  set: number = 0,
): void {
  kinds.forEach((columns, kind) => {
    for (const column of columns) {
      forEachValue(block, column, seedOf(kind, set), (low, high, row) => keys.add(low, high, firstRow + row));
    }
  });
}

/** The value of a row whose hash has this low half, with its column. */
export function describeLink(block: Block, row: number, kinds: LinkColumns, low: number): string | undefined {
  let found: string | undefined;
  kinds.forEach((columns, kind) => {
    for (const column of columns) {
      forEachValue(block, column, seedOf(kind, 0), (other, _, owner, element) => {
        if (owner !== row || other !== low) return;
        found ??= `${column.columns[0].name} ${quoted(element ?? column.text(block, row))}`;
      });
    }
  });
  return found;
}

/** Every value of a row that can link it. */
export function linkValues(block: Block, row: number, kinds: LinkColumns): string {
  return kinds.flat().map((column) => column.text(block, row)).join(", ");
}
