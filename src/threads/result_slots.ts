// Shared memory in which threads leave the results of numbered blocks for the main thread, so that no message is sent
// for a block. A slot holds a result's typed arrays, and then the rest of it as JSON.

/** It is plain data. Block i uses slot i modulo their number, which must have been read by then. */
export interface ResultSlots {
  bytes: Uint8Array;
  /** A count of events to wait on, and then the `FIELDS` of each slot. */
  state: Int32Array;
}

const EVENTS = 0;
/** A slot's fields: one more than the number of the block that it holds, and where its JSON starts and ends. */
const FIELDS = 3;

const ARRAY_TYPES = [Uint8Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array] as const;

/** Stands in the JSON for a typed array, or for a number that JSON lacks. */
type StandIn = { $array: [type: number, start: number, length: number, isBrief: boolean] } | {
  $number: string;
};

const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder();

/** Shared memory is copied fastest between places that are aligned alike. */
function alignedLike(place: number, { byteOffset }: ArrayBufferView): number {
  return place + ((byteOffset - place) & 7);
}

/** The length of `bytes` is a multiple of 8 times `count`. */
export function newResultSlots(bytes: Uint8Array, count: number): ResultSlots {
  return { bytes, state: new Int32Array(new SharedArrayBuffer(4 * (1 + FIELDS * count))) };
}

function slotOf({ bytes, state }: ResultSlots, block: number): { room: Uint8Array; fields: number } {
  const count = (state.length - 1) / FIELDS;
  const size = bytes.length / count;
  const slot = block % count;
  return { room: bytes.subarray(slot * size, (slot + 1) * size), fields: 1 + FIELDS * slot };
}

/** Wakes the thread that waits for a result. */
export function announce({ state }: ResultSlots): void {
  Atomics.add(state, EVENTS, 1);
  Atomics.notify(state, EVENTS);
}

/** Read it before looking for a result, and give it to `waitForEvent`, so that nothing between them is missed. */
export function eventsSoFar({ state }: ResultSlots): number {
  return Atomics.load(state, EVENTS);
}

export function waitForEvent({ state }: ResultSlots, seen: number, milliseconds: number): void {
  Atomics.wait(state, EVENTS, seen, milliseconds);
}

/**
 * Stores a result that is made of what JSON has, any numbers, and typed arrays. Returns false if it is too large. An
 * array that lies in `brief` is read back as one that lasts only until the next result is read.
 */
export function leaveResult(slots: ResultSlots, block: number, result: object, brief: ArrayBuffer): boolean {
  const { room, fields } = slotOf(slots, block);
  let end = 0;
  const json = JSON.stringify(result, (_key, value): StandIn | unknown => {
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    const type = ARRAY_TYPES.findIndex((type) => value instanceof type);
    const start = alignedLike(end, value);
    end = start + value.byteLength;
    if (end <= room.length) room.set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength), start);
    return { $array: [type, start, (value as Uint8Array).length, value.buffer === brief] };
  });
  const text = encoder.encode(json);
  if (end + text.length > room.length) return false;
  room.set(text, end);
  slots.state[fields + 1] = end;
  slots.state[fields + 2] = end + text.length;
  Atomics.store(slots.state, fields, block + 1);
  announce(slots);
  return true;
}

/** Reads results on the main thread, into memory of its own, as V8 copies out of shared memory slowly. */
export class ResultReader {
  #buffer = new Uint8Array();

  /** Returns nothing if the block's result is not there yet. */
  read(slots: ResultSlots, block: number): unknown {
    const { room, fields } = slotOf(slots, block);
    if (Atomics.load(slots.state, fields) !== block + 1) return undefined;
    const end = slots.state[fields + 2];
    if (this.#buffer.length < end) this.#buffer = new Uint8Array(room.length);
    this.#buffer.set(room.subarray(0, end));
    const json = decoder.decode(this.#buffer.subarray(slots.state[fields + 1], end));
    return this.#revived(JSON.parse(json));
  }

  #revived(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    const standIn = value as StandIn;
    if ("$number" in standIn) return Number(standIn.$number);
    if ("$array" in standIn) {
      const [type, start, length, isBrief] = standIn.$array;
      const array = new ARRAY_TYPES[type](this.#buffer.buffer, start, length);
      return isBrief ? array : array.slice();
    }
    const members = value as Record<string, unknown>;
    for (const key in members) members[key] = this.#revived(members[key]);
    return members;
  }
}
