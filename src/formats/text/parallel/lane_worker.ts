// What a thread does to a block in a lane. It travels to the pool's threads: see `ThreadPool.service`.
import { readAt, writeAllSync } from "../../../disk/files.ts";
import type { KernelExports, Pointer } from "../../../kernel/exports.ts";
import { instantiate, type KernelModule } from "../../../kernel/module.ts";
import type { Handler } from "../../../threads/protocol.ts";
import type { KeyCall, KeyOutcome } from "../../block.ts";
import type { FilePlace } from "../../sink.ts";
import { applySettings, type KernelSettings } from "../syntax.ts";

/** Where the parts of every lane's memory are. */
export interface LaneLayout {
  module: KernelModule;
  memories: WebAssembly.Memory[];
  arguments: Pointer;
  output: Pointer;
  /** Room for the results of recipes. */
  results: Pointer;
  /** The row table's arrays that a recipe can fill, each with its bytes a row. */
  tables: [start: Pointer, width: number][];
  maxRows: number;
}

/** Kernel calls that read keys and work on them. Each gets the number of rows as its first argument. */
export interface Recipe {
  /** What the kernel's `arguments` must hold. */
  arguments: Uint8Array;
  /** The first is `extractKeys`. */
  calls: KeyCall[];
}

/** What a recipe left in the kernel's globals. Its tables are saved under the layout's `results`. */
export interface RecipeOutcome extends KeyOutcome {
  transcoded: boolean;
}

export interface FrameJob {
  kind: "frame";
  lane: number;
  settings: KernelSettings;
  /** The block has the records that end after `from`, and no later than `to`. */
  from: Pointer;
  to: Pointer;
  /** The bytes from here up to `from` come before it in the content. */
  lookback: Pointer;
  /** Whether a record is known to start at `lookback`. */
  isKnownStart: boolean;
  /** Where [lookback, to) is to be read from, unless it is in the lane already. */
  file?: { path: string; offset: number };
  recipes: Recipe[];
}

export interface Framed {
  start: Pointer;
  stop: Pointer;
  rows: number;
  oddRows: number;
  blankRows: number;
  innerLines: number;
  /** Of [start, stop). */
  crc: number;
  /** For each recipe; none where a key could not be read. */
  outcomes: (RecipeOutcome | undefined)[];
}

export interface RouteJob {
  kind: "route";
  lane: number;
  rows: number;
  splits: number;
  /** If given, each split's rows are also written, at this place. */
  places?: (FilePlace | undefined)[];
}

/** The CRC-32 of each split's rows. */
export type Routed = Uint32Array;

/** A frame job gives nothing if its file has become shorter. */
export default function createLaneWorker(
  layout: LaneLayout,
): Handler<FrameJob | RouteJob, Framed | Routed | undefined> {
  const LF = 10;
  const MALFORMED = 128;
  const LINES_TRIED = 8;
  const lanes: { wasm: KernelExports; bytes: Uint8Array; integers: Int32Array }[] = [];

  const laneAt = (index: number): typeof lanes[number] => {
    const memory = layout.memories[index];
    lanes[index] ??= {
      wasm: instantiate<KernelExports>(layout.module, memory),
      bytes: new Uint8Array(memory.buffer),
      integers: new Int32Array(memory.buffer),
    };
    return lanes[index];
  };

  /**
   * Frames from a line somewhat before the block, and returns the start of the record that reaches into it.
   * Framing that starts in mid-record nearly always falls into step within a few records.
   */
  const guessStart = ({ lane, lookback, from, isKnownStart }: FrameJob): Pointer => {
    const { wasm, bytes, integers } = laneAt(lane);
    const before = bytes.subarray(0, from);
    let line = lookback;
    let guess = lookback;
    for (let tries = 0; tries < LINES_TRIED; tries++) {
      if (!isKnownStart) line = before.indexOf(LF, line) + 1;
      if (!line) break;
      guess = wasm.frame(line, from, layout.maxRows, false);
      const odd = wasm.ODD.value >> 2;
      const startsBadly = wasm.oddRows.value && !integers[odd] && integers[odd + 1] & MALFORMED;
      while (wasm.rows.value >= layout.maxRows) guess = wasm.frame(guess, from, layout.maxRows, false);
      if (isKnownStart || !startsBadly) break;
    }
    return guess;
  };

  const follow = (
    lane: number,
    { arguments: given, calls }: Recipe,
    rows: number,
    to: Pointer,
  ): RecipeOutcome | undefined => {
    const { wasm, bytes } = laneAt(lane);
    const functions = wasm as unknown as Record<string, (...values: unknown[]) => number>;
    bytes.set(given, layout.arguments);
    let result = 0;
    for (const [i, [name, ...values]] of calls.entries()) {
      result = functions[name](rows, ...values);
      if (i === 0 && result < rows) return undefined;
    }
    for (const [table, width] of layout.tables) {
      bytes.copyWithin(to, table, table + rows * width);
      to += 2 * layout.maxRows * width;
    }
    return { result, spellings: wasm.spellings.value, transcoded: Boolean(wasm.transcoded.value) };
  };

  const frame = (job: FrameJob): Framed | undefined => {
    const { wasm, bytes } = laneAt(job.lane);
    if (job.file) {
      const file = Deno.openSync(job.file.path);
      const into = bytes.subarray(job.lookback, job.to);
      try {
        if (readAt(file, job.file.offset, into).length < into.length) return undefined;
      } finally {
        file.close();
      }
    }
    applySettings(wasm, job.settings);
    const start = guessStart(job);
    const stop = wasm.frame(start, job.to, layout.maxRows, false);
    const rows = wasm.rows.value;
    const slot = 2 * layout.maxRows * layout.tables.reduce((total, [, width]) => total + width, 0);
    return {
      start,
      stop,
      rows,
      oddRows: wasm.oddRows.value,
      blankRows: wasm.blankRows.value,
      innerLines: wasm.innerLines.value,
      crc: wasm.crc32(start, stop, 0) >>> 0,
      outcomes: job.recipes.map((recipe, i) => follow(job.lane, recipe, rows, layout.results + i * slot)),
    };
  };

  const route = ({ lane, rows, splits, places }: RouteJob): Routed => {
    const { wasm, bytes, integers } = laneAt(lane);
    const runs = wasm.RUNS.value >> 2;
    wasm.route(rows, splits, layout.output);
    return new Uint32Array(splits).map((_, split) => {
      const start = integers[runs + 4 * split];
      const end = integers[runs + 4 * split + 1];
      const place = places?.[split];
      const crc = wasm.crc32(start, end, 0);
      if (!place) return crc;
      try {
        const file = Deno.openSync(place.path, { write: true });
        try {
          file.seekSync(place.offset, Deno.SeekMode.Start);
          writeAllSync(file, bytes.subarray(start, end));
        } finally {
          file.close();
        }
      } catch (error) {
        throw Object.assign(new Error((error as Error).message), { code: String(split) });
      }
      return crc;
    });
  };

  return (job) => job.kind === "frame" ? frame(job) : route(job);
}
