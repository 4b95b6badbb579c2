// Has all threads take the next blocks of an input, for as long as those are ordinary, and gives them out in order.
// This thread takes a block whenever it has none to give out and, unless the input is a plain file, no bytes to supply.
import { type PeekableReader, readFully } from "../../../codecs/byte_reader.ts";
import { type Context, perRun } from "../../../context.ts";
import { inputChanged } from "../../../sources/source.ts";
import { eventsSoFar, newResultSlots, ResultReader, waitForEvent } from "../../../threads/result_slots.ts";
import {
  allowBlocksBefore,
  blocksToTake,
  endTurns,
  LONGEST_WAIT,
  newTurns,
  takeBlock,
} from "../../../threads/turns.ts";
import type { Block } from "../../block.ts";
import type { Step } from "../../step.ts";
import { TextBlock } from "../block.ts";
import { type BlockOutcome, BlockTaker, capacityFor, type DoneBlock, type Round } from "./block_taker.ts";
import { frame } from "./frame.ts";
import type { PassState } from "./framer.ts";
import { Helpers } from "./helpers.ts";
import { PassBlock } from "./pass_block.ts";
import { readSupply } from "./supply.ts";

export interface RoundPlan extends Pick<Round, "offset" | "size" | "lookback"> {
  /** The most blocks to take. */
  blocks: number;
  steps: Step<Block, unknown>[];
  /** A plain file, or else a reader that stands at `offset` and gets back what was read in vain. */
  from: string | PeekableReader;
}

/** After this many blocks in a row had to be read again, the threads' work is in vain. */
const MOST_OPENED = 4;

/** Memory for results that no round is using. Pages that are not touched cost nothing. */
const spareSlotsOf: (context: Context) => Uint8Array[] = perRun(() => []);

/** A slot holds the results of all but the most unusual blocks: their rows, and a few numbers for each. */
function slotMemory(context: Context): Uint8Array {
  const slotSize = 8 * Math.ceil(context.blockSize / 2) + 4096;
  return spareSlotsOf(context).pop() ??
    new Uint8Array(new SharedArrayBuffer(context.blocksAtOnce * slotSize));
}

export class ThreadRound implements Disposable {
  /** How many blocks it has given out, and their bytes. */
  given = 0;
  #taken = 0;
  readonly helpers: Helpers;
  readonly #plan: RoundPlan;
  readonly #reading: PassState;
  readonly #context: Context;
  readonly #round: Round;
  readonly #taker: BlockTaker;
  readonly #results = new ResultReader();
  /** By block: those that were too large for their slots. */
  readonly #largeOutcomes = new Map<number, BlockOutcome>();
  /** No block from this one on will be allowed. */
  #limit: number;
  #allowed = 0;
  #supplied = 0;

  constructor(plan: RoundPlan, reading: PassState, context: Context) {
    const { offset, size, lookback, from, steps } = plan;
    const { head, origin, maxRecord, position, irregular } = reading;
    // The ring also holds the block before the first that is under way, for its end.
    const supply = typeof from === "string"
      ? { path: from }
      : { ring: new Uint8Array(new SharedArrayBuffer((context.blocksAtOnce + 1) * size)), offset };
    const next = new Float64Array(new SharedArrayBuffer(24));
    next.set([offset, position.row, position.line]);
    this.#round = {
      ...{ head, origin, maxRecord, given: irregular?.given },
      ...{ supply, offset, size, lookback, next, turns: newTurns(1 + steps.length) },
      slots: newResultSlots(slotMemory(context), context.blocksAtOnce),
    };
    this.#plan = plan;
    this.#reading = reading;
    this.#context = context;
    this.#limit = plan.blocks;
    this.#taker = new BlockTaker(this.#round, steps.map(({ run }) => run));
    const kernel = context.kernels.atLeast(capacityFor(plan));
    this.helpers = new Helpers(this.#round, { steps, kernel }, (outcome) => this.#keep(outcome), context);
  }

  #keep(outcome: BlockOutcome): void {
    this.#largeOutcomes.set(outcome.index, outcome);
  }

  /** The first block that has no slot yet, or else the limit. */
  get #mostAllowed(): number {
    return Math.min(this.#limit, this.given + this.#context.blocksAtOnce);
  }

  /** An idle thread is sent a job once `least` blocks wait. */
  #allowBefore(block: number, least: number): void {
    const { turns } = this.#round;
    this.#allowed = block;
    allowBlocksBefore(turns, block);
    if (blocksToTake(turns) >= least) this.helpers.offerWork();
  }

  /** Reads the next block into the ring. */
  async #supplyNext(ring: Uint8Array): Promise<void> {
    const { size } = this.#round;
    const start = this.#supplied % ring.length;
    const read = readFully(this.#plan.from as PeekableReader, ring.subarray(start, start + size));
    const count = await this.#context.unlessStopped(read);
    this.#supplied += count;
    if (count === size) this.#allowBefore(this.#allowed + 1, 1);
    else this.#limit = this.#allowed;
  }

  /** Returns false if no block waits to be taken. */
  takeBlockHere(): boolean {
    const index = takeBlock(this.#round.turns);
    if (index === undefined) return false;
    const large = this.#taker.take(index, this.#context.kernels.atLeast(capacityFor(this.#plan)));
    if (large) this.#keep(large);
    return true;
  }

  #nextOutcome(): BlockOutcome | undefined {
    const large = this.#largeOutcomes.get(this.given);
    this.#largeOutcomes.delete(this.given);
    return large ?? this.#results.read(this.#round.slots, this.given) as BlockOutcome | undefined;
  }

  async #next(): Promise<DoneBlock | undefined> {
    const { supply, slots } = this.#round;
    while (this.given < this.#limit) {
      const events = eventsSoFar(slots);
      if (this.helpers.hasReplies) await this.helpers.hearReplies();
      this.helpers.throwIfFailed();
      // A job for a file is worth its messages only if it finds several blocks.
      if ("path" in supply) {
        this.#allowBefore(this.#mostAllowed, Math.min(this.#limit, this.#context.blocksAtOnce) / 2);
      }
      const outcome = this.#nextOutcome();
      if (outcome) return outcome.done;
      if ("ring" in supply && this.#allowed < this.#mostAllowed) await this.#supplyNext(supply.ring);
      else if (!this.takeBlockHere()) waitForEvent(slots, events, LONGEST_WAIT);
      await this.#context.checkpoint();
    }
    return undefined;
  }

  #blockOf(done: DoneBlock): PassBlock {
    const { supply, offset, size } = this.#round;
    const { head, origin, position, checksum, irregular } = this.#reading;
    const from = offset + this.#taken;
    const length = offset + (this.given + 1) * size - from;
    const place = position.startOfBlock(0);
    const readAgain = (): TextBlock => {
      const kernel = this.#context.kernels.atLeast(length + 1);
      const [start] = kernel.inputs;
      const isWhole = readSupply(supply, from, kernel.bytes.subarray(start, start + length));
      const framed = frame(kernel, head, start, start + length);
      if (!isWhole || framed.rows !== done.rows) throw inputChanged(origin.name);
      return new TextBlock(kernel, framed, origin, { ...place, address: start });
    };
    position.advance(done);
    checksum.addKnown(done.length, done.crc);
    if (done.irregular) irregular?.merge(done.irregular);
    this.#taken += done.length;
    const results = new Map(this.#plan.steps.map((step, i) => [step, done.results[i]]));
    return new PassBlock({ rows: done.rows, firstRow: place.row, input: origin.name }, readAgain, results);
  }

  async *blocks(): AsyncGenerator<PassBlock> {
    let opened = 0;
    for (let done = await this.#next(); done; done = await this.#next()) {
      const block = this.#blockOf(done);
      yield block;
      this.given++;
      opened = block.wasOpened ? opened + 1 : 0;
      if (opened === MOST_OPENED || block.stepsTakenHere.length) this.#limit = this.#allowed;
      await this.#context.checkpoint();
    }
    const { supply, offset, slots } = this.#round;
    // After a block that was given up, a thread may still leave the outcome of a later one.
    if (this.given === this.#allowed) spareSlotsOf(this.#context).push(slots.bytes);
    if ("path" in supply) return;
    const unused = new Uint8Array(this.#supplied - this.#taken);
    readSupply(supply, offset + this.#taken, unused);
    (this.#plan.from as PeekableReader).putBack(unused);
  }

  /** After a failure, no write may still be under way when its file is removed. */
  [Symbol.dispose](): void {
    endTurns(this.#round.turns);
    this.helpers[Symbol.dispose]();
  }
}
