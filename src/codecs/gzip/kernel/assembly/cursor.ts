// Where decoding stands. Bits are counted from the start of memory.
import { STATE } from "./layout";

// The fields of the state.
export const PHASE = STATE;
export const IS_LAST_BLOCK = STATE + 4;
/** The bytes still to come of a stored block, or of a field of the gzip header. */
export const BYTES_LEFT = STATE + 8;
/** Which parts of the gzip header are still to come, and the CRC of those before. */
export const HEADER_PARTS = STATE + 12;
export const HEADER_CRC = STATE + 16;
/** The sizes of the current block's alphabets, and their code lengths end to end. */
export const LITERAL_COUNT = STATE + 20;
export const DISTANCE_COUNT = STATE + 24;
export const CODE_LENGTHS = STATE + 32;

// The registers of one run. They are in memory too, as a module cannot assign to another's variable.
const REGISTERS = STATE + 1024;
export const BIT = REGISTERS;
export const END_BIT = REGISTERS + 4;
/** The address of the next symbol, that at which the output is full, and the lowest that a match may copy from. */
export const OUT = REGISTERS + 8;
export const OUT_LIMIT = REGISTERS + 12;
export const FLOOR = REGISTERS + 16;

export function get(field: i32): i32 {
  return load<i32>(field);
}

export function set(field: i32, value: i32): void {
  store<i32>(field, value);
}

/** At least 57 bits from this one on, the first being the lowest. */
export function bitsAt(bit: i32): u64 {
  return load<u64>(bit >>> 3) >> u64(bit & 7);
}

export function lowBits(bits: u64, count: i32): i32 {
  return i32(bits) & ((1 << count) - 1);
}

export function byteAt(address: i32): i32 {
  return i32(load<u8>(address));
}
