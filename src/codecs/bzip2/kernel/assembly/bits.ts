// Reads the input, highest bit first. Bits are counted from the start of memory.

export let position = 0;
let end = 0;

export function startReading(bit: i32, endBit: i32): void {
  position = bit;
  end = endBit;
}

/** Reading goes on past the end, into whatever lies there, so every loop that reads must ask. */
export function isPastEnd(): bool {
  return position > end;
}

/** The next 1 to 24 bits. */
export function peek(count: i32): i32 {
  return i32((bswap<u32>(load<u32>(position >> 3)) << (position & 7)) >> (32 - count));
}

export function skip(count: i32): void {
  position += count;
}

export function read(count: i32): i32 {
  const bits = peek(count);
  skip(count);
  return bits;
}
