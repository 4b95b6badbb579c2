// CRC-32 as gzip computes it. WebAssembly has no carry-less product, so long data is shortened with XOR alone.

const TABLES: usize = memory.data(8 * 1024, 16);

function lookUp(table: usize, byte: u32): u32 {
  return load<u32>(TABLES + table * 1024 + ((byte & 255) << 2));
}

function buildTables(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    store<u32>(TABLES + byte * 4, crc);
  }
  for (let p = TABLES; p < TABLES + 7 * 1024; p += 4) {
    store<u32>(p, (load<u32>(p) >> 8) ^ lookUp(0, load<u32>(p)), 1024);
  }
}

/** Eight bytes a step. */
function byTables(p: usize, end: usize, crc: u32): u32 {
  for (; p + 8 <= end; p += 8) {
    const low = load<u32>(p) ^ crc;
    const high = load<u32>(p, 4);
    crc = lookUp(3, high) ^ lookUp(2, high >> 8) ^ lookUp(1, high >> 16) ^ lookUp(0, high >> 24) ^
      lookUp(7, low) ^ lookUp(6, low >> 8) ^ lookUp(5, low >> 16) ^ lookUp(4, low >> 24);
  }
  for (; p < end; p++) crc = (crc >> 8) ^ lookUp(0, crc ^ u32(load<u8>(p)));
  return crc;
}

// x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the CRC's polynomial, and stays one when x^128 is put for x. So
// a vector can be struck out of the data, and XORed into those 145, 183, 211 and 300 further on, with no change
// to the CRC. That leaves only the last 300 for the tables.
const REACH: usize = 300 * 16;
const BATCH: usize = 1024 * 16;
/** The vectors that were struck out, as they then stood: the last 300 before a batch, and the batch. */
const STRUCK: usize = memory.data(i32(REACH + BATCH), 64);
const REMAINDER: usize = memory.data(i32(REACH), 64);

/** What the struck vectors add to the one at this offset in the batch. */
function carriedTo(offset: usize): v128 {
  const far = v128.xor(v128.load(offset, STRUCK), v128.load(offset, STRUCK + 89 * 16));
  return v128.xor(far, v128.xor(v128.load(offset, STRUCK + 117 * 16), v128.load(offset, STRUCK + 155 * 16)));
}

/** For a whole number of vectors, more than 300. */
function byFolding(p: usize, end: usize, crc: u32): u32 {
  memory.fill(STRUCK, 0, REACH);
  // From here the CRC so far is carried to the first vector, and to no other.
  store<u32>(STRUCK, crc);
  while (p < end - REACH) {
    const size = min(BATCH, end - REACH - p);
    for (let offset: usize = 0; offset < size; offset += 16) {
      v128.store(offset, v128.xor(v128.load(p + offset), inline.always(carriedTo(offset))), STRUCK + REACH);
    }
    memory.copy(STRUCK, STRUCK + size, REACH);
    p += size;
  }
  memory.fill(STRUCK + REACH, 0, REACH);
  for (let offset: usize = 0; offset < REACH; offset += 16) {
    v128.store(offset, v128.xor(v128.load(p + offset), carriedTo(offset)), REMAINDER);
  }
  return byTables(REMAINDER, REMAINDER + REACH, 0);
}

export function crc32(p: usize, end: usize, previous: u32): u32 {
  if (!lookUp(0, 1)) buildTables();
  if (end - p < 2 * REACH) return ~byTables(p, end, ~previous);
  const vectorsEnd = end - ((end - p) & 15);
  return ~byTables(vectorsEnd, end, byFolding(p, vectorsEnd, ~previous));
}
