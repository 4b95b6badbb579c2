// A survey: what a planner asks of each block of one part. `ttv plan` then gives the same planner the same answers, part
// after part, so it decides just as it would on one machine.
import { DataError } from "../errors.ts";
import { type Block, collect } from "../formats/block.ts";
import type { Schema } from "../formats/columns.ts";
import type { Part } from "../formats/parts.ts";
import type { Step } from "../formats/step.ts";
import { KeysNotStored } from "../keys/key_reader.ts";
import type { KeySetup } from "../keys/key_worker.ts";
import { PART } from "../manifest/record_shapes.ts";
import { allOptional, count, flag, listOf, object, type Shape, text } from "../manifest/shapes.ts";
import { formatCount, sum } from "../text.ts";
import { FrameReader, type FrameWriter, storedAt } from "./frames.ts";
import { keyBlock, resultName } from "../keys/key_block.ts";
import { readHeader, type RunHeader } from "./run_header.ts";
import { type BlockKeys, isSound, readKeys, writeKeys } from "./stored_keys.ts";

export interface SurveyHeader extends RunHeader {
  part: Part;
  rows: number;
  /** See `KeyColumns.lookups`. */
  columns: string[][];
  schema: Pick<Schema, "hasDecimalComma" | "guessesCodePage">;
}

const SURVEY: Record<string, Shape> = {
  part: PART,
  rows: count,
  columns: listOf(listOf(text, 1)),
  schema: object(allOptional({ hasDecimalComma: flag, guessesCodePage: flag })),
};

/** Stores the keys that `see` reads of a block. Of two readings in one form, the later is the better. */
export async function storeKeys(
  block: Block,
  see: (block: Block) => void | Promise<void>,
  frames: FrameWriter,
): Promise<void> {
  const { rows, firstRow, input } = block;
  const results = new Map<string, unknown>();
  function store<Result>(step: Step<Block, Result>): Result {
    const result = collect(block, step);
    results.set(resultName(step.setup as KeySetup), result);
    return result;
  }
  await see(keyBlock({ rows, firstRow, input, locate: (row) => block.locate(row), collect: store }));
  writeKeys(frames, { input, rows, results: results as BlockKeys["results"] });
}

export interface Survey {
  name: string;
  manifest: SurveyHeader;
  /** That of the header. */
  crc32: string;
}

export function readSurvey(name: string): Survey {
  using stored = storedAt(name);
  const frames = new FrameReader(name, "survey", stored);
  const header = readHeader<SurveyHeader>(frames, SURVEY);
  if (sum(header.inputs.map(({ rows = 0 }) => rows)) !== header.rows) {
    throw frames.invalid("its rows are not the sum of its inputs' rows");
  }
  return { name, manifest: header, crc32: frames.crc32 };
}

/** `rowInInput` is the number of its first row, from 0, in its own input. */
function blockOf(keys: BlockKeys, firstRow: number, rowInInput: number, frames: FrameReader): Block {
  const { input, rows, results } = keys;
  function stored<Result>(step: Step<Block, Result>): Result {
    const setup = step.setup as KeySetup;
    const result = results.get(resultName(setup));
    if (!result) throw new KeysNotStored(frames.invalid("it lacks keys that the plan needs").message);
    if (!isSound(setup.form, result, rows)) throw frames.invalid("the keys of a block do not fit its rows");
    return result as Result;
  }
  const locate = (row: number): string => `${input}, row ${formatCount(rowInInput + row + 1)}`;
  return keyBlock({ rows, firstRow, input, locate, collect: stored });
}

/** A pass over the blocks of all parts, which are in order. */
export function* storedBlocks(surveys: Survey[]): Generator<Block> {
  let row = 0;
  let input = { name: "", firstRow: 0 };
  for (const { name, manifest, crc32 } of surveys) {
    using stored = storedAt(name);
    const frames = new FrameReader(name, "survey", stored);
    readHeader(frames, SURVEY);
    if (frames.crc32 !== crc32) throw new DataError(`${name} has changed meanwhile`, "run ttv plan again");
    for (const end = row + manifest.rows; row < end;) {
      const keys = readKeys(frames);
      if (row + keys.rows > end) throw frames.invalid("its blocks have more rows than it says");
      if (keys.input !== input.name) input = { name: keys.input, firstRow: row };
      yield blockOf(keys, row, row - input.firstRow, frames);
      row += keys.rows;
    }
  }
}
