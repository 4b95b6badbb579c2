// The look-up tables of the hot loop. Each is built a bit at a time: the table so far is doubled, and then gets
// the entries that take just that many bits. An entry of 0 means that the bits do not suffice.
import {
  bitsOf,
  DISTANCE_CODE,
  DISTANCE_SYMBOLS,
  distanceBase,
  distanceExtraBits,
  END_OF_BLOCK,
  firstOfLength,
  lengthBase,
  lengthExtraBits,
  LITERAL_CODE,
  LITERAL_SYMBOLS,
  symbolAt,
} from "./codes";
import { byteAt, CODE_LENGTHS, get, LITERAL_COUNT, set } from "./cursor";

export const STEP_BITS = 12;
/**
 * A step is one or two literals, a match length, or a literal and then a match length. From the lowest bit: 6 for
 * the bits that it takes, 2 for the number of literals, 8 for the length or 0, and 8 for each literal.
 */
export const STEPS: usize = memory.data(4 << STEP_BITS, 64);

export const DISTANCE_BITS = 10;
/** From the lowest bit: 8 for the bits taken in all, 8 for those of the code alone, and 16 for the least distance. */
export const DISTANCES: usize = memory.data(4 << DISTANCE_BITS, 64);

/** The literals and match lengths in order of their width: the bits, the step, and the step when it comes second. */
const ITEM_SIZE = 12;
const ITEMS = i32(memory.data(2 * 256 * ITEM_SIZE, 16));
/** For each width, where its items start, and where its literals end. */
const WIDTH_STARTS = i32(memory.data((STEP_BITS + 2) * 4, 16));
const LITERAL_ENDS = i32(memory.data((STEP_BITS + 2) * 4, 16));

function double(table: i32, width: i32): void {
  const size = 2 << width;
  for (let offset = 0; offset < size; offset += 16) {
    v128.store(table + size + offset, v128.load(table + offset));
  }
}

function addItem(item: i32, bits: i32, step: i32, secondStep: i32): i32 {
  set(item, bits);
  set(item + 4, step);
  set(item + 8, secondStep);
  set(i32(STEPS) + bits * 4, step);
  return item + ITEM_SIZE;
}

function addLiterals(item: i32, width: i32): i32 {
  const end = firstOfLength(LITERAL_CODE, width + 1);
  for (let rank = firstOfLength(LITERAL_CODE, width); rank < end; rank++) {
    const symbol = symbolAt(LITERAL_CODE, rank);
    if (symbol >= END_OF_BLOCK) break;
    const step = width | (1 << 6);
    item = addItem(item, bitsOf(LITERAL_CODE, symbol), step | (symbol << 16), step | (symbol << 24));
  }
  return item;
}

/** A length's extra bits count as part of its code. */
function addLengths(item: i32, width: i32): i32 {
  const symbols = min(get(LITERAL_COUNT), LITERAL_SYMBOLS);
  for (let symbol = END_OF_BLOCK + 1; symbol < symbols; symbol++) {
    const codeLength = byteAt(CODE_LENGTHS + symbol);
    if (codeLength + lengthExtraBits(symbol) != width || !codeLength) continue;
    const base = lengthBase(symbol);
    const count = min(1 << (width - codeLength), 256 - base);
    for (let extra = 0; extra < count; extra++) {
      const step = width | ((base + extra) << 8);
      item = addItem(item, bitsOf(LITERAL_CODE, symbol) | (extra << codeLength), step, step);
    }
  }
  return item;
}

/** Enters each literal of one width followed by each item of another. */
function addPairs(firstWidth: i32, secondWidth: i32): void {
  const literalsEnd = get(LITERAL_ENDS + firstWidth * 4);
  const secondStart = get(WIDTH_STARTS + secondWidth * 4);
  const secondEnd = get(WIDTH_STARTS + secondWidth * 4 + 4);
  if (secondStart == secondEnd) return;
  for (let first = get(WIDTH_STARTS + firstWidth * 4); first < literalsEnd; first += ITEM_SIZE) {
    const place = i32(STEPS) + get(first) * 4;
    const step = get(first + 4);
    for (let second = secondStart; second < secondEnd; second += ITEM_SIZE) {
      set(place + (get(second) << (firstWidth + 2)), step + get(second + 8));
    }
  }
}

function buildSteps(): void {
  set(i32(STEPS), 0);
  let item = ITEMS;
  for (let width = 1; width <= STEP_BITS; width++) {
    double(i32(STEPS), width);
    set(WIDTH_STARTS + width * 4, item);
    item = addLiterals(item, width);
    set(LITERAL_ENDS + width * 4, item);
    item = addLengths(item, width);
    for (let first = 1; first < width; first++) addPairs(first, width - first);
  }
}

function buildDistances(): void {
  set(i32(DISTANCES), 0);
  for (let width = 1; width <= DISTANCE_BITS; width++) {
    double(i32(DISTANCES), width);
    const end = firstOfLength(DISTANCE_CODE, width + 1);
    for (let rank = firstOfLength(DISTANCE_CODE, width); rank < end; rank++) {
      const symbol = symbolAt(DISTANCE_CODE, rank);
      if (symbol >= DISTANCE_SYMBOLS) break;
      const entry = (width + distanceExtraBits(symbol)) | (width << 8) | (distanceBase(symbol) << 16);
      set(i32(DISTANCES) + bitsOf(DISTANCE_CODE, symbol) * 4, entry);
    }
  }
}

/** From LITERAL_CODE and DISTANCE_CODE. */
export function buildTables(): void {
  buildSteps();
  buildDistances();
}
