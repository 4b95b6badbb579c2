// Some of the rows of a block, as a block of their own. Only its keys can be had, which is all that a planner may ask for.
import { type Block, collect } from "../../formats/block.ts";
import { type Step, stepOf } from "../../formats/step.ts";
import { keyBlock } from "../key_block.ts";
import { type KeyForms, type KeySetup, type Met, WORKER } from "../key_worker.ts";

type Numbers = Uint8Array | Int32Array | Float64Array;

/** The entries of the kept rows, where each row has `width` of them. */
function pick<T extends Numbers | undefined>(all: T, kept: Int32Array, width: 1 | 2 = 1): T {
  if (!all || all.length === width * kept.length) return all;
  const picked = all.slice(0, width * kept.length);
  for (let i = 0; i < kept.length; i++) {
    picked[width * i] = all[width * kept[i]];
    if (width === 2) picked[2 * i + 1] = all[2 * kept[i] + 1];
  }
  return picked as T;
}

/** The position among the kept rows of this row, or else of the nearest before or after it. */
function positionNear(row: number, kept: Int32Array): number {
  return Math.max(0, kept.findLastIndex((other) => other <= row));
}

function pickTexts({ bytes, bounds, empty, nested }: KeyForms["texts"], kept: Int32Array): KeyForms["texts"] {
  const picked = new Uint8Array(bytes.length);
  const ends = new Int32Array(kept.length + 1);
  kept.forEach((row, i) => {
    picked.set(bytes.subarray(bounds[row], bounds[row + 1]), ends[i]);
    ends[i + 1] = ends[i] + bounds[row + 1] - bounds[row];
  });
  return { bytes: picked, bounds: ends, empty: pick(empty, kept), nested: pick(nested, kept) };
}

function pickHashes(
  { words, loose, empty, lists }: KeyForms["hashes"],
  kept: Int32Array,
): KeyForms["hashes"] {
  return {
    words: pick(words, kept, 2),
    loose: pick(loose, kept, 2),
    empty: pick(empty, kept),
    lists: pick(lists, kept),
  };
}

function asDistinct({ words, loose, empty }: KeyForms["hashes"]): KeyForms["distinct"] {
  const firstEmpty = empty.indexOf(1);
  const emptyRows = firstEmpty < 0 ? 0 : empty.reduce((count, flag) => count + flag, 0);
  return { words, loose, firstEmpty, emptyRows };
}

/** A value that cannot be read ends the reading of its block, and so counts even if its row is not kept. */
function pickValues(all: KeyForms["numbers"], rows: number, kept: Int32Array): KeyForms["numbers"] {
  return {
    ...all,
    values: pick(all.values, kept),
    failed: all.failed < rows ? positionNear(all.failed, kept) : kept.length,
    marks: all.marks?.map((row) => row < 0 ? row : positionNear(row, kept)),
  };
}

function pickMet({ transcoded, missed }: Met, kept: Int32Array): Met {
  const positionsOf = (rows: number[]): number[] => {
    const wanted = new Set(rows);
    return rows.length ? [...kept.keys()].filter((position) => wanted.has(kept[position])) : [];
  };
  return { transcoded, missed: missed.map((miss) => ({ ...miss, rows: positionsOf(miss.rows) })) };
}

/** For each step that numbers the distinct keys of a block, one that gives the hash of every row. */
const hashSteps = new WeakMap<object, Step<Block, Met>>();

function keysOf(block: Block, step: Step<Block, unknown>, kept: Int32Array): Met & KeyForms[keyof KeyForms] {
  const setup = step.setup as KeySetup;
  if (setup.form === "distinct" && !hashSteps.has(step)) {
    hashSteps.set(step, stepOf(WORKER, { ...setup, form: "hashes" }));
  }
  const all = collect(block, hashSteps.get(step) ?? step);
  const met = pickMet(all as Met, kept);
  switch (setup.form) {
    case "texts":
      return { ...met, ...pickTexts(all as KeyForms["texts"], kept) };
    case "hashes":
      return { ...met, ...pickHashes(all as KeyForms["hashes"], kept) };
    case "distinct":
      return { ...met, ...asDistinct(pickHashes(all as KeyForms["hashes"], kept)) };
    case "numbers":
    case "times":
      return { ...pickValues(all as KeyForms["numbers"], block.rows, kept), ...met };
  }
}

/** `kept` lists rows of `block` in order, and `firstRow` is the number of the first among all kept rows. */
export function keptBlock(block: Block, kept: Int32Array, firstRow: number): Block {
  return keyBlock({
    rows: kept.length,
    firstRow,
    input: block.input,
    locate: (row) => block.locate(kept[row]),
    collect: <Result>(step: Step<Block, Result>) => keysOf(block, step, kept) as Result,
  });
}
