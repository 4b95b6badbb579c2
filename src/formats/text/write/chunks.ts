// Keeps the books of one split's chunks, as pieces of them are routed.
import { Checksum } from "../../../kernel/checksum.ts";
import { errorOf } from "../../../threads/protocol.ts";
import type { FileRecord } from "../../dataset.ts";
import type { Sink } from "../../sink.ts";
import type { ChunkRows } from "./route_worker.ts";

interface Chunk {
  path: string;
  sink: Sink;
  checksum: Checksum;
  rows: number;
}

export class ChunkWriter {
  readonly files: FileRecord[] = [];
  rows = 0;
  readonly #opening: Uint8Array;
  readonly #openFile: (chunk: number) => Pick<Chunk, "path" | "sink">;
  #chunk?: Chunk;

  constructor(opening: Uint8Array, openFile: (chunk: number) => Pick<Chunk, "path" | "sink">) {
    this.#opening = opening;
    this.#openFile = openFile;
  }

  #open(): Chunk {
    if (this.#chunk) return this.#chunk;
    this.#chunk = { ...this.#openFile(this.files.length), checksum: new Checksum(), rows: 0 };
    this.#chunk.sink.write(this.#opening);
    this.#chunk.checksum.add(this.#opening);
    return this.#chunk;
  }

  /** Takes the split's next piece. Without the routed `bytes`, it has been written already. */
  add({ chunk: number, rows, start, length, crc, failure }: ChunkRows, bytes: Uint8Array | undefined): void {
    if (number > this.files.length) this.closeChunk();
    const chunk = this.#open();
    if (bytes) chunk.sink.write(bytes.subarray(start, start + length));
    else chunk.sink.written?.(length, failure && errorOf(failure));
    chunk.checksum.addKnown(length, crc);
    chunk.rows += rows;
    this.rows += rows;
  }

  /** A split without rows still gets its file. */
  closeChunk(): void {
    const { path, sink, checksum, rows } = this.#open();
    this.#chunk = undefined;
    sink.close(checksum);
    this.files.push({ path, rows, bytes: checksum.bytes, crc32: checksum.hex });
  }
}
