// CRC-32 as gzip computes it, eight bytes a step. zlib's is far faster, but takes long to load.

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

export function crc32(p: usize, end: usize, previous: u32): u32 {
  if (!lookUp(0, 1)) buildTables();
  let crc = ~previous;
  for (; p + 8 <= end; p += 8) {
    const low = load<u32>(p) ^ crc, high = load<u32>(p, 4);
    crc = lookUp(3, high) ^ lookUp(2, high >> 8) ^ lookUp(1, high >> 16) ^ lookUp(0, high >> 24) ^
      lookUp(7, low) ^ lookUp(6, low >> 8) ^ lookUp(5, low >> 16) ^ lookUp(4, low >> 24);
  }
  for (; p < end; p++) crc = (crc >> 8) ^ lookUp(0, crc ^ u32(load<u8>(p)));
  return ~crc;
}
