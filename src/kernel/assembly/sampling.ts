// Bottom-k sampling of the rows in the key table, whose cells lie between unit separators. A row offers one value
// to each of several streams, and a stream takes the values whose hash is at most its limit. So a value that is
// taken anywhere is taken everywhere, and its repeats survive. ../../suspects/sample_worker.ts names the streams.
import { SPACE, splat } from "./bytes";
import { entry, KEYS, setEntry, WORDS } from "./table";

const UNIT_SEPARATOR: i32 = 0x1f;
// Keep these in step with ../../suspects/sample_worker.ts.
const ROWS_KEPT: i32 = 4;
const MOST_ENTRIES: i32 = 1 << 15;
const FAR: i32 = 8;
/** The hash as f64, then as i32 its stream, its count and its first rows. */
const ENTRY_SIZE: usize = 32;

const SLOTS: u32 = 1 << 16;
/** The bytes at the start of a sentence that stand for it. */
const OPENING: usize = 16;
const GOLDEN: u64 = 0x9e3779b97f4a7c15;
const ODD: u64 = 0xd6e8feb86659fd93;

export let sampledEntries: i32 = 0;
let limits: usize = 0;
let entries: usize = 0;
let slots: usize = 0;
/** Whether an entry refers to the current row. */
let isKept: bool = false;

// What `scanCell` found.
let cellEnd: usize = 0;
let lastMark: usize = 0;
let hasSpace: bool = false;

function mix(x: u64): u64 {
  x = (x ^ (x >> 32)) * ODD;
  x = (x ^ (x >> 32)) * GOLDEN;
  return x ^ (x >> 32);
}

/** Hashes the text from p up to the next separator or `end`, 16 bytes a step. */
function scanCell(p: usize, end: usize): u64 {
  const positions = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let hash: u64 = GOLDEN;
  let spaces = 0;
  let mark: usize = 0;
  let length: u32 = 16;
  while (length == 16) {
    const raw = v128.load(p);
    length = min<u32>(ctz(i8x16.bitmask(i8x16.eq(raw, splat(UNIT_SEPARATOR))) | 0x10000), u32(end - p));
    const v = v128.and(raw, i8x16.lt_u(positions, splat(length)));
    // The marks are _ - and /.
    const marks = i8x16.bitmask(
      v128.or(i8x16.eq(v, splat(95)), v128.or(i8x16.eq(v, splat(45)), i8x16.eq(v, splat(47)))),
    );
    mark = select<usize>(p + 31 - usize(clz(marks)), mark, marks != 0);
    spaces |= i8x16.bitmask(i8x16.eq(v, splat(SPACE)));
    hash = (hash ^ u64(i64x2.extract_lane(v, 0))) * ODD;
    hash = (rotl<u64>(hash, 29) ^ u64(i64x2.extract_lane(v, 1))) * GOLDEN;
    hash ^= hash >> 32;
    p += length;
  }
  cellEnd = p;
  lastMark = mark;
  hasSpace = spaces != 0;
  return hash * ODD;
}

function take(stream: i32, hash: f64, bits: u64, row: i32): void {
  let slot = (u32(bits >> 20) + u32(stream) * 0x9e37) & (SLOTS - 1);
  let at = entry(slots, slot);
  while (at && (load<f64>(at) != hash || load<i32>(at, 8) != stream)) {
    slot = (slot + 1) & (SLOTS - 1);
    at = entry(slots, slot);
  }
  if (!at) {
    at = entries + usize(sampledEntries++) * ENTRY_SIZE;
    setEntry(slots, slot, at);
    store<f64>(at, hash);
    store<i32>(at, stream, 8);
    store<i32>(at, 0, 12);
  }
  const count = load<i32>(at, 12);
  store<i32>(at, count + 1, 12);
  if (count >= ROWS_KEPT) return;
  store<i32>(at + 4 * usize(count), row, 16);
  isKept = true;
}

/** The top 53 bits are the hash, which a double holds exactly. */
function offer(stream: i32, bits: u64, row: i32): void {
  const hash = f64(i64(bits >> 11));
  if (hash <= load<f64>(limits + 8 * usize(stream))) take(stream, hash, bits, row);
}

/**
 * Offers the cells of the row [p, end), and the start of each: a sentence's opening, or a name up to its last mark.
 * Returns the hash of them all.
 */
function offerCells(p: usize, end: usize, row: i32, width: i32, empties: usize): u64 {
  let whole: u64 = 0;
  let inner: u64 = 0;
  for (let column = 0; column < width; column++) {
    const hash = inline.always(scanCell(p, end));
    const stop = cellEnd;
    whole = rotl<u64>(whole, 23) * ODD + hash;
    if (column && column < width - 1) inner = rotl<u64>(inner, 23) * ODD + hash;
    if (stop == p) setEntry(empties, column, entry(empties, column) + 1);
    else inline.always(offer(3 + 2 * column, hash, row));
    const startEnd = hasSpace ? p + OPENING : lastMark;
    if (startEnd > p && startEnd < stop) inline.always(offer(4 + 2 * column, scanCell(p, startEnd), row));
    p = min(stop + 1, end);
  }
  if (width > 2) inline.always(offer(2, mix(inner), row));
  return mix(whole);
}

/**
 * Samples the rows from `from` on, until `rows` or until the entries are full, and returns where it stopped.
 * `number` is that of row 0 in the data set. The rows that entries refer to are moved together, to where the
 * first began, and `ends` gets where each row then ends, counted from there. `room` takes the entries.
 * With `isHashed`, WORDS has the hash of each whole row, of which the keys are only a part.
 */
export function sampleRows(
  from: i32,
  rows: i32,
  number: f64,
  width: i32,
  isHashed: bool,
  streamLimits: usize,
  empties: usize,
  ends: usize,
  room: usize,
): i32 {
  limits = streamLimits;
  entries = room;
  slots = room + usize(MOST_ENTRIES) * ENTRY_SIZE;
  sampledEntries = 0;
  memory.fill(slots, 0, 4 * SLOTS);
  memory.fill(empties, 0, 4 * width);
  const start = entry(KEYS, from);
  let kept: usize = 0;
  let row = from;
  for (; row < rows && sampledEntries < MOST_ENTRIES - 2 * width - 5; row++) {
    const p = entry(KEYS, row);
    const end = entry(KEYS, row + 1);
    const place = u64(number) + u64(row);
    isKept = false;
    // A place that is taken brings the next row, and one further on.
    inline.always(offer(0, mix(place + GOLDEN), row - from));
    if (place >= 1) inline.always(offer(0, mix(place - 1 + GOLDEN), row - from));
    if (place >= u64(FAR)) inline.always(offer(0, mix(place - FAR + GOLDEN), row - from));
    const whole = inline.always(offerCells(p, end, row - from, width, empties));
    inline.always(offer(1, isHashed ? load<u64>(WORDS + 8 * usize(row)) : whole, row - from));
    if (isKept) {
      memory.copy(start + kept, p, end - p);
      kept += end - p;
    }
    setEntry(ends, row - from, kept);
  }
  return row;
}
