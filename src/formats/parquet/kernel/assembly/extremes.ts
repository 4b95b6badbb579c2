// Finds the least and the greatest of PLAIN values, for statistics.
import { width } from "./cells";
import { byteAt } from "./memory";

// Keep in step with `Order` in ../exports.ts.
const SIGNED: i32 = 1;
const UNSIGNED: i32 = 2;
const FLOAT: i32 = 3;
const BYTES: i32 = 4;

/** Where the two values lie; 0 if there are none but NaN. */
export let leastAt: usize = 0;
export let greatestAt: usize = 0;
export let nans: u32 = 0;

/** Each number is moved to the top of 64 bits, and changed so that it orders as a signed integer does. */
function amongNumbers(order: i32, p: usize, end: usize): void {
  const step = width;
  const shift = u64(64 - (step << 3));
  const exponentBits: u64 = step == 8 ? 11 : step == 4 ? 8 : 5;
  const infinity = ((i64(1) << exponentBits) - 1) << (63 - exponentBits);
  const flip = order == UNSIGNED ? i64.MIN_VALUE : 0;
  let least = i64.MAX_VALUE;
  let greatest = i64.MIN_VALUE;
  for (; p < end; p += step) {
    let rank = (load<i64>(p) << shift) ^ flip;
    if (order == FLOAT) {
      if ((rank & i64.MAX_VALUE) > infinity) {
        nans++;
        continue;
      }
      rank ^= (rank >> 63) & i64.MAX_VALUE;
    }
    if (rank <= least) {
      least = rank;
      leastAt = p;
    }
    if (rank >= greatest) {
      greatest = rank;
      greatestAt = p;
    }
  }
}

function lengthOf(value: usize): u32 {
  return width ? width : load<u32>(value);
}

function bytesOf(value: usize): usize {
  return width ? value : value + 4;
}

function bytesPrecede(a: usize, b: usize): bool {
  const shared = min(lengthOf(a), lengthOf(b));
  for (let i: u32 = 0; i < shared; i += 16) {
    const unequal = i8x16.bitmask(i8x16.ne(v128.load(bytesOf(a) + i), v128.load(bytesOf(b) + i)));
    if (!unequal) continue;
    i += ctz(unequal);
    if (i < shared) return byteAt(bytesOf(a) + i) < byteAt(bytesOf(b) + i);
  }
  return lengthOf(a) < lengthOf(b);
}

/** Byte `index` of a big-endian two's complement number that is extended to `length` bytes. */
function extendedByte(value: usize, index: u32, length: u32): u32 {
  const padding = length - lengthOf(value);
  if (index >= padding) return byteAt(bytesOf(value) + index - padding);
  return lengthOf(value) && byteAt(bytesOf(value)) > 127 ? 255 : 0;
}

function decimalPrecedes(a: usize, b: usize): bool {
  const length = max(lengthOf(a), lengthOf(b));
  for (let i: u32 = 0; i < length; i++) {
    const sign: u32 = i ? 0 : 128;
    const first = extendedByte(a, i, length) ^ sign;
    const second = extendedByte(b, i, length) ^ sign;
    if (first != second) return first < second;
  }
  return false;
}

/** The first eight bytes as a number, with zeros for any that are lacking. They settle most comparisons. */
function prefixOf(value: usize): u64 {
  const length = u64(lengthOf(value));
  return bswap<u64>(load<u64>(bytesOf(value)) & (length < 8 ? (u64(1) << (length << 3)) - 1 : u64.MAX_VALUE));
}

function amongByteArrays(p: usize, end: usize): void {
  let low = u64.MAX_VALUE;
  let high: u64 = 0;
  for (; p < end; p = bytesOf(p) + lengthOf(p)) {
    const prefix = inline.always(prefixOf(p));
    if (prefix <= low && (prefix < low || bytesPrecede(p, leastAt))) {
      leastAt = p;
      low = prefix;
    }
    if (prefix >= high && (prefix > high || bytesPrecede(greatestAt, p))) {
      greatestAt = p;
      high = prefix;
    }
  }
}

function amongDecimals(p: usize, end: usize): void {
  for (; p < end; p = bytesOf(p) + lengthOf(p)) {
    if (decimalPrecedes(p, leastAt)) leastAt = p;
    else if (decimalPrecedes(greatestAt, p)) greatestAt = p;
  }
}

export function findExtremes(order: i32, p: usize, end: usize): void {
  leastAt = 0;
  greatestAt = 0;
  nans = 0;
  if (order == SIGNED || order == UNSIGNED || order == FLOAT) return amongNumbers(order, p, end);
  if (p == end) return;
  leastAt = p;
  greatestAt = p;
  if (order == BYTES) amongByteArrays(p, end);
  else amongDecimals(p, end);
}
