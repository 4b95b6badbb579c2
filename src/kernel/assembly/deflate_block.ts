// Collects the matches of one deflate block, and writes the block with its own Huffman codes (RFC 1951).
import { at } from "./bytes";
import { buildCode } from "./huffman";
import { entry, setEntry } from "./table";

/** A block stops at the first match that ends past this many bytes, which keeps it small enough to store. */
export const BLOCK_SIZE: usize = 64000;
const END_OF_BLOCK: i32 = 256;
const LITERAL_SYMBOLS: i32 = 286;
const DISTANCE_SYMBOLS: i32 = 30;
const LENGTH_SYMBOLS: i32 = 19;
const ALL_SYMBOLS: i32 = LITERAL_SYMBOLS + DISTANCE_SYMBOLS + LENGTH_SYMBOLS;

// Each holds the literal and length alphabet, then that of distances, then that of code lengths.
const COUNTS: usize = memory.data(ALL_SYMBOLS * 4, 16);
const CODES: usize = memory.data(ALL_SYMBOLS * 4, 16);
const DISTANCES: usize = usize(LITERAL_SYMBOLS) * 4;
const LENGTHS: usize = DISTANCES + usize(DISTANCE_SYMBOLS) * 4;
/** For each match length: its code and extra bits together, as bits << 8 | length. */
const LENGTH_CODES: usize = memory.data(259 * 4, 16);
/** For each match: where it starts (u32), its length and its distance less 1 (u16). */
const MATCHES: usize = memory.data(i32(BLOCK_SIZE / 4 + 2) * 8, 16);
const LENGTH_ORDER: usize = memory.data<u8>([
  16,
  17,
  18,
  0,
  8,
  7,
  9,
  6,
  10,
  5,
  11,
  4,
  12,
  3,
  13,
  2,
  14,
  1,
  15,
]);

let matchesEnd: usize = MATCHES;
export let output: usize = 0;
let pending: u64 = 0;
let pendingBits: u64 = 0;

export function beginOutput(to: usize): void {
  output = to;
  pending = pendingBits = 0;
}

function putBits(bits: u64, count: u64): void {
  pending |= bits << pendingBits;
  pendingBits += count;
  store<u64>(output, pending);
  output += usize(pendingBits >> 3);
  pending >>= pendingBits & 56;
  pendingBits &= 7;
}

function putCode(code: usize): void {
  putBits(code >> 8, code & 255);
}

function count(alphabet: usize, symbol: i32): void {
  setEntry(COUNTS + alphabet, symbol, entry(COUNTS + alphabet, symbol) + 1);
}

// Past the first few, symbols stand for ranges that double in size every four (lengths) or two (distances).
function lengthExtraBits(length: i32): i32 {
  return length == 258 ? 0 : 29 - clz((length - 3) | 4);
}

function lengthSymbol(length: i32): i32 {
  const extra = lengthExtraBits(length);
  return length == 258 ? 285 : 257 + 4 * extra + ((length - 3) >> extra);
}

function distanceExtraBits(distanceLess1: i32): i32 {
  return 30 - clz(distanceLess1 | 2);
}

function distanceSymbol(distanceLess1: i32): i32 {
  const extra = distanceExtraBits(distanceLess1);
  return 2 * extra + (distanceLess1 >> extra);
}

export function addLiteral(p: usize): void {
  count(0, at(p));
}

export function addMatch(p: usize, length: i32, distance: i32): void {
  store<usize>(matchesEnd, p);
  store<u16>(matchesEnd, length, 4);
  store<u16>(matchesEnd, distance - 1, 6);
  matchesEnd += 8;
  count(0, lengthSymbol(length));
  count(DISTANCES, distanceSymbol(distance - 1));
}

/** Counts, or else writes, the code lengths of both alphabets. Runs of zeros are shortened. */
function visitCodeLengths(write: bool): void {
  for (let symbol = 0; symbol < LITERAL_SYMBOLS + DISTANCE_SYMBOLS;) {
    let zeros = 0;
    while (
      zeros < 138 && symbol + zeros < LITERAL_SYMBOLS + DISTANCE_SYMBOLS && !entry(CODES, symbol + zeros)
    ) zeros++;
    const item = zeros >= 11 ? 18 : zeros >= 3 ? 17 : i32(entry(CODES, symbol) & 255);
    symbol += item > 16 ? zeros : 1;
    if (!write) count(LENGTHS, item);
    else {
      putCode(entry(CODES + LENGTHS, item));
      if (item > 16) putBits(zeros - (item == 18 ? 11 : 3), item == 18 ? 7 : 3);
    }
  }
}

function putHeader(): void {
  count(0, END_OF_BLOCK);
  buildCode(COUNTS, LITERAL_SYMBOLS, 14, CODES);
  buildCode(COUNTS + DISTANCES, DISTANCE_SYMBOLS, 15, CODES + DISTANCES);
  visitCodeLengths(false);
  buildCode(COUNTS + LENGTHS, LENGTH_SYMBOLS, 7, CODES + LENGTHS);
  putBits(4, 3); // Not the last block; dynamic codes.
  putBits((LITERAL_SYMBOLS - 257) | ((DISTANCE_SYMBOLS - 1) << 5) | ((LENGTH_SYMBOLS - 4) << 10), 14);
  for (let i = 0; i < LENGTH_SYMBOLS; i++) putBits(entry(CODES + LENGTHS, at(LENGTH_ORDER + i)) & 255, 3);
  visitCodeLengths(true);
  for (let length = 3; length <= 258; length++) {
    const code = entry(CODES, lengthSymbol(length)), extra = lengthExtraBits(length);
    setEntry(
      LENGTH_CODES,
      length,
      code + (usize((length - 3) & ((1 << extra) - 1)) << (8 + (code & 255))) + extra,
    );
  }
}

/** The hot loop, with the bit buffer in locals. Four 14-bit literals, or one match, fit between flushes. */
function putSymbols(p: usize, end: usize): void {
  let bits = pending, used = pendingBits, to = output;
  store<usize>(matchesEnd, end);
  for (let match = MATCHES;; match += 8) {
    for (const stop = load<usize>(match); p < stop; p = min<usize>(p + 4, stop)) {
      // Literals past the run's end get the empty code, which spares a hard-to-predict branch.
      const a = entry(CODES, at(p)), b = select<usize>(entry(CODES, at(p + 1)), 0, p + 1 < stop);
      const c = select<usize>(entry(CODES, at(p + 2)), 0, p + 2 < stop);
      const d = select<usize>(entry(CODES, at(p + 3)), 0, p + 3 < stop);
      const low = u64((a >> 8) | ((b >> 8) << a)), high = u64((c >> 8) | ((d >> 8) << c));
      bits |= (low | (high << u64(a + b))) << used;
      used += u64((a + b + c + d) & 255);
      store<u64>(to, bits);
      to += usize(used >> 3);
      bits >>= used & 56;
      used &= 7;
    }
    if (match == matchesEnd) break;
    const length = i32(load<u16>(match, 4)), distance = i32(load<u16>(match, 6));
    const first = entry(LENGTH_CODES, length), second = entry(CODES + DISTANCES, distanceSymbol(distance));
    const extra = distanceExtraBits(distance);
    const far = u64((second >> 8) | (usize(distance & ((1 << extra) - 1)) << second));
    bits |= (u64(first >> 8) | (far << u64(first))) << used;
    used += u64((first + second + extra) & 255);
    store<u64>(to, bits);
    to += usize(used >> 3);
    bits >>= used & 56;
    used &= 7;
    p += length;
  }
  pending = bits;
  pendingBits = used;
  output = to;
}

/** Writes bytes as they are. It leaves the output at a byte boundary. */
export function putStored(start: usize, end: usize, isLast: bool): void {
  putBits(u64(isLast), 3);
  putBits(0, (8 - pendingBits) & 7);
  putBits(u64(end - start) | (u64(~(end - start) & 0xffff) << 16), 32);
  memory.copy(output, start, end - start);
  output += end - start;
}

/** Writes the block that covers [start, end), stored if that is smaller, and starts the next. */
export function putBlock(start: usize, end: usize): void {
  const from = output, before = pending, bitsBefore = pendingBits;
  putHeader();
  putSymbols(start, end);
  putCode(entry(CODES, END_OF_BLOCK));
  if (output - from > end - start) {
    output = from;
    pending = before;
    pendingBits = bitsBefore;
    putStored(start, end, false);
  }
  memory.fill(COUNTS, 0, usize(ALL_SYMBOLS) * 4);
  matchesEnd = MATCHES;
}
