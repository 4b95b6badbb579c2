// Turns the pages of one column into cells. See ./cells.ts for what a cell is.
import { HybridDecoder } from "./hybrid";
import { copyValue, setU32, u32At } from "./memory";
import { BATCH, BATCH_BYTES, DECODER_BYTES, DELTA_BYTE_ARRAY, ValueDecoder } from "./values";

// What `readCells` returns. Keep in step with `Status` in ../exports.ts.
const FULL: i32 = 0;
const PAGE_ENDED: i32 = 1;
const NO_ROOM: i32 = 2;
const BAD_LEVELS: i32 = 3;
const BAD_VALUES: i32 = 4;

/** It is followed in memory by two decoders, two batches of levels, and a ValueDecoder. */
@unmanaged
export class Reader {
  // The host reads and writes the first four: see `ReaderField` in ../exports.ts.
  /** The cells that have been begun, and their bytes. */
  rows: u32;
  filled: u32;
  /** After NO_ROOM: the bytes that the next entry takes. */
  needed: u32;
  /** The entries of the page that are not in a cell yet. */
  left: u32;

  maxDefinition: u32;
  maxRepetition: u32;
  /** The entries in the batch, the next of them, and its value. */
  count: u32;
  entry: u32;
  value: u32;
  hasNulls: bool;
  /** The page's values, until the first is needed: a page of nulls may have none at all. */
  unstarted: usize;
  end: usize;
  encoding: i32;
  isBoolean: bool;

  /** 0 for repetition levels, 1 for definition levels. */
  levelDecoder(which: usize): HybridDecoder {
    return changetype<HybridDecoder>(changetype<usize>(this) + DECODER_BYTES * (which + 1));
  }

  get repetitions(): usize {
    return changetype<usize>(this) + DECODER_BYTES * 3;
  }

  get definitions(): usize {
    return this.repetitions + BATCH_BYTES;
  }

  get values(): ValueDecoder {
    return changetype<ValueDecoder>(this.definitions + BATCH_BYTES);
  }

  /** Decodes the next batch. Returns 0, or what is wrong. */
  refill(): i32 {
    const count = min(this.left, BATCH);
    let present = count;
    if (this.maxRepetition) {
      if (!this.levelDecoder(0).read(this.repetitions, count)) return BAD_LEVELS;
      for (let i: u32 = 0; i < count; i++) {
        if (u32At(this.repetitions, i) > this.maxRepetition) return BAD_LEVELS;
      }
    }
    if (this.maxDefinition) {
      if (!this.levelDecoder(1).read(this.definitions, count)) return BAD_LEVELS;
      present = countPresent(this.definitions, count, this.maxDefinition);
      if (present > count) return BAD_LEVELS;
    }
    if (present && this.unstarted) {
      if (!this.values.start(this.encoding, this.isBoolean, this.unstarted, this.end)) return BAD_VALUES;
      this.unstarted = 0;
    }
    if (present && !this.values.read(present)) return BAD_VALUES;
    this.count = count;
    this.hasNulls = present < count;
    this.entry = 0;
    this.value = 0;
    return 0;
  }
}

/** How many levels are the highest; more than `count` if any is higher still. */
function countPresent(levels: usize, count: u32, highest: u32): u32 {
  const four = i32x4.splat(highest);
  let greatest = four;
  let present: u32 = 0;
  // Zeros fill up the last vector, and are neither.
  v128.store(levels + (count << 2), i32x4.splat(0));
  for (let i: u32 = 0; i < count; i += 4) {
    const some = v128.load(levels + (i << 2));
    present += popcnt(i32x4.bitmask(i32x4.eq(some, four)));
    greatest = i32x4.max_u(greatest, some);
  }
  return v128.any_true(v128.xor(greatest, four)) ? count + 1 : present;
}

export function readerBytes(): usize {
  return 7 * DECODER_BYTES + 8 * BATCH_BYTES;
}

export function startReader(
  reader: Reader,
  maxDefinition: u32,
  maxRepetition: u32,
  width: u32,
  isBoolean: bool,
): void {
  reader.maxDefinition = maxDefinition;
  reader.maxRepetition = maxRepetition;
  reader.isBoolean = isBoolean;
  reader.values.width = width;
  reader.values.dictionarySize = 0;
  reader.left = 0;
  reader.count = 0;
  reader.entry = 0;
}

export function setDictionary(reader: Reader, dictionary: usize, size: u32): void {
  reader.values.dictionary = dictionary;
  reader.values.dictionarySize = size;
}

export function setLevels(
  reader: Reader,
  which: usize,
  p: usize,
  end: usize,
  width: u32,
  isLegacy: bool,
): void {
  if (isLegacy) reader.levelDecoder(which).startPacked(p, end, width, true);
  else reader.levelDecoder(which).start(p, end, width);
}

/** For DELTA_BYTE_ARRAY, `room` has as many bytes as [p, end). */
export function startPage(
  reader: Reader,
  entries: u32,
  encoding: i32,
  p: usize,
  end: usize,
  room: usize,
): void {
  reader.left = entries;
  reader.count = 0;
  reader.entry = 0;
  reader.encoding = encoding;
  reader.unstarted = p;
  reader.end = end;
  reader.values.latest = room;
}

/** Passes over entries of a page that was read this far before. */
export function skipEntries(reader: Reader, entries: u32): void {
  for (; entries; entries--, reader.entry++, reader.left--) {
    if (reader.entry == reader.count && reader.refill()) return;
    if (reader.maxDefinition && u32At(reader.definitions, reader.entry) < reader.maxDefinition) continue;
    if (reader.encoding == DELTA_BYTE_ARRAY) reader.values.complete(reader.value);
    reader.value++;
  }
}

/** Adds entries of the batch to the cells. The callers inline it, each with its own constants. */
function addEntries(
  reader: Reader,
  cells: usize,
  bounds: usize,
  mostRows: u32,
  enough: usize,
  limit: usize,
  isRepeated: bool,
  hasPrefixes: bool,
  width: u32,
): i32 {
  const maxDefinition = reader.maxDefinition;
  const definitions = reader.definitions;
  const starts = reader.values.starts;
  const count = reader.count;
  let to = cells + reader.filled;
  let rows = reader.rows;
  let entry = reader.entry;
  let value = reader.value;
  let status = PAGE_ENDED;
  for (; entry < count; entry++) {
    const repetition = isRepeated ? u32At(reader.repetitions, entry) : 0;
    if (!repetition && (rows == mostRows || to >= enough)) {
      status = FULL;
      break;
    }
    if (repetition && !rows) return BAD_LEVELS;
    const definition = maxDefinition ? u32At(definitions, entry) : 0;
    const isPresent = definition == maxDefinition;
    const length = !isPresent ? 0 : width ? width : u32At(starts + BATCH_BYTES, value);
    if (to + length + 10 > limit) {
      reader.needed = length + 10;
      status = NO_ROOM;
      break;
    }
    if (!repetition) {
      setU32(bounds, rows++, u32(to - cells));
      if (isRepeated) to += 4;
    }
    if (isRepeated) store<u8>(to++, repetition);
    if (maxDefinition) store<u8>(to++, definition);
    if (isPresent) {
      if (!width) {
        store<u32>(to, length);
        to += 4;
      }
      const from = hasPrefixes ? reader.values.complete(value) : usize(u32At(starts, value));
      inline.always(copyValue(to, from, length));
      to += length;
      value++;
    }
    if (isRepeated) {
      const cell = cells + u32At(bounds, rows - 1);
      store<u32>(cell, u32(to - cell));
    }
  }
  reader.left -= entry - reader.entry;
  reader.filled = u32(to - cells);
  reader.rows = rows;
  reader.entry = entry;
  reader.value = value;
  return status;
}

/** The usual case, with no test for each entry: values of up to 16 bytes, none null, for which there is room. */
function addPresent(
  reader: Reader,
  cells: usize,
  bounds: usize,
  mostRows: u32,
  enough: u32,
  room: u32,
): void {
  const definition = reader.maxDefinition;
  const level = u32(definition > 0);
  const size = level + reader.values.width;
  let filled = reader.filled;
  const fitting = (max(min(enough, room), filled) - filled) / size;
  const count = min(min(reader.count - reader.entry, mostRows - reader.rows), fitting);
  const starts = reader.values.starts + (reader.value << 2);
  const offsets = bounds + (reader.rows << 2);
  for (let i: u32 = 0; i < count; i++, filled += size) {
    setU32(offsets, i, filled);
    store<u8>(cells + filled, definition);
    v128.store(cells + filled + level, v128.load(u32At(starts, i)));
  }
  reader.filled = filled;
  reader.rows += count;
  reader.entry += count;
  reader.value += count;
  reader.left -= count;
}

/**
 * Adds to the cells at `cells`, and lists where each starts in `bounds`, until the next would be number
 * `mostRows` or would start past `enough` bytes. A row can go on in the next page.
 */
export function readCells(
  reader: Reader,
  cells: usize,
  bounds: usize,
  mostRows: u32,
  enough: u32,
  room: u32,
): i32 {
  const width = reader.values.width;
  const isRepeated = reader.maxRepetition > 0;
  const hasPrefixes = reader.encoding == DELTA_BYTE_ARRAY;
  const stop = cells + enough;
  const limit = cells + room;
  let status = PAGE_ENDED;
  while (status == PAGE_ENDED && reader.left) {
    const failure = reader.entry == reader.count ? reader.refill() : 0;
    if (failure) return failure;
    if (isRepeated || hasPrefixes) {
      status = addEntries(reader, cells, bounds, mostRows, stop, limit, isRepeated, hasPrefixes, width);
      continue;
    }
    if (width && width <= 16 && !reader.hasNulls) addPresent(reader, cells, bounds, mostRows, enough, room);
    status = inline.always(addEntries(reader, cells, bounds, mostRows, stop, limit, false, false, width));
  }
  setU32(bounds, reader.rows, reader.filled);
  return status;
}
