// A split that goes to web streams instead of files.
import { Context, type Notice, type RunOptions } from "../context.ts";
import { UsageError } from "../errors.ts";
import { withRecordedDefaults } from "../extend/defaults.ts";
import type { Format } from "../formats/dialect.ts";
import { layoutOf, type Manifest, type RecordedOptions } from "../manifest/manifest.ts";
import { outerCodec } from "../manifest/writing.ts";
import { Outlets, WAITING } from "../output/outlets.ts";
import { NOWHERE } from "../output/sinks.ts";
import { StreamSinks } from "../output/stream_sinks.ts";
import { splitNames } from "../strategies/setup/options.ts";
import type { Routes } from "../strategies/setup/routes.ts";
import { flagOf, plural } from "../text.ts";
import { type CopyTarget, runPipeline } from "./pipeline.ts";
import { findRecorded, notAsRecorded, type ReplayOptions, rerun } from "./replay.ts";
import { type Destination, openForSplit, settleOptions, type SplitOptions, warnOfGaps } from "./split.ts";

/** A new split, or with `manifest` a recorded one. */
export type StreamOptions =
  | Omit<SplitOptions, keyof Destination | "chunkSize" | "chunkBytes">
  | Omit<ReplayOptions, keyof Destination>;

export interface SplitStreams {
  /**
   * A stream for each split, with the bytes that its file would hold. A stream ends only once the whole run has
   * succeeded.
   */
  streams: Record<string, ReadableStream<Uint8Array<ArrayBuffer>>>;
  /** Settles when all rows have been given to the streams. If the run fails, the streams fail too. */
  manifest: Promise<Manifest>;
}

export interface Assignments {
  /** A line for each row, in input order: the name of its split, or nothing if it is left out. A row of a backtest has several, with commas between. */
  stream: ReadableStream<Uint8Array<ArrayBuffer>>;
  /** What a run that wrote files would record. */
  manifest: Promise<Manifest>;
}

/** A run whose options are checked, and that has yet to open its inputs. */
interface PendingRun {
  options: RecordedOptions;
  isAligned: boolean;
  /** `targetFor` is called once the format is known. */
  start(targetFor: (format: Format) => CopyTarget, context: Context): Promise<Manifest>;
}

function newRun(given: SplitOptions): PendingRun {
  const { options, seed } = settleOptions(given);
  if (options.chunkSize !== undefined || options.chunkBytes !== undefined) {
    throw new UsageError("a stream cannot be cut into chunks", "drop --chunk-size and --chunk-bytes");
  }
  return {
    options,
    isAligned: Boolean(given.aligned),
    async start(targetFor, context): Promise<Manifest> {
      using opened = await openForSplit(given, { options, seed }, context);
      const { dataset, job } = opened;
      if (job.placed) {
        throw new UsageError("a stream cannot hold the files that a table names", "leave out --place");
      }
      const manifest = await runPipeline(dataset, job, targetFor(dataset.dialect.format), context);
      warnOfGaps(manifest, context);
      return manifest;
    },
  };
}

/** The chunks and parts of a recorded split run together into one stream. */
function recordedRun(given: ReplayOptions): PendingRun {
  const { recorded, inputs, dir, path } = findRecorded(given);
  const options = { ...recorded.options, chunkSize: undefined, chunkBytes: undefined };
  return {
    options,
    isAligned: Boolean(recorded.aligned),
    async start(targetFor, context): Promise<Manifest> {
      const whole = { ...recorded, options, parts: undefined };
      const place = { inputs, dir, layout: layoutOf(whole, dir) };
      const again = await rerun(whole, place, targetFor(recorded.dialect.format), context);
      if (again.splits.every(({ rows }, split) => rows === recorded.splits[split]?.rows)) return again;
      throw notAsRecorded(path);
    },
  };
}

function runOf(options: StreamOptions): PendingRun {
  return "manifest" in options ? recordedRun(options) : newRun(withRecordedDefaults(options));
}

/** Runs until it is done, fails, or every stream is cancelled, and then ends the streams accordingly. */
function feed(
  outlets: Outlets,
  given: RunOptions,
  run: (context: Context) => Promise<Manifest>,
): Promise<Manifest> {
  const signal = AbortSignal.any([outlets.abandoned, ...given.signal ? [given.signal] : []]);
  // A run that waits for a reader must say so somewhere, or it would seem to hang.
  const onNotice = given.onNotice ?? (({ message, hint }: Notice): void => {
    if (message.startsWith(WAITING)) console.warn(`ttv: ${message}; ${hint}`);
  });
  const manifest = (async (): Promise<Manifest> => {
    using context = new Context({ ...given, signal, onNotice });
    return await run(context);
  })();
  manifest.then(
    () => outlets.all.forEach((outlet) => outlet.end()),
    (error) => outlets.all.forEach((outlet) => outlet.fail(error)),
  );
  return manifest;
}

/**
 * Splits a data set into a stream for each split. It writes no file, unless the strategy must read a stream twice
 * or outgrows its memory.
 *
 * The slowest reader sets the pace, so read all streams at once, and cancel those that you do not need. Streams
 * that nobody reads may fall behind by an eighth of `memory` in all; past that the run fails and says which.
 * Cancelling every stream stops the run.
 *
 * @example
 * ```ts
 * import { splitStreams } from "../mod.ts";
 *
 * const csv = "id,user\n" + Array.from({ length: 1000 }, (_, id) => `${id},u${id % 50}\n`).join("");
 * await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response(csv));
 *
 * const response = await fetch(`http://127.0.0.1:${server.addr.port}/data.csv`);
 * const { streams, manifest } = splitStreams({ inputs: [response.body!], prop: "train=0.8,test=0.2", hash: ["user"] });
 * const [train, test] = await Promise.all([
 *   new Response(streams.train.pipeThrough(new CompressionStream("gzip"))).blob(),
 *   new Response(streams.test).text(),
 * ]);
 *
 * const unpacked = await new Response(train.stream().pipeThrough(new DecompressionStream("gzip"))).text();
 * if (unpacked.length + test.length !== csv.length + "id,user\n".length) throw new Error("each has the header");
 * if ((await manifest).rows !== 1000) throw new Error("every row is in one of them");
 * ```
 *
 * @throws {UsageError} at once, if the options are wrong.
 */
export function splitStreams(options: StreamOptions): SplitStreams {
  const run = runOf(options);
  if (run.isAligned) {
    throw new UsageError(
      "--stdout cannot go with --aligned: a split has a file for each input, and a stream holds one",
      "write files, or pass --assignments for the split of each row",
    );
  }
  const outlets = new Outlets(splitNames(run.options));
  const manifest = feed(outlets, options, async (context) => {
    using stack = new DisposableStack();
    const sinksFor = (format: Format): StreamSinks =>
      new StreamSinks(outlets, outerCodec(format, run.options), run.options.level, context);
    return await run.start((format) => ({ sinks: stack.use(sinksFor(format)) }), context);
  });
  return { streams: Object.fromEntries(outlets.all.map(({ name, stream }) => [name, stream])), manifest };
}

/** A line for each row. */
function linesOf(lots: Uint16Array, lineOfLots: Uint8Array[]): Uint8Array {
  const rows = lots.length;
  let size = 0;
  for (let row = 0; row < rows; row++) size += lineOfLots[lots[row]].length;
  const bytes = new Uint8Array(size);
  let at = 0;
  for (let row = 0; row < rows; row++) {
    const line = lineOfLots[lots[row]];
    for (let i = 0; i < line.length; i++) bytes[at++] = line[i];
  }
  return bytes;
}

/**
 * Tells the split of each row, and writes no file. The lines index arrays, or divide files that are aligned with
 * the input.
 *
 * @throws {UsageError} at once, if the options are wrong.
 */
export function assignments(options: StreamOptions): Assignments {
  const run = runOf(options);
  const outlets = new Outlets(["the assignments"]);
  const [outlet] = outlets.all;
  if (run.options.pairs && run.options.time === undefined) {
    throw new UsageError(
      "--assignments cannot go with --pairs, which puts a row in several splits",
      "leave out --pairs, and each row is given its fold",
    );
  }
  const unused = "manifest" in options
    ? undefined
    : (["shuffle", "compress"] as const).find((option) => run.options[option]);
  if (unused) {
    throw new UsageError(
      `--assignments cannot go with ${flagOf(unused)}: it writes no rows, and keeps the input's order`,
    );
  }
  const manifest = feed(outlets, options, async (context) => {
    let lineOfLots: Uint8Array[] | undefined;
    const onAssigned = async (lots: Uint16Array, { names, layers }: Routes): Promise<void> => {
      lineOfLots ??= Array.from(
        layers[0],
        (_, lot) =>
          new TextEncoder().encode(`${layers.flatMap((layer) => names[layer[lot]] ?? []).join()}\n`),
      );
      outlet.push(linesOf(lots, lineOfLots));
      await outlets.drain(context);
    };
    const result = await run.start(() => ({ sinks: NOWHERE, onAssigned }), context);
    const skipped = result.skipped.lines + result.skipped.emptyRows;
    if (skipped) {
      const message = `${plural(skipped, "line")} of the input ${
        skipped === 1 ? "is" : "are"
      } no row, so the assignments do not line up with its lines`;
      context.notify("warning", message, "--format lines takes every line for a row");
    }
    return result;
  });
  return { stream: outlet.stream, manifest };
}
