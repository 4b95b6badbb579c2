// Bytes that are kept for later: in memory while an allowance lasts, and after that in one temporary file.
import { TempFile } from "./temp_file.ts";

/** The bytes themselves, or their offset in the file. */
export type Kept = Uint8Array | number;

export class SpillStore implements Disposable {
  readonly #tempDir?: string;
  #allowance: number;
  #file?: TempFile;
  #size = 0;

  constructor(tempDir: string | undefined, memory: number = 0) {
    this.#tempDir = tempDir;
    this.#allowance = memory;
  }

  /** Keeps a copy. */
  keep({ buffer, byteOffset, byteLength }: ArrayBufferView): Kept {
    const bytes = new Uint8Array(buffer, byteOffset, byteLength);
    this.#allowance -= byteLength;
    return this.#allowance >= 0 ? bytes.slice() : this.write(bytes);
  }

  /** The kept bytes from `start` on, as many as `room` holds. They are in `room` only if they had to be read. */
  read(kept: Kept, room: Uint8Array, start: number = 0): Uint8Array {
    if (typeof kept === "number") return this.#file!.read(kept + start, room);
    return kept.subarray(start, start + room.length);
  }

  /** The offset of a place in the file, to be written later. */
  reserve(length: number): number {
    this.#size += length;
    return this.#size - length;
  }

  /** Writes to the file whatever the allowance, and returns the offset. */
  write(bytes: Uint8Array, offset: number = this.reserve(bytes.length)): number {
    this.#file ??= new TempFile(this.#tempDir);
    this.#file.write(offset, bytes);
    return offset;
  }

  [Symbol.dispose](): void {
    this.#file?.[Symbol.dispose]();
    this.#file = undefined;
  }
}
