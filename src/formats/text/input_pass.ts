// One pass over the rows of one input, or over a part's share of them.
import { PeekableReader } from "../../codecs/byte_reader.ts";
import type { Context } from "../../context.ts";
import type { Checksum } from "../../kernel/checksum.ts";
import type { Content } from "../../sources/content.ts";
import type { Source } from "../../sources/source.ts";
import type { Claim } from "../parts.ts";
import { Position, type TextBlock } from "./block.ts";
import type { Head } from "./format.ts";
import { frameBlocks, type Framing } from "./framer.ts";
import { Lanes } from "./parallel/lanes.ts";
import { frameInParallel, suitsLanes } from "./parallel/parallel_framer.ts";
import type { Recipes } from "./parallel/recipes.ts";
import { recordStartNear } from "./ranges.ts";

export interface OpenInput {
  source: Source;
  content: Content;
  head: Head;
}

export interface PassSettings {
  claim: Claim;
  /** The number of its first row in the data set. */
  firstRow: number;
  maxRecord: number;
  checksum: Checksum;
  /** The stored size of all that the pass reads, in this input and others; unknown for a pipe. */
  totalBytes?: number;
  recipes: Recipes;
}

/** With fewer blocks than this in a whole pass, lanes are not worth setting up. */
const FEWEST_BLOCKS = 8;
const USUAL_COMPRESSION = 4;
const SAMPLE_SIZE = 16384;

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

  /** Moves to the first record that is ours, and returns within how many bytes the others start. */
  async #moveToShare(): Promise<number> {
    const { source, head } = this.#input;
    const { claim: { range }, checksum } = this.#settings;
    const isShared = range !== undefined && this.isDivisible;
    if (isShared && range[0]) this.from = await recordStartNear(source, head, range[0]);
    if (this.from) {
      await this.#reopen(this.from);
      this.position.line = 1;
    } else checksum.add(this.#reader.take(head.rowsStart));
    if (!isShared || range[1] === source.size) return Infinity;
    return Math.max(0, await recordStartNear(source, head, range[1]) - (this.from || head.rowsStart));
  }

  /** The bytes of content that the whole pass is likely to have, or 0 if nothing can be told. */
  async #expectedBytes(): Promise<number> {
    const { totalBytes } = this.#settings;
    const { blockSize } = this.#context;
    if (totalBytes !== undefined) return totalBytes * (this.#isPlain ? 1 : USUAL_COMPRESSION);
    const half = Math.ceil(blockSize / 2);
    return (await this.#reader.peek(half)).length === half ? FEWEST_BLOCKS * blockSize : 0;
  }

  /** Frames what it can on the pool's threads. Returns how many bytes that was, and leaves the reader after them. */
  async *#blocksInLanes(framing: Framing): AsyncGenerator<TextBlock, number> {
    const { source: { path, size }, head } = this.#input;
    const { recipes, totalBytes } = this.#settings;
    const context = this.#context;
    const expected = await this.#expectedBytes();
    const offset = this.from || head.rowsStart;
    if (expected < FEWEST_BLOCKS * context.blockSize) return 0;
    if (totalBytes !== undefined) Lanes.of(context).expect(expected);
    const file = this.#isPlain && size !== undefined
      ? { path: path!, offset, remaining: size - offset }
      : undefined;
    const sample = await this.#reader.peek(SAMPLE_SIZE);
    const { taken, unframed } = yield* frameInParallel(
      this.#reader,
      { ...framing, file, recipes, sample },
      context,
    );
    if (!file) this.#reader.putBack(unframed);
    else if (taken) await this.#reopen(offset + taken);
    return taken;
  }

  async *blocks(): AsyncGenerator<TextBlock> {
    const { source, head } = this.#input;
    const { maxRecord, checksum } = this.#settings;
    const context = this.#context;
    const length = await this.#moveToShare();
    const origin = { name: source.name, dialect: head.dialect, countedFrom: this.from };
    const framing = { head, origin, position: this.position, maxRecord, length, checksum };
    const taken = suitsLanes(framing, context) ? yield* this.#blocksInLanes(framing) : 0;
    yield* frameBlocks(this.#reader, { ...framing, length: length - taken }, context);
  }

  [Symbol.dispose](): void {
    this.#reader.close();
  }
}
