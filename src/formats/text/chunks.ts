import { Checksum } from "../../kernel/checksum.ts";
import type { Pointer } from "../../kernel/exports.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import type { Copying, FileRecord } from "../dataset.ts";
import type { Gap, Sink, Sinks } from "../sink.ts";

/** Below this, handing a write to another thread takes longer than doing it. */
const WORTH_A_THREAD = 32768;

/** The rows of one split that a kernel has routed: they start at `start`, and stop at entries of its `routed`. */
export interface Run {
  start: Pointer;
  first: number;
  /** One past the last entry. */
  last: number;
  /** Of all their bytes, if it is known. */
  crc?: number;
}

/** Room in a chunk for rows that another thread writes. */
export interface Reservation extends Omit<Gap, "filled"> {
  /** Call it, in the order of reserving, once they are written. */
  confirm(crc: number): void;
}

interface Chunk {
  path: string;
  sink: Sink;
  checksum: Checksum;
  /** Both count what is reserved, which the checksum does not yet. */
  rows: number;
  bytes: number;
}

/** Writes the rows of one split into its chunks, filling each before the next. */
export class ChunkWriter {
  readonly files: FileRecord[] = [];
  rows = 0;
  readonly #sinks: Sinks;
  readonly #opening: Uint8Array;
  readonly #limits: Copying["limits"];
  readonly #pathOf: (chunk: number) => string;
  #chunk?: Chunk;

  constructor(
    sinks: Sinks,
    opening: Uint8Array,
    limits: Copying["limits"],
    pathOf: (chunk: number) => string,
  ) {
    this.#sinks = sinks;
    this.#opening = opening;
    this.#limits = limits;
    this.#pathOf = pathOf;
  }

  #open(): Chunk {
    if (this.#chunk) return this.#chunk;
    const path = this.#pathOf(this.files.length);
    const opening = this.#opening;
    this.#chunk = {
      path,
      sink: this.#sinks.open(path),
      checksum: new Checksum(),
      rows: 0,
      bytes: opening.length,
    };
    this.#chunk.sink.write(opening);
    this.#chunk.checksum.add(opening);
    return this.#chunk;
  }

  #close(): void {
    const { path, sink, checksum, rows } = this.#chunk!;
    this.#chunk = undefined;
    sink.close(checksum);
    this.files.push({ path, rows, bytes: checksum.bytes, crc32: checksum.hex });
  }

  /** Whether other threads can write into its files. */
  get takesOffsets(): boolean {
    return this.#open().sink.reserve !== undefined;
  }

  hasRoom(rows: number, bytes: number): boolean {
    const chunk = this.#open();
    return !rows || (chunk.rows + rows <= this.#limits.rows && chunk.bytes + bytes <= this.#limits.bytes);
  }

  reserve(rows: number, bytes: number): Reservation {
    const chunk = this.#open();
    const { place, explain, filled } = chunk.sink.reserve!(bytes);
    this.rows += rows;
    chunk.rows += rows;
    chunk.bytes += bytes;
    const confirm = (crc: number): void => {
      chunk.checksum.addKnown({ length: bytes }, crc);
      filled();
    };
    return { place, explain, confirm };
  }

  /** How far the rows of a run fit in a chunk. An empty one takes a row of any length. */
  #fit(chunk: Chunk, routed: Int32Array, { start, first, last }: Run): number {
    const limit = start + this.#limits.bytes - chunk.bytes;
    let stop = Math.min(last, first + this.#limits.rows - chunk.rows);
    if (stop === first || routed[stop - 1] <= limit) return stop;
    stop = first + Number(chunk.rows === 0);
    while (stop < last && routed[stop] <= limit) stop++;
    return stop;
  }

  /** A promise, if it returns one, must settle before the next call and before the run's bytes change. */
  write({ bytes, routed }: Kernel, run: Run): Promise<void> | undefined {
    const { last, crc } = run;
    let { start, first } = run;
    let pending: Promise<void> | undefined;
    this.rows += last - first;
    while (first < last) {
      const chunk = this.#open();
      const { sink, checksum } = chunk;
      const stop = this.#fit(chunk, routed, { start, first, last });
      if (stop > first) {
        const piece = bytes.subarray(start, routed[stop - 1]);
        if (stop === last && sink.writeSoon && piece.length >= WORTH_A_THREAD) {
          pending = sink.writeSoon(piece);
        } else sink.write(piece);
        if (crc !== undefined && first === run.first && stop === last) checksum.addKnown(piece, crc);
        else checksum.add(piece);
        chunk.rows += stop - first;
        chunk.bytes += piece.length;
        start += piece.length;
        first = stop;
      }
      if (first < last) this.#close();
    }
    return pending;
  }

  /** A split without rows still gets its file. */
  finish(): void {
    this.#open();
    this.#close();
  }
}
