// The headers of deflate blocks, and stored blocks (RFC 1951, 3.2.3 to 3.2.7).
import {
  buildCode,
  decodeSymbol,
  DISTANCE_CODE,
  DISTANCE_SYMBOLS,
  END_OF_BLOCK,
  LENGTHS_CODE,
  LITERAL_CODE,
  LITERAL_SYMBOLS,
} from "./codes";
import {
  BIT,
  bitsAt,
  byteAt,
  BYTES_LEFT,
  CODE_LENGTHS,
  DISTANCE_COUNT,
  END_BIT,
  get,
  IS_LAST_BLOCK,
  LITERAL_COUNT,
  lowBits,
  OUT,
  OUT_LIMIT,
  PHASE,
  set,
} from "./cursor";
import { BAD_BLOCK, GOING, IN_CODED_BLOCK, IN_STORED_BLOCK, NEEDS_INPUT, OUTPUT_FULL } from "./layout";
import { buildTables } from "./tables";

const STORED = 0;
const FIXED = 1;
const DYNAMIC = 2;
const LENGTH_SYMBOLS = 19;
// deno-fmt-ignore
const LENGTH_ORDER = i32(memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]));
const LENGTHS_OF_LENGTHS = i32(memory.data(LENGTH_SYMBOLS));
/** Only the fixed code has so many literal symbols. */
const FIXED_LITERAL_COUNT = 288;

function buildCodes(): bool {
  const literals = get(LITERAL_COUNT);
  return buildCode(LITERAL_CODE, CODE_LENGTHS, literals) &&
    buildCode(DISTANCE_CODE, CODE_LENGTHS + literals, get(DISTANCE_COUNT));
}

/** Makes the tables agree with a state that was brought in. */
export function resumeBlock(): void {
  if (get(PHASE) != IN_CODED_BLOCK) set(LITERAL_COUNT, 0);
  else if (buildCodes()) buildTables();
}

function useFixedCode(): void {
  // A writer that flushes after each line starts a fixed block for each.
  if (get(LITERAL_COUNT) == FIXED_LITERAL_COUNT) return;
  set(LITERAL_COUNT, FIXED_LITERAL_COUNT);
  set(DISTANCE_COUNT, 32);
  memory.fill(CODE_LENGTHS, 8, FIXED_LITERAL_COUNT);
  memory.fill(CODE_LENGTHS + 144, 9, 112);
  memory.fill(CODE_LENGTHS + 256, 7, 24);
  memory.fill(CODE_LENGTHS + FIXED_LITERAL_COUNT, 5, 32);
  buildCodes();
  buildTables();
}

/** Where the latest call of `readCodes` stopped. */
let codesEnd = 0;

/** Reads `count` code lengths, in which 16 repeats the one before, and 17 and 18 stand for runs of zeros. */
function readCodeLengths(count: i32): bool {
  for (let done = 0; done < count;) {
    const bits = bitsAt(codesEnd);
    const decoded = decodeSymbol(LENGTHS_CODE, bits);
    const symbol = decoded >> 4;
    codesEnd += decoded & 15;
    if (symbol < 16) {
      store<u8>(CODE_LENGTHS + done++, symbol);
      continue;
    }
    if (symbol >= LENGTH_SYMBOLS || (symbol == 16 && !done)) return false;
    const extraBits = symbol == 18 ? 7 : symbol - 14;
    const end = done + (symbol == 18 ? 11 : 3) + lowBits(bits >> u64(decoded & 15), extraBits);
    codesEnd += extraBits;
    if (end > count) return false;
    const length = symbol == 16 ? byteAt(CODE_LENGTHS + done - 1) : 0;
    while (done < end) store<u8>(CODE_LENGTHS + done++, length);
  }
  return true;
}

/** Reads the codes of the dynamic block that starts at `bit`, and returns whether they are sound. */
export function readCodes(bit: i32): bool {
  const counts = bitsAt(bit + 3);
  const literals = 257 + lowBits(counts, 5);
  const distances = 1 + lowBits(counts >> 5, 5);
  const given = 4 + lowBits(counts >> 10, 4);
  codesEnd = bit + 17;
  if (literals > LITERAL_SYMBOLS || distances > DISTANCE_SYMBOLS) return false;
  set(LITERAL_COUNT, literals);
  set(DISTANCE_COUNT, distances);
  const lengths = bitsAt(codesEnd);
  for (let i = 0; i < LENGTH_SYMBOLS; i++) {
    const length = i < given ? lowBits(lengths >> u64(3 * i), 3) : 0;
    store<u8>(LENGTHS_OF_LENGTHS + byteAt(LENGTH_ORDER + i), length);
  }
  codesEnd += 3 * given;
  return buildCode(LENGTHS_CODE, LENGTHS_OF_LENGTHS, LENGTH_SYMBOLS) &&
    readCodeLengths(literals + distances) &&
    byteAt(CODE_LENGTHS + END_OF_BLOCK) != 0 && buildCodes();
}

/** Whether a block with codes of its own, and not the last, starts here: the kind that a search can find. */
export function isFindableBlock(bit: i32): bool {
  return lowBits(bitsAt(bit), 3) == DYNAMIC << 1;
}

export function startBlock(): i32 {
  const start = get(BIT);
  const type = lowBits(bitsAt(start + 1), 2);
  let end = start + 3;
  let isSound = type == FIXED;
  if (type == STORED) {
    const lengths = (end + 7) >> 3;
    end = (lengths + 4) * 8;
    isSound = (load<u16>(lengths) ^ load<u16>(lengths, 2)) == 0xffff;
    set(BYTES_LEFT, i32(load<u16>(lengths)));
  } else if (type == DYNAMIC) {
    isSound = readCodes(start);
    end = codesEnd;
  }
  if (end > get(END_BIT)) return NEEDS_INPUT;
  if (!isSound) return BAD_BLOCK;
  if (type == FIXED) useFixedCode();
  if (type == DYNAMIC) buildTables();
  set(IS_LAST_BLOCK, lowBits(bitsAt(start), 1));
  set(PHASE, type == STORED ? IN_STORED_BLOCK : IN_CODED_BLOCK);
  set(BIT, end);
  return GOING;
}

/** Returns GOING once the block has ended. */
export function copyStored<T>(): i32 {
  const size = i32(sizeof<T>());
  const from = get(BIT) >> 3;
  const out = get(OUT);
  const room = max(0, get(OUT_LIMIT) - out) / size;
  const count = min(get(BYTES_LEFT), min((get(END_BIT) >> 3) - from, room));
  if (size == 1) memory.copy(out, from, count);
  else for (let i = 0; i < count; i += 8) v128.store(out + 2 * i, v128.load8x8_u(from + i));
  set(BIT, (from + count) * 8);
  set(OUT, out + count * size);
  set(BYTES_LEFT, get(BYTES_LEFT) - count);
  if (!get(BYTES_LEFT)) return GOING;
  return count == room ? OUTPUT_FULL : NEEDS_INPUT;
}
