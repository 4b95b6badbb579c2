// Writes Thrift's compact protocol.
import { concatenate } from "../../../codecs/byte_reader.ts";
import { WireType } from "./thrift.ts";

/** A value, encoded. */
export interface Value {
  type: number;
  bytes: Uint8Array | number[];
}

const encoder = new TextEncoder();

function varint(value: number): number[] {
  const bytes: number[] = [];
  for (; value > 127; value = Math.floor(value / 128)) bytes.push(128 + value % 128);
  bytes.push(value);
  return bytes;
}

function zigzag(value: number): number[] {
  return varint(value < 0 ? -2 * value - 1 : 2 * value);
}

export function boolean(value: boolean): Value {
  return { type: value ? WireType.true : WireType.false, bytes: [] };
}

export function i32(value: number): Value {
  return { type: WireType.i32, bytes: zigzag(value) };
}

export function i64(value: number): Value {
  return { type: WireType.i64, bytes: zigzag(value) };
}

export function binary(value: Uint8Array | string): Value {
  const bytes = typeof value === "string" ? encoder.encode(value) : value;
  return { type: WireType.binary, bytes: concatenate([varint(bytes.length), bytes]) };
}

/** An empty list is one of structs. */
export function list(items: Value[]): Value {
  const type = items[0]?.type ?? WireType.struct;
  const header = items.length < 15 ? [items.length << 4 | type] : [0xf0 | type, ...varint(items.length)];
  return { type: WireType.list, bytes: concatenate([header, ...items.map(({ bytes }) => bytes)]) };
}

/** What `Struct.storedList` gave. */
export function storedList(bytes: Uint8Array | undefined): Value | undefined {
  return bytes && { type: WireType.list, bytes };
}

/** The fields go by their numbers. */
export function struct(fields: Record<number, Value | undefined>): Value & { bytes: Uint8Array } {
  const pieces: Value["bytes"][] = [];
  let previous = 0;
  for (const key in fields) {
    const value = fields[key];
    if (!value) continue;
    const id = Number(key);
    const step = id - previous;
    pieces.push(step > 0 && step <= 15 ? [step << 4 | value.type] : [value.type, ...zigzag(id)], value.bytes);
    previous = id;
  }
  return { type: WireType.struct, bytes: concatenate([...pieces, [WireType.stop]]) };
}
