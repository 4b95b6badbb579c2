// Reading and writing memory. Every buffer has 64 spare bytes after it, so a step may overshoot its end.

export function byteAt(p: usize): u32 {
  return load<u8>(p);
}

export function u32At(array: usize, index: u32): u32 {
  return load<u32>(array + (index << 2));
}

export function setU32(array: usize, index: u32, value: u32): void {
  store<u32>(array + (index << 2), value);
}

/** Copies forwards, 32 bytes a step. It may overwrite up to 32 bytes past the end. */
export function copy(to: usize, from: usize, length: usize): void {
  const stop = to + length;
  do {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    to += 32;
    from += 32;
  } while (to < stop);
}

/** For values of any length, mostly short, in a way that is easy to predict. It may overshoot by 48 bytes. */
export function copyValue(to: usize, from: usize, length: usize): void {
  v128.store(to, v128.load(from));
  if (length <= 16) return;
  v128.store(to, v128.load(from, 16), 16);
  v128.store(to, v128.load(from, 32), 32);
  v128.store(to, v128.load(from, 48), 48);
  if (length > 64) copy(to + 64, from + 64, length - 64);
}

/** Writes nothing past the end. */
export function copyExactly(to: usize, from: usize, length: usize): void {
  const whole = length & ~31;
  if (whole) copy(to, from, whole);
  for (let i = whole; i < length; i++) store<u8>(to + i, load<u8>(from + i));
}

export function clear(to: usize, length: usize): void {
  for (const stop = to + length; to < stop; to += 16) v128.store(to, i32x4.splat(0));
}

/** Where the latest `readVarint` stopped. It is past `end` if the number was cut off or too long. */
export let varintEnd: usize = 0;

export function readVarint(p: usize, end: usize): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0; shift < 70 && p < end; shift += 7) {
    const byte = byteAt(p++);
    value |= u64(byte & 127) << shift;
    if (byte < 128) {
      varintEnd = p;
      return value;
    }
  }
  varintEnd = end + 1;
  return 0;
}

export function writeVarint(to: usize, value: u64): usize {
  for (; value > 127; value >>= 7) store<u8>(to++, u32(value) | 128);
  store<u8>(to, u32(value));
  return to + 1;
}
