// Runs a recorded split again.
import { Context, type RunOptions } from "../context.ts";
import { identityOf, statOf } from "../disk/files.ts";
import { join, resolveFrom, splitPath } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import { openDataset } from "../formats/list.ts";
import type { Part } from "../formats/parts.ts";
import { findManifest } from "../manifest/find.ts";
import { filesOf, layoutOf, type Manifest } from "../manifest/manifest.ts";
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
    return Boolean(info?.isFile || (info?.isDirectory && dialect.format === "files"));
  };
  const lost = paths.find((path) => path === null || !isThere(path));
  return lost === undefined
    ? paths as string[]
    : lost === null
    ? "the input was a pipe"
    : `the input ${lost} is not there`;
}

async function rerunPart(
  recorded: Manifest,
  inputs: Input[],
  layout: Layout,
  target: CopyTarget,
  context: Context,
): Promise<Manifest> {
  const { options } = recorded;
  const reading = {
    recorded,
    part: layout.part,
    maxRecord: options.maxRecord,
    repeats: strategyOf(options).surveys,
  };
  using dataset = await openDataset(inputs, reading, context);
  if (dataset.sources.length !== recorded.inputs.length) {
    throw new DataError(
      `the split was made from ${plural(recorded.inputs.length, "input")}, not ${
        formatCount(dataset.sources.length)
      }`,
    );
  }
  return await runPipeline(dataset, { options, seed: BigInt(recorded.seed), layout }, target, context);
}

/** Writes a recorded split to `target` once more. Throws if the inputs are not the recorded ones. */
export async function rerun(
  recorded: Manifest,
  inputs: Input[],
  layout: Layout,
  target: CopyTarget,
  context: Context,
): Promise<Manifest> {
  const parts: NamedPart[] = [];
  for (let index = 0; index < (recorded.parts ?? 0); index++) {
    const part: Part = { index, count: recorded.parts! };
    parts.push({
      name: `part ${index}`,
      manifest: await rerunPart(recorded, inputs, { ...layout, part }, target, context),
    });
  }
  const again = parts.length ? joinParts(parts) : await rerunPart(recorded, inputs, layout, target, context);
  recorded.inputs.forEach(({ bytes, crc32 }, index) => {
    const now = again.inputs[index];
    if (now.bytes === bytes && now.crc32 === crc32) return;
    if (recorded.dialect.format === "files") {
      const folder = resolveFrom(layout.dir, now.path!);
      throw new DataError(
        `${folder} is not what was split: files were added, removed, renamed or changed in size`,
      );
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
  const path = findManifest(options.manifest);
  const recorded = readManifest(path);
  const { dir } = splitPath(path);
  const inputs = options.inputs?.length ? options.inputs : locateInputs(recorded, dir);
  if (typeof inputs !== "string") return { recorded, path, dir, inputs };
  throw new DataError(`cannot replay ${path}: ${inputs}`, "name the input after the manifest");
}

export function notAsRecorded(path: string): DataError {
  return new DataError(
    `the files that ${path} lists are not what its seed and options give`,
    "the manifest may have been edited",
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
  const kept = {
    inputs: inputs.filter((input) => typeof input === "string"),
    adopted: new Set(isInPlace ? [manifestName(layout)] : []),
  };
  const plan = { options: recorded.options, seed: BigInt(recorded.seed), layout };
  return await writeResult(plan, recorded.dialect.format, kept, options, context, async (sinks) => {
    const again = await rerun(recorded, inputs, layout, { sinks }, context);
    const contents = (manifest: Manifest): string =>
      filesOf(manifest).map(({ rows, bytes, crc32, rowsHash }) => [rows, rowsHash ?? [bytes, crc32]]).join();
    if (contents(again) === contents(recorded)) return again;
    throw notAsRecorded(path);
  });
}
