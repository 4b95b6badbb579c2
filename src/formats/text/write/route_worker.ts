// The step that sends a block's rows to their splits: it sorts them by split, learns in its turn which chunk each
// belongs to and where, and writes them there or else hands them back.
import { writeAllSync } from "../../../disk/files.ts";
import type { Pointer } from "../../../kernel/exports.ts";
import type { Kernel } from "../../../kernel/kernel.ts";
import { type Failure, failureOf } from "../../../threads/protocol.ts";
import type { Copying } from "../../dataset.ts";
import type { Rows, StepFunction } from "../../step.ts";
import { type Bundled, bundled } from "../../../threads/bundled.ts";

export interface Routing {
  splits: number;
  /** The split of each lot. Absent if lots are split numbers as they stand. */
  layer?: Uint16Array;
  limits: Copying["limits"];
  /** The size of what each chunk opens with. */
  opening: number;
  /** Shared, and the turn's. For each split: the number of its last chunk, and the rows and bytes of rows in that. */
  lastChunks: Float64Array;
  /** What becomes of the rows: handed back, only counted, or written to `draftOf` this prefix. */
  target: "back" | "nowhere" | { prefix: string };
}

/** Rows that follow each other in one chunk. */
export interface ChunkRows {
  split: number;
  chunk: number;
  rows: number;
  /** Where it starts in the chunk, and in the routed bytes. */
  offset: number;
  start: number;
  length: number;
  crc: number;
  /** Why it could not be written. */
  failure?: Failure;
}

export interface Routed {
  pieces: ChunkRows[];
  bytes?: Uint8Array;
}

export function draftOf(prefix: string, split: number, chunk: number): string {
  return `${prefix}-${split}-${chunk}`;
}

/** Cuts one split's routed rows into pieces. An empty chunk takes a row of any length. */
function cutRun(kernel: Kernel, split: number, routing: Routing, pieces: ChunkRows[]): void {
  const { routed: ends, outputs: [output], wasm } = kernel;
  const { limits, opening, lastChunks } = routing;
  const run = kernel.integers(wasm.RUNS.value + 16 * split, 4);
  const last = run[3];
  let start: Pointer = run[0];
  for (let first = run[2]; first < last;) {
    const [chunk, rows, bytes] = lastChunks.subarray(3 * split);
    const limit = start + limits.bytes - opening - bytes;
    let stop = Math.min(last, first + limits.rows - rows);
    if (stop > first && ends[stop - 1] > limit) {
      stop = first + Number(rows === 0);
      while (ends[stop] <= limit && stop < last) stop++;
    }
    const length = stop > first ? ends[stop - 1] - start : 0;
    const piece = {
      split,
      chunk,
      rows: stop - first,
      offset: opening + bytes,
      start: start - output,
      length,
      crc: 0,
    };
    if (piece.rows) pieces.push(piece);
    lastChunks.set(stop < last ? [chunk + 1, 0, 0] : [chunk, rows + piece.rows, bytes + length], 3 * split);
    start += length;
    first = stop;
  }
}

function write({ split, chunk, offset }: ChunkRows, bytes: Uint8Array, prefix: string): Failure | undefined {
  try {
    const file = Deno.openSync(draftOf(prefix, split, chunk), { write: true, create: true });
    try {
      file.seekSync(offset, Deno.SeekMode.Start);
      writeAllSync(file, bytes);
    } finally {
      file.close();
    }
  } catch (error) {
    return failureOf(error);
  }
}

/** Leaves the lots as they were, for the next layer. */
function route({ kernel, rows }: Rows, { splits, layer }: Routing): void {
  const { lots, wasm, outputs: [output] } = kernel;
  if (!layer) return wasm.route(rows, splits, output);
  const given = lots.slice(0, rows);
  for (let row = 0; row < rows; row++) lots[row] = layer[given[row]];
  wasm.route(rows, splits, output);
  lots.set(given);
}

export default function createRoute(routing: Routing): StepFunction<Rows, Routed> {
  const { splits, target } = routing;
  return (block, inTurn) => {
    const { kernel } = block;
    const [output] = kernel.outputs;
    const pieces: ChunkRows[] = [];
    route(block, routing);
    inTurn(() => {
      for (let split = 0; split < splits; split++) cutRun(kernel, split, routing, pieces);
    });
    let end = output;
    for (const piece of pieces) {
      const start = output + piece.start;
      end = start + piece.length;
      piece.crc = kernel.wasm.crc32(start, end, 0);
      if (typeof target === "object") {
        piece.failure = write(piece, kernel.bytes.subarray(start, end), target.prefix);
      }
    }
    return { pieces, bytes: target === "back" ? kernel.bytes.subarray(output, end) : undefined };
  };
}

export const WORKER: Bundled<typeof createRoute> = /* @__PURE__ */ bundled(
  "formats/text/write/route_worker.ts",
  createRoute,
);
