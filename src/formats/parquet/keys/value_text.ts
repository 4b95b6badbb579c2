// Spells a stored value as text, as the usual writers of CSV do, or as JSON.
import type { Pointer } from "../../../kernel/exports.ts";
import { Kind } from "../kernel/exports.ts";
import { decodeText } from "../../../text.ts";
import type { Region } from "../heap.ts";
import type { Leaf } from "../metadata/schema.ts";
import type { Workspace } from "../workspace.ts";

/** The most bytes that the kernel writes for a number or a time. */
export const LONGEST_SCALAR = 48;

const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** The double with the fewest digits that rounds to this float of 2 or 4 bytes. */
function shortest(value: number, width: number): number {
  const round = width === 2 ? Math.f16round : Math.fround;
  // This many digits survive the rounding, so a spelling with fewer is the same number.
  for (let digits = width === 2 ? 3 : 6; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (round(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}

/** As Python and DuckDB print it: 7.0, 0.25, 1e-07, nan. */
export function floatText(stored: number, width: number): string {
  if (!Number.isFinite(stored)) return Number.isNaN(stored) ? "nan" : stored < 0 ? "-inf" : "inf";
  if (stored === 0) return Object.is(stored, -0) ? "-0.0" : "0.0";
  const value = width === 8 ? stored : shortest(stored, width);
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e16) return value.toExponential().replace(/e([-+])(\d)$/, "e$10$2");
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

function decimalText(unscaled: bigint, scale: number): string {
  if (unscaled < 0) return `-${decimalText(-unscaled, scale)}`;
  const digits = String(unscaled).padStart(scale + 1, "0");
  return scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits;
}

/** No real decimal is this long, and printing one would take for ever. */
const LONGEST_DECIMAL = 1024;

function bigEndianText(bytes: Uint8Array, scale: number): string {
  if (bytes.length > LONGEST_DECIMAL) return bytes.toBase64();
  return decimalText(BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toHex()}`)), scale);
}

function isUuid({ annotation, width }: Leaf): boolean {
  return annotation === "UUID" && width === 16;
}

/** Whether the kernel's `writeTexts` can spell this column. */
export function isSpeltByKernel(leaf: Leaf): boolean {
  const others: number[] = [Kind.float, Kind.decimal, Kind.decimalBytes, Kind.boolean];
  return !others.includes(leaf.kind) && !isUuid(leaf);
}

export class ValueSpeller implements Disposable {
  readonly view: DataView;
  readonly #workspace: Workspace;
  readonly #room: Region;

  constructor(workspace: Workspace) {
    this.view = new DataView(workspace.heap.bytes.buffer);
    this.#workspace = workspace;
    this.#room = workspace.heap.region(LONGEST_SCALAR);
  }

  #bytes(start: Pointer, end: Pointer): Uint8Array {
    return this.#workspace.heap.bytes.subarray(start, end);
  }

  #float(start: Pointer, width: number): number {
    const { view } = this;
    if (width === 8) return view.getFloat64(start, true);
    return width === 4 ? view.getFloat32(start, true) : view.getFloat16(start, true);
  }

  /** The value in [start, end), without any length before it. Bytes that are not UTF-8 become base64. */
  text(leaf: Leaf, start: Pointer, end: Pointer): string {
    const { view } = this;
    const { kind, width, scale, isUtc } = leaf;
    if (kind === Kind.float) return floatText(this.#float(start, width), width);
    if (kind === Kind.boolean) return view.getUint8(start) ? "true" : "false";
    if (kind === Kind.signed && width === 4) return String(view.getInt32(start, true));
    if (kind === Kind.decimal) {
      return decimalText(
        width === 8 ? view.getBigInt64(start, true) : BigInt(view.getInt32(start, true)),
        scale,
      );
    }
    if (kind === Kind.decimalBytes) return bigEndianText(this.#bytes(start, end).slice(), scale);
    if (kind !== Kind.bytes) {
      const stop = this.#workspace.forColumn(leaf).writeValue(start, kind, scale, isUtc, this.#room.start);
      return decodeText(this.#bytes(this.#room.start, stop).slice());
    }
    const bytes = this.#bytes(start, end).slice();
    if (isUuid(leaf)) return bytes.toHex().replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
    try {
      return strictDecoder.decode(bytes);
    } catch {
      return bytes.toBase64();
    }
  }

  json(leaf: Leaf, start: Pointer, end: Pointer): string {
    const text = this.text(leaf, start, end);
    const { kind } = leaf;
    const isText = kind === Kind.bytes || kind === Kind.date || kind === Kind.time || kind === Kind.timestamp;
    // JSON has no NaN and no infinity.
    return isText || (kind === Kind.float && /nan|inf/.test(text)) ? JSON.stringify(text) : text;
  }

  [Symbol.dispose](): void {
    this.#room[Symbol.dispose]();
  }
}
