// What the kernel and its callers agree on: places in its memory, phases and outcomes. Both import this file.

/** How far back a match may reach. */
export const WINDOW_SIZE = 32768;

/** All but the window that is needed to go on decoding from some bit. It opens with the phase, as an i32. */
export const STATE = 0x20000;
export const STATE_SIZE = 352;

/** The byte that each marked symbol stands for: the 256 literals, and then the window. */
export const MEANINGS = 0x21000;
export const FIRST_MARKER = 256;

export const INPUT = 0x2c000;
export const INPUT_SIZE = 0x140000;

/** The window lies just below. Output is bytes, or marked symbols of two bytes each. */
export const OUTPUT = 0x180000;
/** A run stops once it has put out this many symbols. */
export const MOST_SYMBOLS = 0x400000;
export const MEMORY_SIZE = OUTPUT + 2 * MOST_SYMBOLS + 0x10000;

// Phases: what comes at the current bit.
/** A gzip member, the padding after the last one, or nothing. */
export const AT_MEMBER = 0;
export const IN_HEADER = 1;
export const AT_BLOCK = 2;
export const IN_STORED_BLOCK = 3;
export const IN_CODED_BLOCK = 4;
/** The last block is over. In gzip a trailer follows. */
export const AT_TRAILER = 5;
export const IN_PADDING = 6;

// Outcomes of a run.
export const GOING = 0;
export const REACHED_STOP = 1;
export const NEEDS_INPUT = 2;
export const OUTPUT_FULL = 3;
export const MEMBER_ENDED = 4;
// The rest are faults in the data.
export const BAD_HEADER = 5;
export const BAD_BLOCK = 6;
export const BAD_DISTANCE = 7;
export const DATA_AFTER_END = 8;
