// Runs a recorded split again.
import type { PlanFile } from "../cluster/plan_file.ts";
import { Context, type RunOptions } from "../context.ts";
import { identityOf, statOf } from "../disk/files.ts";
import { join, resolveFrom, splitPath } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import { DESTINATION_OPTIONS, warnOfUnknownOptions } from "../option_names.ts";
import type { Dataset } from "../formats/dataset.ts";
import { formatNamed, isOfFolders, openDataset } from "../formats/list.ts";
import type { Part } from "../formats/parts.ts";
import { findManifest } from "../manifest/find.ts";
import { filesOf, layoutOf, type Manifest, withPathsFrom } from "../manifest/manifest.ts";
import { joinParts, type NamedPart } from "../manifest/parts.ts";
import { readManifest } from "../manifest/read.ts";
import { atPrefix, type Layout, manifestName } from "../output/layout.ts";
import type { Input } from "../sources/find_sources.ts";
import { strategyOf } from "../strategies/setup/options.ts";
import { formatCount, plural } from "../text.ts";
import { type CopyTarget, runPipeline } from "./pipeline.ts";
import { type Destination, type SplitResult, writeResult } from "./split.ts";

export interface ReplayOptions extends Destination, RunOptions {
  /** The manifest's path, or its folder. Without `outputPrefix`, the split is rebuilt where that is. */
  manifest: string;
  /** Where the inputs are now. Default: where the manifest says, relative to itself. */
  inputs?: Input[];
}

/** The inputs' paths if all are still regular files there; else why they cannot be used. */
export function locateInputs({ inputs, dialect }: Manifest, dir: string): string[] | string {
  const paths = inputs.map(({ path }) => path === null ? null : resolveFrom(dir, path));
  const isThere = (path: string): boolean => {
    const info = statOf(path);
    return Boolean(info?.isFile || (info?.isDirectory && isOfFolders(dialect)));
  };
  const lost = paths.find((path) => path === null || !isThere(path));
  return lost === undefined
    ? paths as string[]
    : lost === null
    ? "the input was a pipe"
    : `the input ${lost} is not there`;
}

/** Why the splits that a manifest extends cannot be read, if it extends any and they are gone. */
export function missingEarlier({ options: { extend } }: Manifest, dir: string): string | undefined {
  const path = extend && resolveFrom(dir, extend);
  return path && !statOf(path) ? `the earlier split ${path} is not there` : undefined;
}

async function reopen(
  recorded: Manifest,
  inputs: Input[],
  part: Part | undefined,
  context: Context,
): Promise<Dataset> {
  const { options } = recorded;
  const reading = {
    recorded,
    part,
    maxRecord: options.maxRecord,
    repeats: strategyOf(options).surveys && !part,
  };
  const dataset = await openDataset(inputs, reading, context);
  const { length } = dataset.sources;
  if (length === recorded.inputs.length) return dataset;
  dataset[Symbol.dispose]();
  throw new DataError(
    `the split was made from ${plural(recorded.inputs.length, "input")}, not ${formatCount(length)}`,
  );
}

/** A part takes its plan from beside its manifest, in the folder `dir`, if it is still there. */
async function planOf(
  recorded: Manifest,
  inputs: Input[],
  dir: string,
  context: Context,
): Promise<PlanFile | undefined> {
  if (!(recorded.part || recorded.parts) || strategyOf(recorded.options).standsAlone) return undefined;
  const { planAgain, planBeside } = await import("../cluster/plan_again.ts");
  const beside = planBeside(recorded, dir);
  if (beside) return beside;
  using dataset = await reopen(recorded, inputs, undefined, context);
  return await planAgain(recorded, dataset, context);
}

/** Writes the split of a manifest in the folder `dir` to `target` once more. Throws if the inputs are not its own. */
export async function rerun(
  recorded: Manifest,
  { inputs, dir, layout }: { inputs: Input[]; dir: string; layout: Layout },
  target: CopyTarget,
  context: Context,
): Promise<Manifest> {
  const { parts: count = 0 } = recorded;
  const options = withPathsFrom(dir, recorded.options);
  using plan = await planOf({ ...recorded, options }, inputs, dir, context);
  let firstRow = recorded.plan?.firstRow ?? 0;
  async function runPart(part: Part | undefined): Promise<Manifest> {
    using dataset = await reopen(recorded, inputs, part, context);
    const job = {
      options,
      seed: BigInt(recorded.seed),
      layout: { ...layout, part },
      plan: plan?.from(firstRow),
      placed: recorded.placed,
    };
    const manifest = await runPipeline(dataset, job, target, context);
    firstRow += manifest.rows;
    return manifest;
  }
  const parts: NamedPart[] = [];
  for (let index = 0; index < count; index++) {
    parts.push({ name: `part ${index}`, manifest: await runPart({ index, count }) });
  }
  const again = count ? joinParts(parts) : await runPart(layout.part);
  if (again.plan) again.plan.crc32 = recorded.plan!.crc32;
  recorded.inputs.forEach(({ bytes, crc32 }, index) => {
    const now = again.inputs[index];
    if (now.bytes === bytes && now.crc32 === crc32) return;
    const { folders } = formatNamed(recorded.dialect.format);
    if (folders) {
      throw new DataError(`${resolveFrom(layout.dir, now.path!)} is not what was split: ${folders.changes}`);
    }
    throw new DataError(
      `${
        now.path === null ? "the input" : resolveFrom(layout.dir, now.path)
      } is not what was split: it has ` +
        `${plural(now.bytes ?? 0, "byte")} with CRC-32 ${now.crc32}, and the manifest says ${
          formatCount(bytes ?? 0)
        } with ${crc32}`,
    );
  });
  return again;
}

/** The manifest to replay, and its inputs. */
export function findRecorded(
  options: ReplayOptions,
): { recorded: Manifest; path: string; dir: string; inputs: Input[] } {
  warnOfUnknownOptions(options, [...DESTINATION_OPTIONS, "manifest", "inputs"]);
  const path = findManifest(options.manifest);
  const recorded = readManifest(path);
  const { dir } = splitPath(path);
  const missing = missingEarlier(recorded, dir);
  if (missing) throw new DataError(`cannot replay ${path}: ${missing}`, "put it back, or replay it first");
  const inputs = options.inputs?.length ? options.inputs : locateInputs(recorded, dir);
  if (typeof inputs !== "string") return { recorded, path, dir, inputs };
  throw new DataError(`cannot replay ${path}: ${inputs}`, "name the input after the manifest");
}

export function notAsRecorded(path: string): DataError {
  return new DataError(
    `the files that ${path} lists are not what its seed and options give`,
    "the manifest may have been edited, or a split that it extends",
  );
}

/** Rebuilds the split that a manifest records. If the result would differ in any way, nothing is written. */
export async function replay(options: ReplayOptions): Promise<SplitResult> {
  using context = new Context(options);
  const { recorded, path, dir, inputs } = findRecorded(options);
  const here = layoutOf(recorded, dir);
  const layout = options.outputPrefix === undefined ? here : atPrefix(here, options.outputPrefix);
  // The manifest being replayed is no earlier result: it may be all that is left.
  const isInPlace = identityOf(join(layout.dir, manifestName(layout))) === identityOf(path);
  const destination = { ...options, adopted: new Set(isInPlace ? [manifestName(layout)] : []) };
  for (const input of inputs) if (typeof input === "string") context.noteInput({ path: input });
  const job = { options: recorded.options, seed: BigInt(recorded.seed), layout };
  return await writeResult(job, recorded.dialect.format, destination, context, async (sinks) => {
    const again = await rerun(recorded, { inputs, dir, layout }, { sinks }, context);
    const contents = (manifest: Manifest): string =>
      [...filesOf(manifest), ...manifest.splits.flatMap(({ inventory }) => inventory ?? [])].map((
        { rows, bytes, crc32, rowsHash },
      ) => [rows, rowsHash ?? [bytes, crc32]]).join();
    if (contents(again) === contents(recorded)) return again;
    throw notAsRecorded(path);
  });
}
