// Finds places where decoding may be able to start. A find is only a guess, until the data before it confirms it.
import { readCodes } from "./blocks";
import { bitsAt, byteAt, lowBits } from "./cursor";
import { isMemberStart } from "./member";

/** For four code lengths of three bits each, how many of the 128 patterns of seven bits they use up, at most 255. */
const SHARES = i32(memory.data(1 << 12, 16));
const BITS_AT_ONCE = 44;

export function prepareSearch(): void {
  // Each entry is that of its three higher lengths, and the share of the lowest.
  for (let lengths = 1; lengths < 1 << 12; lengths++) {
    const share = lengths & 7 ? 128 >> (lengths & 7) : 0;
    store<u8>(SHARES + lengths, min(255, byteAt(SHARES + (lengths >> 3)) + share));
  }
}

function shareOf(lengths: u64): i32 {
  return byteAt(SHARES + lowBits(lengths, 12));
}

/** Whether the code of code lengths is complete, which rules out all but one place in a thousand. */
function hasCompleteFirstCode(bit: i32): bool {
  const given = 4 + lowBits(bitsAt(bit + 13), 4);
  const lengths = bitsAt(bit + 17) & ((u64(1) << u64(3 * given)) - 1);
  const low = shareOf(lengths) + shareOf(lengths >> 12) + shareOf(lengths >> 24);
  return low + shareOf(lengths >> 36) + shareOf(lengths >> 48) == 128;
}

/** The first bit in [from, to) that starts a sound header of a dynamic block that is not the last, or else `to`. */
export function findBlock(from: i32, to: i32): i32 {
  for (; from < to; from += BITS_AT_ONCE) {
    // Each bit of `places` tests one place: it reads 0, 0, 1, and neither alphabet's size starts with four ones.
    const bits = bitsAt(from);
    const twoOnes = bits & (bits >> 1);
    const fourOnes = twoOnes & (twoOnes >> 2);
    let places = ~(bits | (bits >> 1) | (fourOnes >> 4) | (fourOnes >> 9)) & (bits >> 2);
    for (places &= (u64(1) << BITS_AT_ONCE) - 1; places; places &= places - 1) {
      const bit = from + i32(ctz(places));
      if (hasCompleteFirstCode(bit) && readCodes(bit)) return min(bit, to);
    }
  }
  return to;
}

/** The first bit in [from, to) that starts what looks like a gzip member, or else `to`. */
export function findMember(from: i32, to: i32): i32 {
  for (let address = (from + 7) >> 3; address * 8 < to; address += 16) {
    const first = i8x16.eq(v128.load(address), i8x16.splat(0x1f));
    const second = i8x16.eq(v128.load(address, 1), i8x16.splat(i8(0x8b)));
    for (let places = i8x16.bitmask(v128.and(first, second)); places; places &= places - 1) {
      if (isMemberStart(address + ctz(places))) return min((address + ctz(places)) * 8, to);
    }
  }
  return to;
}
