// Decodes the symbols of a block. T is u8 for bytes, or u16 where markers stand for an unknown window.
import {
  decodeSymbol,
  DISTANCE_CODE,
  DISTANCE_SYMBOLS,
  distanceBase,
  distanceExtraBits,
  END_OF_BLOCK,
  lengthBase,
  lengthExtraBits,
  LITERAL_CODE,
  LITERAL_SYMBOLS,
} from "./codes";
import { BIT, bitsAt, byteAt, END_BIT, FLOOR, get, lowBits, OUT, OUT_LIMIT, set } from "./cursor";
import { BAD_BLOCK, BAD_DISTANCE, GOING, NEEDS_INPUT, OUTPUT_FULL } from "./layout";
import { DISTANCE_BITS, DISTANCES, STEP_BITS, STEPS } from "./tables";

const BLOCK_ENDED = -1;
/** The distance entry of a step without a match. It takes no bits, and points well clear of the latest stores. */
const NO_DISTANCE = 512 << 16;
/** For each period below 16: the lanes that repeat the start of a vector with it, and what is left of 16 by it. */
const LANES = i32(memory.data(16 * 16, 16));
const REMAINDERS = i32(memory.data(16));

export function prepareSymbols(): void {
  for (let period = 1; period < 16; period++) {
    for (let lane = 0; lane < 16; lane++) store<u8>(LANES + period * 16 + lane, lane % period);
    store<u8>(REMAINDERS + period, 16 % period);
  }
}

/** Fills [to, end) from `from` on, where the two may overlap. It writes up to 31 bytes too many. */
function copyMatch(to: i32, from: i32, end: i32): void {
  const period = to - from;
  if (period < 16) {
    const pattern = i8x16.swizzle(v128.load(from), v128.load(LANES + period * 16));
    const wholePeriods = 16 - byteAt(REMAINDERS + period);
    for (; to < end; to += wholePeriods) v128.store(to, pattern);
    return;
  }
  do {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    to += 32;
    from += 32;
  } while (to < end);
}

/**
 * The hot loop. It stops near the end of the input or the output, and before anything that the tables do not hold.
 * Whether a literal or a match comes next cannot be predicted, so it does not ask: every step stores two literals
 * and copies sixteen symbols, and then advances by as many as were real.
 */
function decodeSteps<T>(): void {
  const size = i32(sizeof<T>());
  // Staying two bits behind makes masked bits an offset into a table of i32, with no shift.
  let bit = get(BIT) - 2;
  let out = get(OUT);
  // What the step before left over is enough for the next look-up, which so need not wait for the load.
  let ahead = bitsAt(bit);
  while (bit < get(END_BIT) - 64 && out < get(OUT_LIMIT)) {
    const step = load<u32>(u32(ahead) & ((4 << STEP_BITS) - 4), STEPS);
    const rest = bitsAt(bit) >> u64(step);
    const length = i32(step >> 8) & 255;
    const entry = select<u32>(
      load<u32>(u32(rest) & ((4 << DISTANCE_BITS) - 4), DISTANCES),
      NO_DISTANCE,
      length,
    );
    if (!step) break;
    if (!entry) break;
    ahead = rest >> u64(entry);
    const extra = ((u32(rest) >> 2) & ~(u32(-1) << entry)) >> (entry >> 8);
    const distance = i32((entry >> 16) + extra);

    if (size == 1) store<u16>(out, step >> 16);
    else store<u32>(out, ((step >> 16) & 255) | ((step >> 24) << 16));
    const to = out + (i32(step >> 6) & 3) * size;
    const from = to - distance * size;
    if (size == 1 && from < get(FLOOR)) {
      if (length) break;
    }
    out = to + length * size;
    bit += i32(step + entry) & 63;
    if (length > min(distance, 16)) inline.always(copyMatch(to, from, out));
    else {
      v128.store(to, v128.load(from));
      if (size == 2) v128.store(to, v128.load(from, 16), 16);
    }
  }
  set(BIT, bit + 2);
  set(OUT, out);
}

/** Decodes any one symbol, or changes nothing and says why not. */
function decodeCarefully<T>(): i32 {
  const size = i32(sizeof<T>());
  const out = get(OUT);
  const first = decodeSymbol(LITERAL_CODE, bitsAt(get(BIT)));
  const symbol = first >> 4;
  let bit = get(BIT) + (first & 15);
  if (bit > get(END_BIT)) return NEEDS_INPUT;
  if (symbol >= LITERAL_SYMBOLS) return BAD_BLOCK;
  if (symbol <= END_OF_BLOCK) {
    set(BIT, bit);
    if (symbol == END_OF_BLOCK) return BLOCK_ENDED;
    store<T>(out, symbol);
    set(OUT, out + size);
    return GOING;
  }

  const length = lengthBase(symbol) + lowBits(bitsAt(bit), lengthExtraBits(symbol));
  bit += lengthExtraBits(symbol);
  const second = decodeSymbol(DISTANCE_CODE, bitsAt(bit));
  const distanceSymbol = second >> 4;
  bit += second & 15;
  if (distanceSymbol >= DISTANCE_SYMBOLS) return bit > get(END_BIT) ? NEEDS_INPUT : BAD_BLOCK;
  const distance = distanceBase(distanceSymbol) + lowBits(bitsAt(bit), distanceExtraBits(distanceSymbol));
  bit += distanceExtraBits(distanceSymbol);
  if (bit > get(END_BIT)) return NEEDS_INPUT;
  if (out - distance * size < get(FLOOR)) return BAD_DISTANCE;
  copyMatch(out, out - distance * size, out + length * size);
  set(BIT, bit);
  set(OUT, out + length * size);
  return GOING;
}

/** Returns GOING once the block has ended. */
export function decodeSymbols<T>(): i32 {
  let outcome = GOING;
  while (outcome == GOING) {
    decodeSteps<T>();
    outcome = get(OUT) >= get(OUT_LIMIT) ? OUTPUT_FULL : decodeCarefully<T>();
  }
  return outcome == BLOCK_ENDED ? GOING : outcome;
}
