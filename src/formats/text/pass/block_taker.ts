// What every thread does in a round, the main one too. It takes a block from reading to writing:
//
//     read -> frame from a guessed start -> [turn: confirm it, and number the rows] -> the steps, with their turns
//
// and leaves the results in shared memory. A block that is out of the ordinary in any way ends the round, and the main
// thread reads on from there.
import type { Pointer } from "../../../kernel/exports.ts";
import { type Kernel, MAX_ROWS } from "../../../kernel/kernel.ts";
import { leaveResult, type ResultSlots } from "../../../threads/result_slots.ts";
import { GivenUp, giveUpFrom, inTurn, startActing, stopActing } from "../../../threads/turns.ts";
import type { Block } from "../../block.ts";
import type { ReadOptions } from "../../dialect.ts";
import type { InTurn, StepFunction } from "../../step.ts";
import { type FrameCounts, Position, TextBlock } from "../block.ts";
import { IrregularRows } from "../irregular_rows.ts";
import { guessRecordStart } from "../ranges.ts";
import { LF } from "../syntax.ts";
import { frame, type Framed, type Framing, refuseLongRecords } from "./frame.ts";
import { readSupply, type Supply } from "./supply.ts";

/** Block i has the records that end in the i-th `size` bytes from `offset`, where a record starts. */
export interface Round extends Framing {
  supply: Supply;
  offset: number;
  size: number;
  /** How far before its own bytes a block's first record may start. */
  lookback: number;
  turns: Int32Array;
  /** Shared, and the first turn's: the offset, the row and the line of the next record. */
  next: Float64Array;
  slots: ResultSlots;
  /** If odd rows are to be examined, the options that the user gave. */
  given?: ReadOptions;
}

export interface DoneBlock extends FrameCounts {
  /** Of its content. */
  length: number;
  crc: number;
  irregular?: IrregularRows["counters"];
  /** By step. */
  results: unknown[];
}

export interface BlockOutcome {
  index: number;
  /** Absent if the round ends before this block. */
  done?: DoneBlock;
}

/** Room before a block's bytes, for the byte that framing looks back at. */
const MARGIN = 8;

/** What a kernel must hold to take the blocks of a round. */
export function capacityFor({ lookback, size }: Pick<Round, "lookback" | "size">): number {
  return lookback + size + 2 * MARGIN;
}

/** Copies what lies in the kernel out of a step's result, before the next step overwrites it. */
function copyOutOf(kernel: Kernel, result: object): void {
  const fields = result as Record<string, Uint8Array>;
  for (const name in fields) {
    if (fields[name]?.buffer === kernel.bytes.buffer) fields[name] = fields[name].slice();
  }
}

export class BlockTaker {
  readonly #round: Round;
  readonly #steps: StepFunction<Block, unknown>[];
  /** Until a guess proves wrong, every line end is taken for the end of a record. */
  #linesAreRecords = true;
  /** Whether the block in hand has asked for the turn of a step, and whether it has had one. */
  #isActing = false;
  #hasActed = false;

  constructor(round: Round, steps: StepFunction<Block, unknown>[]) {
    this.#round = round;
    this.#steps = steps;
  }

  /** The start of the record that reaches into the block. Only the turn can tell whether that is so. */
  #guessStart(kernel: Kernel, lookback: Pointer, from: Pointer): Pointer {
    const { head } = this.#round;
    const before = kernel.bytes.subarray(lookback, from);
    if (this.#linesAreRecords) return lookback + before.lastIndexOf(LF) + 1;
    const guess = guessRecordStart(before, head, false, kernel);
    return guess === undefined ? from : frame(kernel, head, lookback + guess, from).stop;
  }

  #readAndFrame(index: number, kernel: Kernel): { block: TextBlock; framed: Framed } {
    const { supply, offset, size, head, origin, turns, next } = this.#round;
    const lookback = Math.min(this.#round.lookback, index * size);
    const firstOffset = offset + index * size - lookback;
    // Shared memory is copied fastest between places that are aligned alike.
    const first = kernel.inputs[1] + MARGIN + (firstOffset - offset) % 8;
    const end = first + lookback + size;
    if (!readSupply(supply, firstOffset, kernel.bytes.subarray(first, end))) throw new GivenUp();
    let framed = frame(kernel, head, this.#guessStart(kernel, first, first + lookback), end);
    return inTurn(turns, 0, index, () => {
      const start = first + next[0] - firstOffset;
      if (start < first) throw new GivenUp();
      if (start !== framed.start) {
        this.#linesAreRecords = false;
        framed = frame(kernel, head, start, end);
      }
      if (!framed.rows || framed.rows >= MAX_ROWS) throw new GivenUp();
      const position = new Position(next[1], next[2]);
      const block = new TextBlock(kernel, framed, origin, position.startOfBlock(start));
      position.advance(framed);
      next.set([next[0] + framed.stop - start, position.row, position.line]);
      return { block, framed };
    });
  }

  #turnOf(step: number, index: number): InTurn {
    const { turns } = this.#round;
    return (action) => {
      if (!this.#isActing) startActing(turns);
      this.#isActing = true;
      const result = inTurn(turns, 1 + step, index, action);
      this.#hasActed = true;
      return result;
    };
  }

  #work(index: number, kernel: Kernel): DoneBlock {
    const { given, head, maxRecord } = this.#round;
    const { block, framed } = this.#readAndFrame(index, kernel);
    const { start, stop, rows, oddRows, blankRows, innerLines } = framed;
    refuseLongRecords(block, framed, maxRecord);
    const irregular = given && oddRows ? new IrregularRows(given) : undefined;
    irregular?.examine(block, head);
    const crc = kernel.wasm.crc32(start, stop, 0) >>> 0;
    const results = this.#steps.map((work, step) => {
      const result = work(block, this.#turnOf(step, index));
      if (!result) throw new GivenUp();
      if (step < this.#steps.length - 1) copyOutOf(kernel, result);
      return result;
    });
    const length = stop - start;
    return { rows, oddRows, blankRows, innerLines, length, crc, irregular: irregular?.counters, results };
  }

  #outcomeOf(index: number, kernel: Kernel): BlockOutcome {
    const { turns } = this.#round;
    this.#isActing = false;
    this.#hasActed = false;
    try {
      return { index, done: this.#work(index, kernel) };
    } catch (error) {
      giveUpFrom(turns, index);
      // What a step did in its turn cannot be done a second time.
      if (this.#hasActed) throw error;
      return { index };
    } finally {
      if (this.#isActing) stopActing(turns);
    }
  }

  /** Takes the number of a block that is this thread's. Returns the outcome only if it is too large for its slot. */
  take(index: number, kernel: Kernel): BlockOutcome | undefined {
    const outcome = this.#outcomeOf(index, kernel);
    if (leaveResult(this.#round.slots, index, outcome, kernel.bytes.buffer)) return undefined;
    for (const result of outcome.done!.results) copyOutOf(kernel, result as object);
    return outcome;
  }
}
