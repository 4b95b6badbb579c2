// Reads and writes FlatBuffers, as far as Arrow's schema needs them: tables of numbers, strings and other tables.
import { Flaw } from "../damage.ts";

/** The fields that are present. A string stays bytes, as Arrow's writers put any in it. */
export interface FlatTable {
  [name: string]: number | Uint8Array | FlatTable | FlatTable[] | undefined;
}

/** The bytes of an integer, a string, or the layout of inner tables, which may depend on earlier fields. */
type Slot = 1 | 2 | 4 | 8 | "string" | { isVector?: true; of(outer: FlatTable): Layout };

/** A table's fields, in the order of their numbers. */
export type Layout = Record<string, Slot>;

const DEEPEST = 256;

export function decodeFlatBuffer(bytes: Uint8Array, rootLayout: Layout): FlatTable {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const follow = (at: number): number => at + view.getUint32(at, true);
  // Tables can share their children, so a few bytes could stand for any number of them.
  let tablesLeft = bytes.length;

  function readSlot(at: number, slot: Slot, outer: FlatTable, depth: number): FlatTable[string] {
    if (slot === 1) return view.getUint8(at);
    if (slot === 2) return view.getInt16(at, true);
    if (typeof slot === "number") return view.getInt32(at, true);
    const start = follow(at);
    if (slot !== "string" && !slot.isVector) return readTable(start, slot.of(outer), depth + 1);
    const length = view.getUint32(start, true);
    if (start + 4 + length > bytes.length) throw new RangeError();
    if (slot === "string") return bytes.subarray(start + 4, start + 4 + length);
    return Array.from({ length }, (_, i) => readTable(follow(start + 4 + 4 * i), slot.of(outer), depth + 1));
  }

  function readTable(start: number, layout: Layout, depth: number): FlatTable {
    tablesLeft--;
    if (depth > DEEPEST || tablesLeft < 0) throw new RangeError();
    const vtable = start - view.getInt32(start, true);
    const slots = Object.entries(layout).slice(0, Math.max(view.getUint16(vtable, true) / 2 - 2, 0));
    const table: FlatTable = {};
    for (const [number, [name, slot]] of slots.entries()) {
      const offset = view.getUint16(vtable + 4 + 2 * number, true);
      if (offset) table[name] = readSlot(start + offset, slot, table, depth);
    }
    return table;
  }

  try {
    return readTable(follow(0), rootLayout, 0);
  } catch (error) {
    throw error instanceof RangeError ? new Flaw("an offset in it is out of range") : error;
  }
}

/** Its length is a multiple of 8. An integer of 8 bytes must fit in 4, and not be negative. */
export function encodeFlatBuffer(root: FlatTable, rootLayout: Layout): Uint8Array {
  const bytes: number[] = [];

  function put(at: number, value: number, size: number): void {
    for (let i = 0; i < size; i++) bytes[at + i] = i < 4 ? value >> 8 * i & 255 : 0;
  }

  /** Adds zeros, at a multiple of 8, and returns where they start. */
  function reserve(size: number): number {
    while (bytes.length % 8) bytes.push(0);
    put(bytes.length, 0, size);
    return bytes.length - size;
  }

  function writeSlot(at: number, slot: Slot, value: FlatTable[string], outer: FlatTable): void {
    if (typeof slot === "number") return put(at, value as number, slot);
    if (slot !== "string" && !slot.isVector) return writeTable(at, value as FlatTable, slot.of(outer));
    const { length } = value as Uint8Array | FlatTable[];
    const start = reserve(4 + (slot === "string" ? length + 1 : 4 * length));
    put(at, start - at, 4);
    put(start, length, 4);
    if (slot === "string") (value as Uint8Array).forEach((byte, i) => bytes[start + 4 + i] = byte);
    else (value as FlatTable[]).forEach((item, i) => writeTable(start + 4 + 4 * i, item, slot.of(outer)));
  }

  /** Offsets only lead forwards, so a table comes before its children. Each field gets 8 bytes, which aligns it. */
  function writeTable(referrer: number, table: FlatTable, layout: Layout): void {
    const slots = Object.entries(layout);
    const vtable = reserve(4 + 2 * slots.length);
    const start = reserve(8 + 8 * slots.length);
    put(referrer, start - referrer, 4);
    put(vtable, 4 + 2 * slots.length, 2);
    put(vtable + 2, 8 + 8 * slots.length, 2);
    put(start, start - vtable, 4);
    for (const [number, [name, slot]] of slots.entries()) {
      if (table[name] === undefined) continue;
      put(vtable + 4 + 2 * number, 8 + 8 * number, 2);
      writeSlot(start + 8 + 8 * number, slot, table[name], table);
    }
  }

  writeTable(reserve(4), root, rootLayout);
  reserve(0);
  return Uint8Array.from(bytes);
}
