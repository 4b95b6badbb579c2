// The file format of surveys and plans: a signature, frames, and the offset of the last frame, which is a header in JSON.
// A frame is the length of its bytes (u32), their CRC-32 (u32), and the bytes. Numbers are little-endian.
import { attempt, readAt, statOf } from "../disk/files.ts";
import { DataError } from "../errors.ts";
import { Checksum } from "../kernel/checksum.ts";
import type { Shape } from "../manifest/shapes.ts";

export type Kind = "survey" | "plan";

/** These files serve one run, so a release reads only its own version. */
const VERSION = 1;
export const FIRST_FRAME = 16;
export const FRAME_HEAD = 8;
const TRAILER = 8;

const REMEDIES: Record<Kind, string> = {
  survey: "run its part again, with --survey",
  plan: "run ttv plan again",
};

function signatureOf(kind: Kind): string {
  return `ttv ${kind} ${VERSION}`.padEnd(FIRST_FRAME - 1) + "\n";
}

function checksumOf(bytes: Uint8Array): Checksum {
  const checksum = new Checksum();
  checksum.add(bytes);
  return checksum;
}

export class FrameWriter {
  readonly #write: (bytes: Uint8Array) => void;
  #offset = FIRST_FRAME;

  constructor(kind: Kind, write: (bytes: Uint8Array) => void) {
    this.#write = write;
    write(new TextEncoder().encode(signatureOf(kind)));
  }

  add({ buffer, byteOffset, byteLength }: ArrayBufferView): void {
    const bytes = new Uint8Array(buffer, byteOffset, byteLength);
    this.#write(new Uint8Array(Uint32Array.of(byteLength, checksumOf(bytes).crc).buffer));
    this.#write(bytes);
    this.#offset += FRAME_HEAD + byteLength;
  }

  addJson(value: object): void {
    this.add(new TextEncoder().encode(JSON.stringify(value)));
  }

  finish(header: object): void {
    const offset = this.#offset;
    this.addJson(header);
    this.#write(new Uint8Array(BigUint64Array.of(BigInt(offset)).buffer));
  }
}

/** Bytes that can be read at any offset. */
export interface StoredBytes extends Disposable {
  size: number;
  /** Returns the part of `into` that was filled. */
  read(offset: number, into: Uint8Array): Uint8Array;
}

export function storedAt(path: string): StoredBytes {
  if (statOf(path)?.isFile === false) throw new DataError(`${path} is not a file`);
  const file = attempt(`read ${path}`, () => Deno.openSync(path));
  return {
    size: file.statSync().size,
    read: (offset, into) => attempt(`read ${path}`, () => readAt(file, offset, into)),
    [Symbol.dispose]: () => file.close(),
  };
}

function signatureIn(stored: StoredBytes): string {
  return new TextDecoder().decode(stored.read(0, new Uint8Array(FIRST_FRAME)));
}

/** Whether any release wrote this file as one of that kind. */
export function isOfKind(stored: StoredBytes, kind: Kind): boolean {
  return signatureIn(stored).startsWith(`ttv ${kind} `);
}

export class FrameReader {
  /** That of the next frame. */
  offset: number = FIRST_FRAME;
  /** The CRC-32 of the last frame that was read. */
  crc32 = "";
  readonly name: string;
  readonly #kind: Kind;
  readonly #stored: StoredBytes;

  constructor(name: string, kind: Kind, stored: StoredBytes) {
    this.name = name;
    this.#kind = kind;
    this.#stored = stored;
    if (!isOfKind(stored, kind)) {
      throw new DataError(`${name} is not a ttv ${kind}`, `name a file that ends in .${kind}`);
    }
    if (signatureIn(stored) !== signatureOf(kind)) {
      throw new DataError(`${name} was written by another release of ttv`, "use one release for every step");
    }
  }

  invalid(flaw: string): DataError {
    return new DataError(`${this.name} is not a valid ttv ${this.#kind}: ${flaw}`, REMEDIES[this.#kind]);
  }

  #take(length: number): Uint8Array<ArrayBuffer> {
    const isWithin = this.offset + length <= this.#stored.size;
    const bytes = new Uint8Array(isWithin ? length : 0);
    if (this.#stored.read(isWithin ? this.offset : 0, bytes).length < length) {
      throw this.invalid("it is cut short or damaged");
    }
    this.offset += length;
    return bytes;
  }

  /** The bytes fill a buffer of their own. */
  next(): Uint8Array<ArrayBuffer> {
    const [length, crc] = new Uint32Array(this.#take(FRAME_HEAD).buffer);
    const bytes = this.#take(length);
    const checksum = checksumOf(bytes);
    if (checksum.crc !== crc) throw this.invalid("it is cut short or damaged");
    this.crc32 = checksum.hex;
    return bytes;
  }

  nextJson<T>(shape: Shape, what: string): T {
    const bytes = this.next();
    let value: T;
    try {
      value = JSON.parse(new TextDecoder().decode(bytes));
    } catch {
      throw this.invalid(`${what} is not JSON`);
    }
    const flaw = shape(value, what);
    if (flaw) throw this.invalid(flaw);
    return value;
  }

  /** The next frame is then the first. */
  header<T>(shape: Shape): T {
    this.offset = this.#stored.size - TRAILER;
    this.offset = Number(new BigUint64Array(this.#take(TRAILER).buffer)[0]);
    const header = this.nextJson<T>(shape, "header");
    this.offset = FIRST_FRAME;
    return header;
  }
}
