// Sends rows to the writers of their splits. A block in a lane is routed by a thread, which also writes it if its
// files take bytes at any offset. Any other is routed here, while the one before is being written.
import { awaitedLater } from "../../threads/read_ahead.ts";
import type { Pointer } from "../../kernel/exports.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { LEFT_OUT } from "../dataset.ts";
import type { Sinks } from "../sink.ts";
import type { Rows } from "./block.ts";
import type { ChunkWriter, Reservation } from "./chunks.ts";
import type { Routed } from "./parallel/lane_worker.ts";
import { LaneBlock } from "./parallel/recipes.ts";

export class Router implements AsyncDisposable {
  readonly #layers: Uint16Array[];
  readonly #writers: ChunkWriter[];
  readonly #sinks: Sinks;
  /** Whether lots are split numbers as they stand. */
  readonly #isDirect: boolean;
  #side: 0 | 1 = 0;
  /** Writes of bytes that lie in a kernel. */
  #writes: Promise<void>[] = [];
  /** Settles when all that threads were given has reached the writers, in order. */
  #delivered: Promise<void> = Promise.resolve();
  /** Whether the writers may still have to write a block of that queue themselves. */
  #isHandingOver = false;
  #failure?: { error: unknown };
  readonly #jobs = new Set<Promise<unknown>>();

  constructor(layers: Uint16Array[], writers: ChunkWriter[], sinks: Sinks) {
    this.#layers = layers;
    this.#writers = writers;
    this.#sinks = sinks;
    this.#isDirect = layers.length === 1 &&
      layers[0].every((split, lot) => split === (lot < writers.length ? lot : LEFT_OUT));
  }

  /** The kernel's `lots` say where the rows go. */
  async write(block: Rows): Promise<void> {
    if (this.#failure) throw this.#failure.error;
    const { kernel: { lots }, rows } = block;
    const given = this.#isDirect ? undefined : lots.slice(0, rows);
    for (const layer of this.#layers) {
      if (block instanceof LaneBlock) await block.lane.alone();
      for (let row = 0; given && row < rows; row++) lots[row] = layer[given[row]];
      if (block instanceof LaneBlock) await this.#routeInLane(block);
      else await this.#routeHere(block);
    }
  }

  /** Hands each split's rows, which the kernel has routed, to its writer. */
  #handOver(kernel: Kernel, crcs?: Routed): void {
    const runs = kernel.integers(kernel.wasm.RUNS.value, 4 * this.#writers.length);
    this.#writers.forEach((writer, split) => {
      const run = {
        start: runs[4 * split],
        first: runs[4 * split + 2],
        last: runs[4 * split + 3],
        crc: crcs?.[split],
      };
      const write = writer.write(kernel, run);
      if (write) this.#writes.push(awaitedLater(write));
    });
  }

  #nextOutputBuffer(kernel: Kernel): Pointer {
    this.#side = this.#side ? 0 : 1;
    return kernel.outputs[this.#side];
  }

  async #routeHere({ kernel, rows }: Rows): Promise<void> {
    const output = this.#nextOutputBuffer(kernel);
    kernel.wasm.route(rows, this.#writers.length, output);
    await this.#delivered;
    await this.#drain(false);
    this.#handOver(kernel);
  }

  /** Takes room for a block's rows in each split's file, if every one has it. */
  #reserve({ kernel: { starts, ends, lots }, rows }: Rows): (Reservation | undefined)[] | undefined {
    const writers = this.#writers;
    const splits = writers.length;
    const counts = new Int32Array(splits + 1);
    const sizes = new Int32Array(splits + 1);
    for (let row = 0; row < rows; row++) {
      const split = Math.min(lots[row], splits);
      counts[split]++;
      sizes[split] += ends[row] - starts[row];
    }
    if (!writers.every((writer, split) => writer.hasRoom(counts[split], sizes[split]))) return undefined;
    return writers.map((writer, split) =>
      counts[split] ? writer.reserve(counts[split], sizes[split]) : undefined
    );
  }

  async #routeInLane(block: LaneBlock): Promise<void> {
    const { takesOffsets } = this.#writers[0];
    // An offset is known only once all before it has been written or reserved.
    if (takesOffsets && (this.#isHandingOver || this.#writes.length)) {
      await this.#delivered;
      await this.#drain(false);
    }
    const { lane, rows, kernel } = block;
    const reserved = takesOffsets ? this.#reserve(block) : undefined;
    const places = reserved?.map((reservation) => reservation?.place);
    const routed = lane.holdFor(lane.route({ rows, splits: this.#writers.length, places }));
    this.#jobs.add(routed);
    routed.catch(() => {}).finally(() => this.#jobs.delete(routed));
    this.#isHandingOver = !reserved;
    const delivery = this.#delivered.then(async () => {
      // A thread that could not write says for which split.
      const crcs = await routed.catch((error) =>
        Promise.reject(reserved?.[error.code]?.explain(error) ?? error)
      );
      if (reserved) return reserved.forEach((reservation, split) => reservation?.confirm(crcs[split]));
      await this.#drain(false);
      this.#handOver(kernel, crcs);
      await this.#drain(false);
    });
    if (!reserved) lane.holdFor(delivery);
    delivery.catch((error) => this.#failure ??= { error });
    this.#delivered = delivery;
  }

  async #drain(all: boolean): Promise<void> {
    await Promise.all(this.#writes);
    this.#writes = [];
    await this.#sinks.settle?.(all);
  }

  async finish(): Promise<void> {
    await this.#delivered;
    await this.#drain(false);
    for (const writer of this.#writers) writer.finish();
    await this.#drain(true);
  }

  /** After a failure, no write may still be under way when its file is removed. */
  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.allSettled([this.#delivered, ...this.#jobs]);
    await Promise.allSettled(this.#writes);
  }
}
