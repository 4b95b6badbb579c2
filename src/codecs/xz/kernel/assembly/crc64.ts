// CRC-64 as xz computes it, four bytes a step.

const TABLES = i32(memory.data(4 * 2048, 16));
const POLYNOMIAL: u64 = 0xc96c5795d7870f42;

function lookUp(table: i32, byte: u64): u64 {
  return load<u64>(TABLES + table * 2048 + (i32(byte) & 255) * 8);
}

function buildTables(): void {
  for (let byte = 0; byte < 256; byte++) {
    let crc = u64(byte);
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
    store<u64>(TABLES + byte * 8, crc);
  }
  for (let p = TABLES; p < TABLES + 3 * 2048; p += 8) {
    store<u64>(p, (load<u64>(p) >> 8) ^ lookUp(0, load<u64>(p)), 2048);
  }
}

export function crc64(p: i32, end: i32, previous: u64): u64 {
  if (!lookUp(0, 1)) buildTables();
  let crc = ~previous;
  for (; p + 4 <= end; p += 4) {
    crc ^= u64(load<u32>(p));
    crc = (crc >> 32) ^ lookUp(3, crc) ^ lookUp(2, crc >> 8) ^ lookUp(1, crc >> 16) ^ lookUp(0, crc >> 24);
  }
  for (; p < end; p++) crc = (crc >> 8) ^ lookUp(0, crc ^ u64(load<u8>(p)));
  return ~crc;
}
