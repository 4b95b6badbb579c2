// Writes the tokens of one deflate block with its own Huffman codes (RFC 1951).
import { at } from "./bytes";
import {
  DISTANCE_TOKENS,
  finishTokens,
  LENGTH_TOKENS,
  LONGEST,
  RAW_TOKENS,
  TOKEN_KINDS,
  TOKENS,
} from "./deflate_tokens";
import { buildCode } from "./huffman";
import { entry, setEntry } from "./table";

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
/** For each kind of token: how many there are, and its bits as bits << 8 | length. */
const TOKEN_COUNTS: usize = memory.data(TOKEN_KINDS * 4, 16);
const TOKEN_CODES: usize = memory.data(TOKEN_KINDS * 4, 16);
/** So that any four tokens, of which one may have five extra bits, fit between two flushes. */
const LONGEST_CODE: i32 = 12;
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

function count(alphabet: usize, symbol: i32, times: usize = 1): void {
  setEntry(COUNTS + alphabet, symbol, entry(COUNTS + alphabet, symbol) + times);
}

// Past the first few, symbols stand for ranges that double in size every four.
function lengthExtraBits(length: i32): i32 {
  return length == 258 ? 0 : 29 - clz((length - 3) | 4);
}

function lengthSymbol(length: i32): i32 {
  const extra = lengthExtraBits(length);
  return length == 258 ? 285 : 257 + 4 * extra + ((length - 3) >> extra);
}

function countToken(token: usize): void {
  store<u32>(token, load<u32>(token, TOKEN_COUNTS) + 1, TOKEN_COUNTS);
}

function countSymbols(end: usize): void {
  memory.fill(TOKEN_COUNTS, 0, usize(TOKEN_KINDS) * 4);
  for (let p = TOKENS; p < end; p += 8) {
    const four = load<u64>(p);
    countToken(usize(four) & 0xffff);
    countToken(usize(four) >> 16);
    countToken(usize(four >> 32) & 0xffff);
    countToken(usize(four >> 48));
  }
  memory.fill(COUNTS, 0, usize(ALL_SYMBOLS) * 4);
  memory.copy(COUNTS, TOKEN_COUNTS, 256 * 4);
  count(0, END_OF_BLOCK);
  for (let length = 3; length <= LONGEST; length++) {
    count(0, lengthSymbol(length), entry(TOKEN_COUNTS, LENGTH_TOKENS + length));
  }
  memory.copy(COUNTS + DISTANCES, TOKEN_COUNTS + usize(DISTANCE_TOKENS) * 4, usize(DISTANCE_SYMBOLS) * 4);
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
  buildCode(COUNTS, LITERAL_SYMBOLS, LONGEST_CODE, CODES);
  buildCode(COUNTS + DISTANCES, DISTANCE_SYMBOLS, LONGEST_CODE, CODES + DISTANCES);
  visitCodeLengths(false);
  buildCode(COUNTS + LENGTHS, LENGTH_SYMBOLS, 7, CODES + LENGTHS);
  putBits(4, 3); // Not the last block; dynamic codes.
  putBits((LITERAL_SYMBOLS - 257) | ((DISTANCE_SYMBOLS - 1) << 5) | ((LENGTH_SYMBOLS - 4) << 10), 14);
  for (let i = 0; i < LENGTH_SYMBOLS; i++) putBits(entry(CODES + LENGTHS, at(LENGTH_ORDER + i)) & 255, 3);
  visitCodeLengths(true);
}

function buildTokenCodes(): void {
  memory.copy(TOKEN_CODES, CODES, 256 * 4);
  for (let length = 3; length <= LONGEST; length++) {
    const code = entry(CODES, lengthSymbol(length));
    const extra = lengthExtraBits(length);
    const extraBits = usize((length - 3) & ((1 << extra) - 1));
    setEntry(TOKEN_CODES, LENGTH_TOKENS + length, code + (extraBits << (8 + (code & 255))) + extra);
  }
  memory.copy(TOKEN_CODES + usize(DISTANCE_TOKENS) * 4, CODES + DISTANCES, usize(DISTANCE_SYMBOLS) * 4);
  for (let bits = 1; bits < 256; bits++) {
    const length = 31 - clz(bits);
    setEntry(TOKEN_CODES, RAW_TOKENS + bits, ((bits - (1 << length)) << 8) | length);
  }
}

/** The hot loop, with the bit buffer in locals. */
function putTokens(end: usize): void {
  let bits = pending;
  let used = pendingBits;
  let to = output;
  for (let p = TOKENS; p < end; p += 8) {
    const four = load<u64>(p);
    const a = load<u32>(u32(four) & 0xffff, TOKEN_CODES);
    const b = load<u32>(u32(four) >> 16, TOKEN_CODES);
    const c = load<u32>(u32(four >> 32) & 0xffff, TOKEN_CODES);
    const d = load<u32>(u32(four >> 48), TOKEN_CODES);
    const low = u64((a >> 8) | ((b >> 8) << a));
    const high = u64((c >> 8) | ((d >> 8) << c));
    bits |= (low | (high << u64(a + b))) << used;
    used += u64((a + b + c + d) & 255);
    store<u64>(to, bits);
    to += usize(used >> 3);
    bits >>= used & 56;
    used &= 7;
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
  const from = output;
  const before = pending;
  const bitsBefore = pendingBits;
  const tokensEnd = finishTokens();
  countSymbols(tokensEnd);
  putHeader();
  buildTokenCodes();
  putTokens(tokensEnd);
  putCode(entry(CODES, END_OF_BLOCK));
  if (output - from > end - start) {
    output = from;
    pending = before;
    pendingBits = bitsBefore;
    putStored(start, end, false);
  }
}
