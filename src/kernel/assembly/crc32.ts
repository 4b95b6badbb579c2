// CRC-32 as gzip computes it. WebAssembly has no carry-less multiply, so long inputs are first shortened
// with XORs alone: x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the CRC polynomial, and stays one when
// x stands for a 16-byte word. A word can therefore be dropped by adding it to the words 145, 183, 211 and
// 300 places later. (The method is Sam Russell's "Chorba".) Tables finish the last 300 words.

const SPAN: usize = 300 * 16;
const BATCH: usize = 16384;
const TABLES: usize = memory.data(8 * 1024, 16);
/** The last 300 dropped words, then room for a batch of new ones. */
const WINDOW: usize = memory.data(i32(SPAN + BATCH), 16);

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

function byTable(p: usize, end: usize, crc: u32): u32 {
  for (; p + 8 <= end; p += 8) {
    const low = load<u32>(p) ^ crc, high = load<u32>(p, 4);
    crc = lookUp(3, high) ^ lookUp(2, high >> 8) ^ lookUp(1, high >> 16) ^ lookUp(0, high >> 24) ^
      lookUp(7, low) ^ lookUp(6, low >> 8) ^ lookUp(5, low >> 16) ^ lookUp(4, low >> 24);
  }
  for (; p < end; p++) crc = (crc >> 8) ^ lookUp(0, crc ^ u32(load<u8>(p)));
  return crc;
}

/** The word at p, plus what the dropped words add to it. `w` is the window entry 300 words earlier. */
function carried(p: usize, w: usize): v128 {
  const far = v128.xor(v128.load(w), v128.load(w, 89 * 16));
  const near = v128.xor(v128.load(w, 117 * 16), v128.load(w, 155 * 16));
  return v128.xor(v128.xor(far, near), v128.load(p));
}

export function crc32(p: usize, end: usize, previous: u32): u32 {
  if (!lookUp(0, 1)) buildTables();
  if (end - p < 2 * SPAN) return ~byTable(p, end, ~previous);
  memory.fill(WINDOW, 0, SPAN);
  // The entry 300 words before the first reaches only the first, which is where the running CRC belongs.
  store<u32>(WINDOW, ~previous);
  const stop = p + ((end - p - SPAN) & ~63);
  while (p < stop) {
    const length = min<usize>(BATCH, stop - p);
    for (let w = WINDOW; w < WINDOW + length; w += 64, p += 64) {
      v128.store(w, carried(p, w), SPAN);
      v128.store(w, carried(p + 16, w + 16), SPAN + 16);
      v128.store(w, carried(p + 32, w + 32), SPAN + 32);
      v128.store(w, carried(p + 48, w + 48), SPAN + 48);
    }
    memory.copy(WINDOW, WINDOW + length, SPAN);
  }
  // The last words receive but are not dropped, so they add nothing to each other.
  memory.fill(WINDOW + SPAN, 0, SPAN);
  for (let w = WINDOW; w < WINDOW + SPAN; w += 16, p += 16) v128.store(w, carried(p, w));
  return ~byTable(p, end, byTable(WINDOW, WINDOW + SPAN, 0));
}
