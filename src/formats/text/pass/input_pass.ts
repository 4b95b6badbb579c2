// One pass over the rows of one input, or over a part's share of them. This thread reads until it has seen
// which steps a block needs. Then all threads share the blocks, until a block is out of the ordinary.
import { PeekableReader } from "../../../codecs/byte_reader.ts";
import type { Context } from "../../../context.ts";
import { DigestingChecksum } from "../../../kernel/checksum.ts";
import { MAX_ROWS } from "../../../kernel/kernel.ts";
import type { Content } from "../../../sources/content.ts";
import type { Source } from "../../../sources/source.ts";
import type { Claim } from "../../parts.ts";
import { Position } from "../block.ts";
import type { Head } from "../format.ts";
import { recordStartNear } from "../ranges.ts";
import { Framer, type PassState } from "./framer.ts";
import { PassBlock } from "./pass_block.ts";
import type { RoundPlan } from "./round.ts";

export interface OpenInput {
  source: Source;
  content: Content;
  head: Head;
}

export interface PassSettings extends Pick<PassState, "maxRecord" | "checksum" | "irregular"> {
  claim: Claim;
  /** The number of its first row in the data set. */
  firstRow: number;
  /** The stored size of all that the pass reads, in this input and others; unknown for a pipe. */
  totalBytes?: number;
}

/** Fewer blocks than this are not worth handing to threads. */
const FEWEST_BLOCKS = 4;
/** How many blocks this thread reads between rounds. The first may be out of the ordinary, and the last shows the steps. */
const SHORTEST_PAUSE = 2;
const LONGEST_PAUSE = 64;
const LEAST_LOOKBACK = 4096;
/** Threads take blocks that are likely to fill no more of the row table than this. */
const USUAL_ROWS: number = 0.75 * MAX_ROWS;

export class InputPass implements Disposable {
  readonly position: Position;
  /** For a share of a file: where it starts. */
  from = 0;
  readonly #input: OpenInput;
  readonly #settings: PassSettings;
  readonly #context: Context;
  /** Whether its content is its stored bytes. */
  readonly #isPlain: boolean;
  #reader: PeekableReader;
  /** The offset in the content within which its records start. */
  #end = Infinity;
  /** The least of any block that this thread has read. */
  #bytesPerRow = Infinity;
  #lookback = LEAST_LOOKBACK;
  #hasExpected = false;

  constructor(input: OpenInput, settings: PassSettings, context: Context) {
    const { content, head } = input;
    this.#input = input;
    this.#settings = settings;
    this.#context = context;
    this.#isPlain = !content.compression.length && !content.utf16;
    this.#reader = content.reader;
    this.position = new Position(settings.firstRow, head.rowsLine);
  }

  /** Whether parts can each take some of its bytes. */
  get isDivisible(): boolean {
    return this.#isPlain && this.#input.head.dialect.lineEnd === "lf";
  }

  /** How far it has come in its stored bytes. */
  get bytesRead(): number {
    const { source } = this.#input;
    return this.#isPlain ? this.#settings.checksum.bytes : source.position;
  }

  async #reopen(offset: number): Promise<void> {
    this.#reader.close();
    this.#reader = new PeekableReader(await this.#input.source.open(offset));
  }

  /** That of the next record, in the content. */
  get #offset(): number {
    return this.from + this.#settings.checksum.bytes;
  }

  /** Moves to the first record that is ours. */
  async #moveToShare(): Promise<void> {
    const { source, head } = this.#input;
    const { claim: { range }, checksum } = this.#settings;
    const isShared = range !== undefined && this.isDivisible;
    if (isShared && range[0]) this.from = await recordStartNear(source, head, range[0]);
    if (this.from) {
      await this.#reopen(this.from);
      this.position.line = 1;
    } else checksum.add(this.#reader.take(head.rowsStart));
    if (isShared && range[1] < source.size!) this.#end = await recordStartNear(source, head, range[1]);
  }

  /** How threads can take the blocks that follow this one, if they can and it pays. */
  #roundAfter({ wasOpened, stepsTakenHere: steps }: PassBlock): RoundPlan | undefined {
    const { source, head } = this.#input;
    const { blockSize, pool } = this.#context;
    // Decoding keeps one thread busy, and this one does as much as a single other would.
    const threads = pool.count - Number(!this.#isPlain);
    const isInOrder = head.dialect.lineEnd === "cr" || this.#settings.checksum instanceof DigestingChecksum;
    if (wasOpened || threads < 2 || isInOrder) return undefined;
    const isFile = this.#isPlain && source.size !== undefined;
    const size = Math.min(blockSize, Math.ceil(this.#bytesPerRow * USUAL_ROWS / 8) * 8);
    const offset = this.#offset;
    const blocks = Math.ceil((Math.min(this.#end, isFile ? source.size! : Infinity) - offset) / size) - 1;
    const lookback = Math.min(this.#lookback, size);
    const from = isFile ? source.path! : this.#reader;
    return blocks < FEWEST_BLOCKS ? undefined : { offset, size, lookback, blocks, steps, from };
  }

  /** Tells the pool of all that the pass will read or, where that is unknown, of each block. */
  #expectWork(length: number): void {
    const { totalBytes, firstRow } = this.#settings;
    if (totalBytes === undefined) this.#context.pool.expect(length);
    else if (!firstRow && !this.#hasExpected) this.#context.pool.expect(totalBytes);
    this.#hasExpected = true;
  }

  /** Reads at least this many buffers. Returns how threads are to go on, or nothing at the end. */
  async *#blocksHere(reading: PassState, buffers: number): AsyncGenerator<PassBlock, RoundPlan | undefined> {
    using framer = new Framer(this.#reader, Math.max(0, this.#end - this.#offset), reading, this.#context);
    for (let read = 1; !framer.isOver; read++) {
      let last: PassBlock | undefined;
      for (const block of await framer.next()) {
        const length = block.kernel.ends[block.rows - 1] - block.kernel.starts[0];
        this.#bytesPerRow = Math.min(this.#bytesPerRow, length / block.rows);
        last = new PassBlock(block, () => block);
        yield last;
        if (!last.wasOpened) this.#expectWork(length);
      }
      await this.#context.checkpoint();
      this.#lookback = Math.max(this.#lookback, 4 * framer.longestCarry);
      const plan = last && read >= buffers && !framer.isOver && this.#roundAfter(last);
      if (plan && await framer.handOver()) return plan;
    }
  }

  async *blocks(): AsyncGenerator<PassBlock> {
    const { source, head } = this.#input;
    const { maxRecord, checksum, irregular } = this.#settings;
    await this.#moveToShare();
    const origin = { name: source.name, dialect: head.dialect, countedFrom: this.from };
    const reading = { head, origin, position: this.position, maxRecord, checksum, irregular };
    for (let pause = SHORTEST_PAUSE;;) {
      const plan = yield* this.#blocksHere(reading, pause);
      if (!plan) return;
      const { ThreadRound } = await import("./round.ts");
      using round = new ThreadRound(plan, reading, this.#context);
      yield* round.blocks();
      if (typeof plan.from === "string") await this.#reopen(this.#offset);
      // Where threads keep giving up, they are tried less and less often.
      pause = round.given < FEWEST_BLOCKS ? Math.min(2 * pause, LONGEST_PAUSE) : SHORTEST_PAUSE;
      if (round.given < plan.blocks) this.#lookback *= 2;
    }
  }

  [Symbol.dispose](): void {
    this.#reader.close();
  }
}
