// Has the pool's threads take the next blocks of an input, for as long as those are ordinary, and gives them out in
// order. This thread only hands out jobs, adds up their counts and, unless the input is a plain file, supplies bytes.
import { type PeekableReader, readFully } from "../../../codecs/byte_reader.ts";
import type { Context } from "../../../context.ts";
import { inputChanged } from "../../../sources/source.ts";
import { type Service, urlOf } from "../../../threads/pool.ts";
import { giveUpFrom, newTurns } from "../../../threads/turns.ts";
import type { Block } from "../../block.ts";
import type { Step } from "../../step.ts";
import { TextBlock } from "../block.ts";
import { capacityFor, type DoneBlock, type Outcome, type Round, WORKER } from "./block_worker.ts";
import { frame } from "./frame.ts";
import type { Reading } from "./framer.ts";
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

export class ThreadRound implements AsyncDisposable {
  /** How many blocks it has given out, and their bytes. */
  given = 0;
  #taken = 0;
  readonly #plan: RoundPlan;
  readonly #reading: Reading;
  readonly #context: Context;
  readonly #round: Round;
  readonly #service: Service<undefined, Outcome>;
  readonly #jobs = new Set<Promise<void>>();
  /** By block. A job takes whichever block is next when it starts, so their results come in any order. */
  readonly #outcomes = new Map<number, Outcome>();
  #arrival = Promise.withResolvers<void>();
  #failure?: { error: unknown };
  #limit: number;
  #started = 0;
  #supplied = 0;

  constructor(plan: RoundPlan, reading: Reading, context: Context) {
    const { offset, size, lookback, from, steps } = plan;
    const { head, origin, maxRecord, position, irregular } = reading;
    // The ring also holds the block before the first that is under way, for its end.
    const supply = typeof from === "string"
      ? { path: from }
      : { ring: new Uint8Array(new SharedArrayBuffer((context.blocksAtOnce + 1) * size)), offset };
    const next = new Float64Array(new SharedArrayBuffer(24));
    next.set([offset, position.row, position.line]);
    const { capacity, module } = context.kernels.atLeast(capacityFor(plan));
    this.#round = {
      kernel: { capacity, module },
      ...{ head, origin, maxRecord, given: irregular?.given },
      ...{ supply, offset, size, lookback, next, turns: newTurns(1 + steps.length) },
      steps: steps.map(({ worker, setup }) => ({ url: urlOf(worker.code), setup })),
    };
    this.#plan = plan;
    this.#reading = reading;
    this.#context = context;
    this.#limit = plan.blocks;
    this.#service = context.pool.service(WORKER, this.#round);
  }

  /** Returns false if the content ends first. */
  async #supplyNext(): Promise<boolean> {
    const { supply, size } = this.#round;
    if ("path" in supply) return true;
    const start = this.#supplied % supply.ring.length;
    const read = readFully(this.#plan.from as PeekableReader, supply.ring.subarray(start, start + size));
    const count = await this.#context.unlessStopped(read);
    this.#supplied += count;
    return count === size;
  }

  #startJob(): void {
    const job = this.#service.run(undefined).then(
      (outcome) => void this.#outcomes.set(outcome.index, outcome),
      (error) => void (this.#failure ??= { error }),
    ).then(() => {
      this.#jobs.delete(job);
      this.#arrival.resolve();
    });
    this.#jobs.add(job);
    this.#started++;
  }

  async #next(): Promise<DoneBlock | undefined> {
    while (this.#started < Math.min(this.#limit, this.given + this.#context.blocksAtOnce)) {
      if (await this.#supplyNext()) this.#startJob();
      else this.#limit = this.#started;
    }
    while (this.given < this.#started && !this.#outcomes.has(this.given) && !this.#failure) {
      this.#arrival = Promise.withResolvers();
      await this.#context.unlessStopped(this.#arrival.promise);
    }
    if (this.#failure) throw this.#failure.error;
    const outcome = this.#outcomes.get(this.given);
    this.#outcomes.delete(this.given);
    return outcome?.done;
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
    irregular?.merge(done.irregular!);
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
      if (opened === MOST_OPENED || block.stepsTakenHere.length) this.#limit = this.#started;
      await this.#context.checkpoint();
    }
    const { supply, offset } = this.#round;
    if ("path" in supply) return;
    const unused = new Uint8Array(this.#supplied - this.#taken);
    readSupply(supply, offset + this.#taken, unused);
    (this.#plan.from as PeekableReader).putBack(unused);
  }

  /** After a failure, no write may still be under way when its file is removed. */
  async [Symbol.asyncDispose](): Promise<void> {
    giveUpFrom(this.#round.turns, 0);
    this.#service[Symbol.dispose]();
    await Promise.all(this.#jobs);
  }
}
