// What the kernel and its caller agree on: places in its memory. Both import this file.

/** The most that one chunk of LZMA2 takes, and the most that it comes to. */
export const CHUNK_INPUT = 0x10000;
export const CHUNK_OUTPUT = 0x200000;
/** That of `xz -9`. */
export const LARGEST_DICTIONARY = 0x4000000;

export const INPUT = 0x20000;
/** Output goes round in here. Only the part that the dictionary's size calls for is ever touched. */
export const RING = INPUT + CHUNK_INPUT + 0x1000;
export const MEMORY_SIZE = RING + LARGEST_DICTIONARY + CHUNK_OUTPUT + 0x1000;
