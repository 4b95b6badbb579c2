// Marked output, in which a symbol is a byte or a marker for a place in the unknown window.
import { FIRST_MARKER, MEANINGS, OUTPUT, WINDOW_SIZE } from "./layout";

export function prepareMarkers(): void {
  for (let byte = 0; byte < FIRST_MARKER; byte++) store<u8>(MEANINGS + byte, byte);
}

/** Puts a window of markers below the output. Matches then copy them like any symbol. */
export function markWindow(): void {
  let markers = i16x8.add(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(i16(FIRST_MARKER)));
  for (let address = OUTPUT - 2 * WINDOW_SIZE; address < OUTPUT; address += 16) {
    v128.store(address, markers);
    markers = i16x8.add(markers, i16x8.splat(8));
  }
}

/** Whether the window that ends at this address holds a marker. */
export function windowHasMarker(end: i32): bool {
  for (let address = end - 16; address >= end - 2 * WINDOW_SIZE; address -= 16) {
    if (v128.any_true(i16x8.shr_u(v128.load(address), 8))) return true;
  }
  return false;
}

/** The bytes of four symbols, in the lowest lanes. */
function resolveFour(symbols: u64): v128 {
  let bytes = v128.load32_zero(u32(symbols) & 0xffff, MEANINGS);
  bytes = v128.load8_lane(u32(symbols) >> 16, bytes, 1, MEANINGS);
  bytes = v128.load8_lane(u32(symbols >> 32) & 0xffff, bytes, 2, MEANINGS);
  return v128.load8_lane(u32(symbols >> 48), bytes, 3, MEANINGS);
}

/**
 * Turns the symbols [from, to) of `count` marked ones into bytes, in place. The bytes of all end where the symbols
 * do, and so join the plain output that follows. Later symbols must be resolved first, as they are overwritten.
 */
export function resolve(from: i32, to: i32, count: i32): void {
  let source = OUTPUT + 2 * to;
  let target = OUTPUT + count + to;
  for (const least = OUTPUT + 2 * from + 32; source >= least;) {
    source -= 32;
    target -= 16;
    v128.store32_lane(target, inline.always(resolveFour(load<u64>(source, 24))), 0, 12);
    v128.store32_lane(target, inline.always(resolveFour(load<u64>(source, 16))), 0, 8);
    v128.store32_lane(target, inline.always(resolveFour(load<u64>(source, 8))), 0, 4);
    v128.store32_lane(target, inline.always(resolveFour(load<u64>(source))), 0);
  }
  while (source > OUTPUT + 2 * from) {
    source -= 2;
    target--;
    store<u8>(target, load<u8>(load<u16>(source), MEANINGS));
  }
}
