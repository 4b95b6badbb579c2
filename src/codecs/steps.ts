// Decoding in steps. This thread walks the format and cuts it into short jobs, the pool's threads do them, and the
// results are taken in order. Steps that depend on each other form a sequence; all else runs side by side.
import { type Context, perRun } from "../context.ts";
import type { Packed } from "./codec.ts";
import { readAhead } from "../threads/read_ahead.ts";

/** The most that a step reads, which is a block of bzip2 at its worst, and the most that it puts out. */
export const STEP_INPUT: number = 2.5 * 2 ** 20;
export const STEP_OUTPUT: number = 2 * 2 ** 20;

/** Shared memory for one step, which is used again and again, so that neither side has garbage to collect. */
export interface StepBuffer {
  input: Uint8Array;
  output: Uint8Array;
}

const spareBuffersOf: (context: Context) => StepBuffer[] = perRun(() => []);

export function takeBuffer(context: Context): StepBuffer {
  const spare = spareBuffersOf(context).pop();
  if (spare) return spare;
  // A decoder that leaves room unused has shown that it holds nothing back.
  const memory = new SharedArrayBuffer(STEP_INPUT + STEP_OUTPUT + 8);
  return { input: new Uint8Array(memory, 0, STEP_INPUT), output: new Uint8Array(memory, STEP_INPUT) };
}

/** Tells the pool how much data there is. A byte of it takes as long as `cost` bytes of plain text. */
export async function expectDecoding({ reader, context: { pool } }: Packed, cost: number): Promise<void> {
  pool.expect(cost * (await reader.peek(Math.ceil(pool.workToStart / cost))).length);
}

export const PIECE_SIZE: number = 2 ** 20;

/** A step's output in the pieces that a decoder yields. */
export function* piecesOf(output: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < output.length; at += PIECE_SIZE) yield output.subarray(at, at + PIECE_SIZE);
}

export interface DecodingStep {
  /** Absent from a step that has no job. */
  buffer?: StepBuffer;
  /** Settles when no thread uses the buffer any more. */
  result?: Promise<unknown>;
  /** How many steps of its sequence came before it, or Infinity if the sequence is known to be too long to hold. */
  depth?: number;
}

/** The steps that an input may hold before anyone reads on in it. */
const STEPS_WHILE_WAITING = 4;

/** To give each thread a sequence, whole sequences must be held. That is in vain for one of more steps than this. */
export function longestSequence(threads: number): number {
  return 8 * threads + 6;
}

/** Whether to start another step, while these wait to be read. */
function hasRoom(waiting: readonly DecodingStep[], threads: number): boolean {
  if (waiting.length < 2 * threads + 2) return true;
  const most = longestSequence(threads);
  const sequences = waiting.filter(({ depth }) => !depth).length;
  return waiting.length < most && sequences <= threads && (waiting.at(-1)!.depth ?? 0) < most;
}

/** Starts steps ahead of their turn. A step's buffer is taken back when the next step is asked for. */
export async function* inOrder<S extends DecodingStep>(
  steps: AsyncGenerator<S>,
  context: Context,
): AsyncGenerator<S> {
  const threads = context.pool;
  const release = ({ buffer, result }: S): void => {
    const putBack = (): void => void (buffer && spareBuffersOf(context).push(buffer));
    Promise.resolve(result).then(putBack, putBack);
  };
  let delivered = 0;
  const ahead = readAhead(steps, {
    hasRoom: (waiting) => {
      if (!threads.count) return false;
      return delivered > 1 ? hasRoom(waiting, threads.count) : waiting.length < STEPS_WHILE_WAITING;
    },
    discard: release,
  });
  for await (const step of ahead) {
    try {
      delivered++;
      yield step;
    } finally {
      release(step);
    }
    await context.checkpoint();
  }
}
