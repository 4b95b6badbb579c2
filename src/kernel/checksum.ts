import type { Pointer } from "./exports.ts";
import { Kernel } from "./kernel.ts";
import { briefKernel } from "./slot.ts";

const PIECE: number = 1 << 16;

/** Shows `bytes` to a kernel: in place if they lie in one already, else piece by piece through a copy. */
function inKernel(bytes: Uint8Array, visit: (kernel: Kernel, start: Pointer, end: Pointer) => void): void {
  const holder = Kernel.holding(bytes);
  if (holder) return visit(holder, bytes.byteOffset, bytes.byteOffset + bytes.length);
  const kernel = briefKernel.atLeast(PIECE);
  const start = kernel.outputs[0];
  for (let offset = 0; offset < bytes.length; offset += PIECE) {
    const piece = bytes.subarray(offset, offset + PIECE);
    kernel.bytes.set(piece, start);
    visit(kernel, start, start + piece.length);
  }
}

function toHex(crc: number): string {
  return (crc >>> 0).toString(16).padStart(8, "0");
}

/** A running length and CRC-32. */
export class Checksum {
  bytes = 0;
  crc = 0;

  add(bytes: Uint8Array): void {
    inKernel(bytes, (kernel, start, end) => {
      this.crc = kernel.wasm.crc32(start, end, this.crc) >>> 0;
    });
    this.bytes += bytes.length;
  }

  /** Adds bytes whose own CRC-32 is known. */
  addKnown(length: number, crc: number): void {
    this.crc = (shiftCrc32(this.crc, length) ^ crc) >>> 0;
    this.bytes += length;
  }

  /** As a manifest holds it. */
  get hex(): string {
    return toHex(this.crc);
  }
}

/** The product of two polynomials modulo the CRC's, whose highest bit stands for x^0. */
function multiply(a: number, b: number): number {
  let product = 0;
  // A mask of all ones or none stands in for each branch on a bit, which could not be predicted.
  let shifted = b | 0;
  for (let rest = a | 0; rest; rest <<= 1) {
    product ^= shifted & (rest >> 31);
    shifted = (shifted >>> 1) ^ (-(shifted & 1) & 0xedb88320);
  }
  return product;
}

/** Entry i is x^(8 × 2^i). */
const POWERS: number[] = [0x00800000];

/** What a CRC-32 adds to that of a whole in which `length` bytes follow: it is multiplied by x^(8 × length). */
function shiftCrc32(crc: number, length: number): number {
  for (let bit = 0; length; bit++, length = Math.floor(length / 2)) {
    POWERS[bit] ??= multiply(POWERS[bit - 1], POWERS[bit - 1]);
    if (length % 2) crc = multiply(POWERS[bit], crc);
  }
  return crc;
}

/** The CRC-32 of two pieces end to end. */
export function joinCrc32(first: string, second: string, secondLength: number): string {
  return toHex(shiftCrc32(parseInt(first, 16), secondLength) ^ parseInt(second, 16));
}

/**
 * A running digest for comparing two byte sequences within one process: the state of XXH64's inner loop and
 * the bytes left over. Unlike a CRC it is not linear, so edits cannot simply be made to cancel.
 */
export class Digest {
  readonly #lanes = new Uint8Array(32);
  readonly #tail = new Uint8Array(32);
  #length = 0;

  add(bytes: Uint8Array): void {
    const held = this.#length % 32;
    const topUp = Math.min((32 - held) % 32, bytes.length);
    const whole = topUp + Math.floor((bytes.length - topUp) / 32) * 32;
    this.#tail.set(bytes.subarray(0, topUp), held);
    if (held + topUp === 32) this.#absorb(this.#tail);
    this.#absorb(bytes.subarray(topUp, whole));
    this.#tail.set(bytes.subarray(whole));
    this.#length += bytes.length;
  }

  #absorb(stripes: Uint8Array): void {
    inKernel(stripes, ({ wasm, bytes }, start, end) => {
      bytes.set(this.#lanes, wasm.LANES.value);
      wasm.absorbStripes(start, end);
      this.#lanes.set(bytes.subarray(wasm.LANES.value, wasm.LANES.value + 32));
    });
  }

  toString(): string {
    return `${this.#length}:${this.#lanes.toHex()}:${this.#tail.subarray(0, this.#length % 32).toHex()}`;
  }
}

export class DigestingChecksum extends Checksum {
  readonly digest: Digest = new Digest();

  override add(bytes: Uint8Array): void {
    super.add(bytes);
    this.digest.add(bytes);
  }
}
