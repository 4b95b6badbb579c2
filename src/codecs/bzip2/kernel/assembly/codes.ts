// The Huffman codes of a block, and the selectors that say which one each group of 50 symbols uses.
import { isPastEnd, peek, read, skip } from "./bits";

const MOST_CODES = 6;
const MOST_SYMBOLS = 258;
const LONGEST = 20;
const QUICK_BITS = 10;

// A code is four arrays of i32.
/** For the first bits of each short code: symbol << 5 | length. Else 0. */
const QUICK = 0;
/** For each length: the first value that is past its codes, and what turns a value into a rank in SORTED. */
const LIMITS = QUICK + (4 << QUICK_BITS);
const OFFSETS = LIMITS + (LONGEST + 1) * 4;
const SORTED = OFFSETS + (LONGEST + 1) * 4;
const CODE_SIZE = SORTED + MOST_SYMBOLS * 4;

const CODES = i32(memory.data(MOST_CODES * CODE_SIZE, 16));
const LENGTHS = i32(memory.data(MOST_SYMBOLS));
const SELECTORS = i32(memory.data(1 << 15));
const RECENT_CODES = i32(memory.data(MOST_CODES));

export let selectorCount = 0;

/** Each is a place in a move-to-front list of the codes, in unary. */
function readSelectors(codes: i32): bool {
  selectorCount = read(15);
  for (let code = 0; code < codes; code++) store<u8>(RECENT_CODES + code, code);
  for (let i = 0; i < selectorCount; i++) {
    let place = 0;
    while (read(1)) if (++place == codes) return false;
    const code = load<u8>(RECENT_CODES + place);
    for (; place > 0; place--) store<u8>(RECENT_CODES + place, load<u8>(RECENT_CODES + place - 1));
    store<u8>(RECENT_CODES, code);
    store<u8>(SELECTORS + i, code);
  }
  return selectorCount > 0;
}

/** Each length is the one before, raised or lowered in steps of one. */
function readLengths(symbols: i32): bool {
  let length = read(5);
  for (let symbol = 0; symbol < symbols; symbol++) {
    while (true) {
      if (length < 1 || length > LONGEST || isPastEnd()) return false;
      if (!read(1)) break;
      length += read(1) ? -1 : 1;
    }
    store<u8>(LENGTHS + symbol, length);
  }
  return true;
}

/** As in bzip2, lengths that make no proper code are no fault in themselves: the code may never be used. */
function buildCode(code: i32, symbols: i32): void {
  memory.fill(code + QUICK, 0, 4 << QUICK_BITS);
  let value = 0;
  let rank = 0;
  for (let length = 1; length <= LONGEST; length++) {
    store<i32>(code + OFFSETS + length * 4, rank - value);
    for (let symbol = 0; symbol < symbols; symbol++) {
      if (i32(load<u8>(LENGTHS + symbol)) != length || value >> length) continue;
      store<i32>(code + SORTED + rank * 4, symbol);
      const spare = QUICK_BITS - length;
      for (let i = 0; spare >= 0 && i < 1 << spare; i++) {
        store<i32>(code + QUICK + ((value << spare) + i) * 4, (symbol << 5) | length);
      }
      rank++;
      value++;
    }
    store<i32>(code + LIMITS + length * 4, value);
    value <<= 1;
  }
}

export function readCodes(symbols: i32): bool {
  const codes = read(3);
  if (codes < 2 || codes > MOST_CODES || !readSelectors(codes)) return false;
  for (let code = 0; code < codes; code++) {
    if (!readLengths(symbols)) return false;
    buildCode(CODES + code * CODE_SIZE, symbols);
  }
  return true;
}

export function codeOfGroup(group: i32): i32 {
  return CODES + i32(load<u8>(SELECTORS + group)) * CODE_SIZE;
}

/** Returns -1 if no symbol has the next bits. */
export function readSymbol(code: i32): i32 {
  const quick = load<i32>(code + QUICK + peek(QUICK_BITS) * 4);
  if (quick) {
    skip(quick & 31);
    return quick >> 5;
  }
  for (let length = QUICK_BITS + 1; length <= LONGEST; length++) {
    const value = peek(length);
    if (value >= load<i32>(code + LIMITS + length * 4)) continue;
    skip(length);
    return load<i32>(code + SORTED + (value + load<i32>(code + OFFSETS + length * 4)) * 4);
  }
  skip(LONGEST);
  return -1;
}
