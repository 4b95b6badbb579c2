// A lane is a kernel whose memory this thread shares with the pool's. One block at a time goes through it: a
// thread frames it, this one assigns its rows, and a thread routes and writes them. Only one of them is ever at
// work in a lane, and nothing is copied between them.
import type { Context } from "../../../context.ts";
import type { Pointer } from "../../../kernel/exports.ts";
import { Kernel, MAX_ROWS, ROW_SLOTS } from "../../../kernel/kernel.ts";
import type { Placement, Service } from "../../../threads/pool.ts";
import { sum } from "../../../text.ts";
import { WORKER } from "./lane_worker.built.ts";
import { type Framed, type FrameJob, type LaneLayout, type Routed, type RouteJob } from "./lane_worker.ts";

/** Up to this many bytes of a run, jobs are done here, as that takes less time than starting a thread. */
const WORTH_A_THREAD: number = 4 * 2 ** 20;
/** Each thread frames one block and routes another, and this one has a few more in hand. */
const LANES_PER_THREAD = 2;
const SPARE_LANES = 3;
/** Their results, of twice `MAX_ROWS` rows each, fit in a kernel's `saved`. */
export const MOST_RECIPES = 4;

/** The arrays that recipes fill, each with its bytes a row. */
function resultTables({ words, checks, values, empty, nested }: Kernel): LaneLayout["tables"] {
  return [words, checks, values, empty, nested].map((
    table,
  ) => [table.byteOffset, table.byteLength / ROW_SLOTS]);
}

export class Lane {
  readonly index: number;
  readonly kernel: Kernel;
  /** Where a block's own bytes start. What comes before them in the content can be put in front. */
  readonly base: Pointer;
  readonly #lanes: Lanes;
  #holders = 0;

  constructor(index: number, kernel: Kernel, headroom: number, lanes: Lanes) {
    this.index = index;
    this.kernel = kernel;
    this.base = kernel.inputs[0] + headroom;
    this.#lanes = lanes;
  }

  /** The lane gets no other block until each `hold` has had its `release`. */
  hold(): void {
    this.#holders++;
  }

  release(): void {
    this.#holders--;
    this.#lanes.onRelease(this, this.#holders);
  }

  /** Holds the lane until some work is over, however it ends. */
  holdFor<T>(work: Promise<T>): Promise<T> {
    this.hold();
    work.then(() => this.release(), () => this.release());
    return work;
  }

  /** Waits until the caller is its only holder. */
  async alone(): Promise<void> {
    while (this.#holders > 1) await this.#lanes.nextRelease();
  }

  frame(job: Omit<FrameJob, "kind" | "lane">): Promise<Framed | undefined> {
    return this.#lanes.run({ ...job, kind: "frame", lane: this.index }, job.to - job.from, {}) as Promise<
      Framed | undefined
    >;
  }

  route(job: Omit<RouteJob, "kind" | "lane">): Promise<Routed> {
    return this.#lanes.run({ ...job, kind: "route", lane: this.index }, 0, { urgent: true }) as Promise<
      Routed
    >;
  }

  /** Brings back the tables that a thread saved for a recipe. */
  restore(recipe: number, rows: number): void {
    const { bytes, saved } = this.kernel;
    const tables = resultTables(this.kernel);
    let from = saved + recipe * 2 * MAX_ROWS * sum(tables.map(([, width]) => width));
    for (const [table, width] of tables) {
      bytes.copyWithin(table, from, from + rows * width);
      from += 2 * MAX_ROWS * width;
    }
  }
}

/** The lanes of one run, which its passes use one after another. */
export class Lanes {
  static readonly #ofRuns = new WeakMap<Context, Lanes>();
  /** The most bytes that can be put in front of a block. */
  readonly headroom: number;
  readonly #free: Lane[];
  readonly #service: Service<FrameJob | RouteJob, Framed | Routed | undefined>;
  #released = Promise.withResolvers<void>();
  #bytesFramed = 0;

  private constructor({ blockSize, threads, pool }: Context) {
    this.headroom = Math.max(blockSize, 4096);
    const capacity = Math.max(this.headroom + blockSize, 2 * 2 ** 20);
    const kernels = Array.from(
      { length: LANES_PER_THREAD * threads + SPARE_LANES },
      () => new Kernel(capacity, true),
    );
    const [first] = kernels;
    this.#free = kernels.map((kernel, index) => new Lane(index, kernel, this.headroom, this));
    const layout: LaneLayout = {
      module: first.module,
      memories: kernels.map(({ wasm }) => wasm.memory),
      arguments: first.arguments,
      output: first.outputs[0],
      results: first.saved,
      tables: resultTables(first),
      maxRows: MAX_ROWS,
    };
    this.#service = pool.service(WORKER, layout);
  }

  static of(context: Context): Lanes {
    if (!Lanes.#ofRuns.has(context)) Lanes.#ofRuns.set(context, new Lanes(context));
    return Lanes.#ofRuns.get(context)!;
  }

  /** Gives up a run's lanes, for when a read into one may never end. */
  static abandon(context: Context): void {
    Lanes.#ofRuns.delete(context);
  }

  /** Tells how many bytes are about to come, so that threads are used from the first. */
  expect(bytes: number): void {
    if (bytes > 2 * WORTH_A_THREAD) this.#bytesFramed = Infinity;
  }

  run(job: FrameJob | RouteJob, bytes: number, placement: Placement): Promise<Framed | Routed | undefined> {
    this.#bytesFramed += bytes;
    return this.#bytesFramed <= WORTH_A_THREAD
      ? this.#service.runHere(job)
      : this.#service.run(job, placement);
  }

  onRelease(lane: Lane, holders: number): void {
    if (!holders) this.#free.push(lane);
    this.#released.resolve();
    this.#released = Promise.withResolvers();
  }

  nextRelease(): Promise<void> {
    return this.#released.promise;
  }

  /** A free lane, which the caller then holds. */
  async take(): Promise<Lane> {
    while (!this.#free.length) await this.nextRelease();
    const lane = this.#free.shift()!;
    lane.hold();
    return lane;
  }
}
