// Finds the pictures that are copies of each other. Two match if their signatures share a band and their similarity
// reaches the threshold; files without a signature, if their bytes are equal. That depends on the two files alone, so
// an audit finds no match that a split did not. Signatures and keys take 1 kB a picture, and spill within --memory.
import type { Context, Notice } from "../../context.ts";
import { type Block, Tally } from "../../formats/block.ts";
import { formatCount, plural } from "../../text.ts";
import { OrderedQueue } from "../../threads/ordered_queue.ts";
import type { Service } from "../../threads/pool.ts";
import { EqualKeys } from "../equal_keys.ts";
import { CandidateLists, type Matching, type SimilarSearch } from "../similar/matching.ts";
import { SignatureStore } from "../similar/signature_store.ts";
import { BANDS } from "./bands.ts";
import { MOST_PIXELS } from "./decoders/decoder.ts";
import { MOST_BYTES } from "./decoders/image_reader.ts";
import { decoderModules } from "./decoders/modules.ts";
import { type Reason, type Sketch, WORKER } from "./picture_worker.ts";
import { SIGNATURE_LENGTH, similarityOf } from "./signature.ts";

const BATCH_FILES = 16;
/** Decoding a small photograph takes as long as splitting this many bytes of text. */
const COST_OF_A_PICTURE = 400_000;
const SIGNATURE_BYTES: number = 2 * SIGNATURE_LENGTH;
/** A bucket of more pictures can take so long to search that a signal must be able to stop it. */
const LARGE_BUCKET = 256;

const REASONS: Record<Reason, string> = {
  other: "in another format than JPEG, PNG or WebP",
  damaged: "damaged or animated",
  large: `over ${formatCount(MOST_PIXELS / 1e6)} megapixels or ${formatCount(MOST_BYTES / 1e6)} MB`,
  blank: "all but blank",
};

export class SimilarPictures implements SimilarSearch {
  readonly #threshold: number;
  readonly #context: Context;
  readonly #sketcher: Service<string[], Sketch[]>;
  readonly #queue = new OrderedQueue();
  readonly #signatures: SignatureStore;
  readonly #bands: EqualKeys;
  readonly #equalFiles: EqualKeys;
  readonly #unsigned = new Map<Reason, Tally>();
  /** Room for the two signatures that are compared. */
  readonly #pair = new Uint8Array(2 * SIGNATURE_BYTES);
  readonly #first = new Int16Array(this.#pair.buffer, 0, SIGNATURE_LENGTH);
  readonly #second = new Int16Array(this.#pair.buffer, SIGNATURE_BYTES);
  readonly #room = new Int32Array(LARGE_BUCKET);
  #rows = 0;

  constructor(threshold: number, memory: number, context: Context) {
    this.#threshold = threshold;
    this.#context = context;
    this.#sketcher = context.pool.service(WORKER, { decoders: decoderModules(), threshold });
    this.#signatures = new SignatureStore(context.tempDir, memory * 0.5);
    this.#bands = new EqualKeys(memory * 0.2, context);
    this.#equalFiles = new EqualKeys(memory * 0.05, context);
  }

  #takeUnsigned(row: number, path: string, reason: Reason, hash: string): void {
    if (!this.#unsigned.has(reason)) this.#unsigned.set(reason, new Tally());
    const tally = this.#unsigned.get(reason)!;
    tally.where ||= path;
    tally.count++;
    const [low, high] = new Int32Array(Uint8Array.fromHex(hash).buffer);
    this.#equalFiles.add(low, high, row);
  }

  #take(paths: string[], sketches: Sketch[]): void {
    const signatures = new Int16Array(SIGNATURE_LENGTH * sketches.length);
    sketches.forEach((sketch, i) => {
      const row = this.#rows + i;
      if ("reason" in sketch) return this.#takeUnsigned(row, paths[i], sketch.reason, sketch.hash);
      signatures.set(sketch.signature, SIGNATURE_LENGTH * i);
      for (let band = 0; band < BANDS; band++) {
        // Both halves must look random. Odd factors lose nothing, so keys are equal only within a band.
        const low = Math.imul(sketch.keys[band] ^ sketch.keys[band] >>> 16, 0x9e3779b1);
        this.#bands.add(low ^ low >>> 15, Math.imul(low + band, 0x85ebca6b), row);
      }
    });
    const ends = Int32Array.from(sketches, (_, i) => SIGNATURE_BYTES * (i + 1));
    this.#signatures.add(new Uint8Array(signatures.buffer), ends);
    this.#rows += sketches.length;
  }

  async add(block: Block): Promise<void> {
    const context = this.#context;
    context.pool.expect(block.rows * COST_OF_A_PICTURE);
    for (let first = 0; first < block.rows; first += BATCH_FILES) {
      const length = Math.min(BATCH_FILES, block.rows - first);
      const paths = Array.from({ length }, (_, i) => block.fileOf!(first + i));
      this.#queue.add(this.#sketcher.run(paths), (sketches) => this.#take(paths, sketches));
      await context.unlessStopped(this.#queue.settle(4 * context.pool.count));
      await context.checkpoint();
    }
  }

  /** Compares a row with the others of its bucket. */
  #search(row: number, lists: CandidateLists, matching: Matching): void {
    const { rows } = lists;
    const { length } = rows;
    let at = lists.nextWanted(row, 0, length);
    if (at < length) this.#signatures.copy(row, this.#pair, 0);
    for (; at < length; at = lists.nextWanted(row, at + 1, length)) {
      this.#signatures.copy(rows[at], this.#pair, SIGNATURE_BYTES);
      const similarity = similarityOf(this.#first, this.#second);
      if (similarity >= this.#threshold) matching.record(row, rows[at], similarity);
    }
  }

  async find(matching: Matching): Promise<void> {
    await this.#context.unlessStopped(this.#queue.settle());
    await this.#equalFiles.forEachBucket((rows) => matching.recordSame(rows));
    const large: Int32Array[] = [];
    await this.#bands.forEachBucket((rows) => {
      if (rows.length > LARGE_BUCKET) return void large.push(rows.slice());
      const lists = new CandidateLists(rows, matching, this.#room);
      for (const row of rows) this.#search(row, lists, matching);
    });
    for (const rows of large) {
      const lists = new CandidateLists(rows, matching);
      for (let i = 0; i < rows.length; i++) {
        this.#search(rows[i], lists, matching);
        if (i % 64 === 0) await this.#context.checkpoint();
      }
    }
  }

  warnings(): Omit<Notice, "level">[] {
    return Array.from(this.#unsigned, ([reason, { count, where }]) => ({
      message: `--similar compared only the bytes of ${plural(count, "file that is", "files that are")} ${
        REASONS[reason]
      }, such as ${where}`,
    }));
  }

  [Symbol.dispose](): void {
    for (const part of [this.#queue, this.#sketcher, this.#signatures, this.#bands, this.#equalFiles]) {
      part[Symbol.dispose]();
    }
  }
}
