// A thread's part in a pass over text. Each job takes the next block from reading to writing:
//
//     read -> frame from a guessed start -> [turn: confirm it, and number the rows] -> the steps, with their turns
//
// A block that is out of the ordinary in any way is left to the main thread, with all that follow it.
import type { Pointer } from "../../../kernel/exports.ts";
import { Kernel, type KernelSetup, MAX_ROWS } from "../../../kernel/kernel.ts";
import type { Handler } from "../../../threads/protocol.ts";
import { GivenUp, giveUpFrom, inTurn, takeBlock } from "../../../threads/turns.ts";
import type { Block } from "../../block.ts";
import type { ReadOptions } from "../../dialect.ts";
import type { InTurn, StepFunction } from "../../step.ts";
import { type FrameCounts, Position, TextBlock } from "../block.ts";
import { IrregularRows } from "../irregular_rows.ts";
import { guessRecordStart } from "../ranges.ts";
import { frame, type Framed, type Framing, refuseLongRecords } from "./frame.ts";
import { readSupply, type Supply } from "./supply.ts";
import { type Bundled, bundled } from "../../../threads/bundled.ts";

/** Block i has the records that end in the i-th `size` bytes from `offset`, where a record starts. */
export interface Round extends Framing {
  kernel: KernelSetup;
  supply: Supply;
  offset: number;
  size: number;
  /** How far before its own bytes a block's first record may start. */
  lookback: number;
  turns: Int32Array;
  /** Shared, and the first turn's: the offset, the row and the line of the next record. */
  next: Float64Array;
  /** If odd rows are to be examined, the options that the user gave. */
  given?: ReadOptions;
  steps: { url: string; setup: unknown }[];
}

export interface DoneBlock extends FrameCounts {
  /** Of its content. */
  length: number;
  crc: number;
  irregular?: IrregularRows["tallies"];
  /** By step. */
  results: unknown[];
}

export interface Outcome {
  index: number;
  /** Absent if it is left to the main thread. */
  done?: DoneBlock;
}

/** Room before a block's bytes, for the byte that framing looks back at. */
const MARGIN = 8;

/** What a kernel must hold to take the blocks of a round. */
export function capacityFor({ lookback, size }: Pick<Round, "lookback" | "size">): number {
  return lookback + size + 2 * MARGIN;
}

/** The start of the record that reaches into the block. Only the turn can tell whether that is so. */
function guessStart(kernel: Kernel, { head }: Round, lookback: Pointer, from: Pointer): Pointer {
  const guess = guessRecordStart(kernel.bytes.subarray(lookback, from), head, false, kernel);
  return guess === undefined ? from : frame(kernel, head, lookback + guess, from).stop;
}

function readAndFrame(round: Round, kernel: Kernel, index: number): { block: TextBlock; framed: Framed } {
  const { supply, offset, size, head, origin, turns, next } = round;
  const lookback = Math.min(round.lookback, index * size);
  const firstOffset = offset + index * size - lookback;
  // Shared memory is copied fastest between places that are aligned alike.
  const first = kernel.inputs[1] + MARGIN + (firstOffset - offset) % 8;
  const end = first + lookback + size;
  if (!readSupply(supply, firstOffset, kernel.bytes.subarray(first, end))) throw new GivenUp();
  let framed = frame(kernel, head, index ? guessStart(kernel, round, first, first + lookback) : first, end);
  return inTurn(turns, 0, index, () => {
    const start = first + next[0] - firstOffset;
    if (start < first) throw new GivenUp();
    if (start !== framed.start) framed = frame(kernel, head, start, end);
    if (!framed.rows || framed.rows >= MAX_ROWS) throw new GivenUp();
    const position = new Position(next[1], next[2]);
    const block = new TextBlock(kernel, framed, origin, position.startOfBlock(start));
    position.advance(framed);
    next.set([next[0] + framed.stop - start, position.row, position.line]);
    return { block, framed };
  });
}

/** Copies what lies in the kernel out of a step's result, and lists its buffers to be moved. */
function readyToSend(result: unknown, kernel: Kernel, transfer: Transferable[]): unknown {
  const fields = result as Record<string, Uint8Array>;
  for (const [name, array] of Object.entries(fields)) {
    if (!ArrayBuffer.isView(array)) continue;
    if (array.buffer === kernel.bytes.buffer) fields[name] = array.slice();
    transfer.push(fields[name].buffer as ArrayBuffer);
  }
  return result;
}

export default async function createBlockWork(round: Round): Promise<Handler<undefined, Outcome>> {
  const { turns, given, head, maxRecord } = round;
  const kernel = new Kernel(round.kernel);
  const steps: StepFunction<Block, object | undefined>[] = [];
  for (const { url, setup } of round.steps) steps.push((await import(url)).default(setup));

  return (_job, transfer) => {
    const index = takeBlock(turns);
    let hasActed = false;
    const turnOf = (step: number): InTurn => (action) => {
      const result = inTurn(turns, 1 + step, index, action);
      hasActed = true;
      return result;
    };
    try {
      const { block, framed } = readAndFrame(round, kernel, index);
      const { start, stop, ...counts } = framed;
      const irregular = given && new IrregularRows(given);
      refuseLongRecords(block, framed, maxRecord);
      irregular?.examine(block, head);
      const crc = block.kernel.wasm.crc32(start, stop, 0) >>> 0;
      const results = steps.map((work, step) => {
        const result = work(block, turnOf(step));
        if (!result) throw new GivenUp();
        return readyToSend(result, block.kernel, transfer);
      });
      return {
        index,
        done: { ...counts, length: stop - start, crc, irregular: irregular?.tallies, results },
      };
    } catch (error) {
      giveUpFrom(turns, index);
      // What a step did in its turn cannot be done a second time.
      if (hasActed) throw error;
      return { index };
    }
  };
}

export const WORKER: Bundled<typeof createBlockWork> = /* @__PURE__ */ bundled(
  "formats/text/pass/block_worker.ts",
  createBlockWork,
);
