/**
 * Inflates one stream on all threads, by the method of pugz and rapidgzip. A thread searches a stretch for the start
 * of a block, and decodes from there with markers for the window that it cannot know. This thread follows in order.
 * Where the data so far ends at just the bit at which such a guess began, the guess was right, and its markers are
 * filled in. Anywhere else the data is decoded from what is known, so a guess never decides the output.
 *
 * Markers cost a third more. Two threads have none to spare, so one of them decodes in order, as a chain of runs.
 */
import * as layout from "./kernel/assembly/layout.ts";
import type { Packed } from "../codec.ts";
import type { ThreadPool } from "../../threads/pool.ts";
import { awaitedLater, readAhead } from "../../threads/read_ahead.ts";
import type { InflateRun } from "./inflate_worker.ts";
import { Chain } from "./chain.ts";
import { OVERLAP, type Stretch, stretchesOf } from "./stretches.ts";
import { phaseOf, type Resumption, resumptionAt, Workspace } from "./workspace.ts";

/** The output of one run. It lasts until the next piece is asked for. */
export interface InflatedOutput {
  bytes: Uint8Array;
  run: InflateRun;
  /** That of the first `run.unresolved` bytes. */
  resolvedCrc: number;
}

interface Attempt {
  workspace: Workspace;
  run: Promise<InflateRun | undefined>;
  isChained?: boolean;
}

/** A stretch, and the run over it that was started ahead of its turn, if one was. */
interface Plan {
  stretch: Stretch;
  attempt?: Attempt;
}

function release({ stretch, attempt }: Plan): void {
  stretch.release();
  attempt?.workspace.release();
}

interface Accepted {
  workspace: Workspace;
  run: InflateRun;
  resolvedCrc: Promise<number>;
}

/** A stored byte takes as long as this many of plain text. */
const COST = 8;
/** Stretches are sized to give this much output, well short of what a workspace holds. */
const AIM: number = 2.25 * 2 ** 20;
const SHORTEST_STRETCH: number = 2 ** 16;
const LONGEST_GUESSED: number = 2 ** 20;
/** Less output than this is not worth a checkpoint. */
const CHECKPOINT_GAP: number = 2 ** 18;
/** After so many guesses in a row have failed, as they do in stored or fixed blocks, few more are made. */
const PATIENCE = 4;
const RETRY_EVERY = 16;
/** The pieces that an input may hold before anyone reads on in it. */
const PIECES_WHILE_WAITING = 2;

export class Inflater {
  /** Once the pieces are over, the whole bytes that were not taken. */
  leftOver = 0;
  readonly #packed: Packed;
  readonly #isGzip: boolean;
  readonly #threads: ThreadPool;
  /** How far the data is decoded for certain, and what holds there. */
  #bit = 0;
  #resumption: Resumption;
  /** Output for each byte of input, lately. It starts high, as a stretch that is too short costs little. */
  #ratio = 8;
  #sinceCheckpoint = 0;
  #misses = 0;
  #delivered = 0;
  /** The plans whose turn has not come. */
  readonly #upcoming: Plan[] = [];
  /** The chain whose last run is for the last of those plans, if there is one. */
  #chain?: Chain;
  #chainThread?: number;

  /** Without `isGzip` the data is bare deflate. */
  constructor(packed: Packed, isGzip: boolean) {
    this.#packed = packed;
    this.#isGzip = isGzip;
    this.#threads = packed.context.pool;
    this.#resumption = resumptionAt(isGzip ? layout.AT_MEMBER : layout.AT_BLOCK);
  }

  /** What comes at the bit that decoding has reached. */
  get phase(): number {
    return phaseOf(this.#resumption);
  }

  /** The last is the first whose outcome is a fault, if there is one. */
  async *pieces(): AsyncGenerator<InflatedOutput> {
    const { context } = this.#packed;
    const accepted = readAhead(this.#follow(), {
      hasRoom: ({ length }) => {
        const { count } = this.#threads;
        return count > 0 && length < (this.#isBeingRead ? count + 1 : PIECES_WHILE_WAITING);
      },
      discard: ({ workspace }) => workspace.release(),
    });
    for await (const { workspace, run, resolvedCrc } of accepted) {
      try {
        this.#delivered++;
        yield { resolvedCrc: await resolvedCrc, run, bytes: workspace.output(run) };
      } finally {
        workspace.release();
      }
      await context.checkpoint();
    }
  }

  /** An input that was only opened, to see its start or ahead of its turn, has given one piece. */
  get #isBeingRead(): boolean {
    return this.#delivered > 1;
  }

  async *#follow(): AsyncGenerator<Accepted> {
    const plans = readAhead(this.#plan(), {
      hasRoom: ({ length }) => this.#isBeingRead && length <= this.#threads.count,
      discard: release,
    });
    for await (const plan of plans) {
      this.#upcoming.shift();
      try {
        for await (const accepted of this.#cross(plan)) {
          yield accepted;
          if (accepted.run.outcome >= layout.BAD_HEADER) return;
        }
      } finally {
        release(plan);
      }
    }
  }

  /** Decodes to the end of a stretch. The attempt is taken out of the plan if it is accepted. */
  async *#cross(plan: Plan): AsyncGenerator<Accepted> {
    const { stretch } = plan;
    const isPastEnd = (): boolean => !this.#isGzip && this.phase === layout.AT_TRAILER;
    const guess = await plan.attempt?.run;
    const guessBit = guess ? stretch.start * 8 + guess.startBit : -1;
    if (plan.attempt) this.#misses++;
    for (let isSpent = false; !isSpent && !isPastEnd() && this.#bit < stretch.end * 8;) {
      let accepted: Accepted;
      if (guess && plan.attempt && guessBit === this.#bit && this.#fits(guess, plan.attempt.workspace)) {
        accepted = this.#accept(guess, plan.attempt.workspace, stretch);
        plan.attempt = undefined;
        this.#misses = 0;
      } else {
        accepted = await this.#inflateUpTo(guessBit > this.#bit ? guessBit : stretch.end * 8, stretch);
        isSpent = accepted.run.outcome === layout.NEEDS_INPUT;
      }
      yield accepted;
    }
    this.leftOver = stretch.start + stretch.bytes.length - Math.ceil(this.#bit / 8);
  }

  #fits(guess: InflateRun, workspace: Workspace): boolean {
    return guess.startPhase === this.phase && !workspace.reachesPast(guess, this.#resumption);
  }

  async #inflateUpTo(stopBit: number, stretch: Stretch): Promise<Accepted> {
    const workspace = Workspace.take(this.#packed.context);
    const request = stretch.request(this.#isGzip, this.#bit, stopBit);
    const chain = this.#threads.count === 2 && this.#isBeingRead ? this.#newChain() : undefined;
    const run = chain
      ? workspace.inflate(chain.next(request, stretch), this.#resumption, chain.placement)
      : workspace.inflate(request, this.#resumption, { urgent: this.#delivered > 0 });
    for (const plan of this.#upcoming) this.#extendChain(plan);
    return this.#accept(await run, workspace, stretch);
  }

  /** Runs that were queued in an earlier chain are dropped: they would go on from a place that was not kept. */
  #newChain(): Chain {
    for (const plan of this.#upcoming.filter(({ attempt }) => attempt?.isChained)) {
      plan.attempt!.workspace.release();
      plan.attempt = undefined;
    }
    this.#chainThread ??= this.#threads.nextThread();
    this.#chain = new Chain(this.#chainThread);
    return this.#chain;
  }

  /** A plan that has an attempt of its own ends the chain. */
  #extendChain(plan: Plan): void {
    if (plan.attempt) this.#chain = undefined;
    if (!this.#chain) return;
    const { stretch } = plan;
    const workspace = Workspace.take(this.#packed.context);
    const request = this.#chain.next(
      stretch.request(this.#isGzip, stretch.start * 8, stretch.end * 8),
      stretch,
    );
    plan.attempt = {
      workspace,
      run: awaitedLater(workspace.attempt(request, this.#chain.placement)),
      isChained: true,
    };
  }

  #accept(run: InflateRun, workspace: Workspace, stretch: Stretch): Accepted {
    const size = workspace.output(run).length;
    if (this.#sinceCheckpoint >= CHECKPOINT_GAP && size > 0) {
      this.#packed.checkpoints?.save(this.#bit, this.#resumption);
      this.#sinceCheckpoint = 0;
    }
    this.#sinceCheckpoint += size;
    this.#resumption = workspace.resumptionAfter(run, this.#resumption);
    this.#bit = stretch.start * 8 + run.endBit;
    if (size >= CHECKPOINT_GAP) this.#ratio = size * 8 / (run.endBit - run.startBit);
    // At a high ratio, the work is in the output.
    this.#threads.expect(size / 2);
    return { workspace, run, resolvedCrc: awaitedLater(workspace.resolve(run)) };
  }

  async *#plan(): AsyncGenerator<Plan> {
    const { reader, context } = this.#packed;
    let index = 0;
    for await (const stretch of stretchesOf(reader, context, (start) => this.#endOf(start))) {
      this.#threads.expect(COST * Math.min(stretch.end - stretch.start, stretch.bytes.length));
      const isEarly = this.#threads.count > 0 && this.#isBeingRead;
      const plan = {
        stretch,
        attempt: isEarly ? this.#resume(stretch) ?? this.#guess(stretch, index++) : undefined,
      };
      this.#extendChain(plan);
      this.#upcoming.push(plan);
      yield plan;
    }
  }

  /** The first checkpoint from this byte on. */
  #checkpointFrom(byte: number): number {
    return this.#packed.checkpoints?.after(byte * 8 - 1) ?? Infinity;
  }

  #endOf(start: number): number {
    const checkpoint = this.#checkpointFrom(start + 8) / 8;
    if (checkpoint - start <= LONGEST_GUESSED + OVERLAP + 8) return checkpoint;
    return start + Math.min(Math.max(AIM / this.#ratio, SHORTEST_STRETCH), LONGEST_GUESSED);
  }

  /** Starts from a checkpoint of an earlier pass, and runs up to the next. */
  #resume(stretch: Stretch): Attempt | undefined {
    const bit = this.#checkpointFrom(stretch.start);
    if (bit >= stretch.end * 8) return undefined;
    const workspace = Workspace.take(this.#packed.context);
    const endBit = this.#checkpointFrom(stretch.start + 8);
    const request = stretch.request(this.#isGzip, bit, endBit, endBit);
    const run = workspace.inflate(request, this.#packed.checkpoints!.at(bit)!);
    return { workspace, run: awaitedLater(run) };
  }

  #guess(stretch: Stretch, index: number): Attempt | undefined {
    if (this.#misses >= PATIENCE && index % RETRY_EVERY !== 1) return undefined;
    if (this.#threads.count === 2) return undefined;
    const workspace = Workspace.take(this.#packed.context);
    const run = workspace.attempt(stretch.request(this.#isGzip, stretch.start * 8, stretch.end * 8));
    return { workspace, run: awaitedLater(run) };
  }
}
