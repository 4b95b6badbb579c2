// Inflates deflate or gzip data from any bit: with the state and window that hold there, or with markers in
// place of the window. It can stop between any two symbols, and go on in another instance.
import { copyStored, isFindableBlock, resumeBlock, startBlock } from "./blocks";
import { BIT, END_BIT, FLOOR, get, IS_LAST_BLOCK, OUT, OUT_LIMIT, PHASE, set } from "./cursor";
import {
  AT_BLOCK,
  AT_MEMBER,
  AT_TRAILER,
  GOING,
  IN_CODED_BLOCK,
  IN_HEADER,
  IN_STORED_BLOCK,
  MOST_SYMBOLS,
  NEEDS_INPUT,
  OUTPUT,
  REACHED_STOP,
  STATE,
  WINDOW_SIZE,
} from "./layout";
import { markWindow, prepareMarkers, resolve, windowHasMarker } from "./markers";
import { readHeader, readTrailer, skipPadding, startMember } from "./member";
import { prepareSearch } from "./search";
import { decodeSymbols, prepareSymbols } from "./symbols";

export { crc32 } from "../../../../kernel/assembly/crc32";
export { resolve } from "./markers";
export { statedCrc, statedSize } from "./member";
export { findBlock, findMember } from "./search";

let isMarking = false;
/** How many symbols were put out marked, and how many of those, from the first on, are not yet bytes. */
export let marked = 0;
export let unresolved = 0;

/** Fills the constant tables. Once is enough for a memory. */
export function prepare(): void {
  if (__heap_base > usize(STATE)) unreachable();
  prepareSymbols();
  prepareSearch();
  prepareMarkers();
}

/** Readies a run over the bits [bit, endBit). `history` bytes of window lie below the output; -1 means unknown. */
export function begin(bit: i32, endBit: i32, history: i32): void {
  isMarking = history < 0;
  marked = 0;
  unresolved = 0;
  set(BIT, bit);
  set(END_BIT, endBit);
  set(OUT, OUTPUT);
  set(OUT_LIMIT, OUTPUT + (isMarking ? 2 * MOST_SYMBOLS : MOST_SYMBOLS));
  set(FLOOR, OUTPUT - (isMarking ? 2 * WINDOW_SIZE : history));
  if (isMarking) markWindow();
  resumeBlock();
}

export function currentBit(): i32 {
  return get(BIT);
}

export function outputEnd(): i32 {
  return get(OUT);
}

/** Goes over to bytes, of which the last `history` symbols are made the window. */
function stopMarking(history: i32): void {
  isMarking = false;
  marked = (get(OUT) - OUTPUT) / 2;
  unresolved = marked - history;
  resolve(unresolved, marked, marked);
  set(FLOOR, get(OUT) - history);
  set(OUT_LIMIT, OUTPUT + marked + MOST_SYMBOLS);
}

function continueBlock(phase: i32): i32 {
  let outcome: i32;
  if (phase == IN_STORED_BLOCK) outcome = isMarking ? copyStored<u16>() : copyStored<u8>();
  else outcome = isMarking ? decodeSymbols<u16>() : decodeSymbols<u8>();
  if (outcome != GOING) return outcome;
  set(PHASE, get(IS_LAST_BLOCK) ? AT_TRAILER : AT_BLOCK);
  if (isMarking && !windowHasMarker(get(OUT))) stopMarking(WINDOW_SIZE);
  return GOING;
}

function advance(stopBit: i32, isGzip: bool): i32 {
  const phase = get(PHASE);
  const isDue = get(BIT) >= stopBit;
  if (phase == AT_BLOCK) return isDue && isFindableBlock(get(BIT)) ? REACHED_STOP : startBlock();
  if (phase == IN_STORED_BLOCK || phase == IN_CODED_BLOCK) return continueBlock(phase);
  if (phase == AT_TRAILER) return isGzip ? readTrailer() : NEEDS_INPUT;
  if (phase == IN_HEADER) return readHeader();
  if (phase != AT_MEMBER) return skipPadding();
  set(FLOOR, get(OUT));
  return isDue ? REACHED_STOP : startMember();
}

/**
 * Decodes until there is an outcome; after MEMBER_ENDED it may be called again. It stops at the first place from
 * `stopBit` on that a search would find, which is where the run over the next stretch has begun.
 */
export function inflate(stopBit: i32, isGzip: bool): i32 {
  let outcome = GOING;
  while (outcome == GOING) outcome = advance(stopBit, isGzip);
  if (isMarking) stopMarking(0);
  return outcome;
}
