// What the kernel and its caller agree on: places in its memory, and outcomes. Both import this file.

/** The most bytes in a block, before its runs are expanded. */
export const BLOCK_SIZE = 900000;

export const INPUT = 0x20000;
export const INPUT_SIZE = 0x280000;
/** The block with its runs as they are stored: four equal bytes, and how many more. */
export const RUNS = INPUT + INPUT_SIZE + 0x10000;
export const OUTPUT = RUNS + 0x100000;
export const OUTPUT_SIZE = 0x200000;
/** An i32 for each byte of the block. */
export const LINKS = OUTPUT + OUTPUT_SIZE + 0x10000;
export const MEMORY_SIZE = LINKS + 4 * BLOCK_SIZE;

export const DECODED = 0;
export const NEEDS_INPUT = 1;
export const BAD_BLOCK = 2;
export const BAD_CHECKSUM = 3;
export const RANDOMISED = 4;
