// bsdtar pads what it writes to a pipe with zeros, as for a tape, and does so after the compression.

const TAR_BLOCK = 512;
/** Longer runs of zeros are more likely a download that never finished. */
export const LONGEST_PADDING: number = 2 ** 20;

/** Whether `rest`, which is all that follows the first `position` bytes, only fills up the last block. */
export function isTarPadding(rest: Uint8Array, position: number): boolean {
  return rest.length < LONGEST_PADDING && (position + rest.length) % TAR_BLOCK === 0 &&
    rest.every((byte) => byte === 0);
}
