// A manifest is untrusted: nothing in it is used before its shape, and every path that it lists, is checked.
import { attempt } from "../disk/files.ts";
import { DataError, UsageError } from "../errors.ts";
import { PLACES } from "../formats/dataset.ts";
import { isOfFolders } from "../formats/list.ts";
import { inventoryName } from "../formats/files/names.ts";
import { checkPart } from "../formats/parts.ts";
import { eachLayout, holdsTrees, isChunkPath } from "../output/layout.ts";
import { MAX_SEED } from "../strategies/algorithms/random.ts";
import { STRATEGIES } from "../strategies/list.ts";
import { type Flag, SIZE_FLAGS } from "../strategies/setup/flags.ts";
import { checkStrategyOptions, STRATEGY_FLAGS, strategyOf } from "../strategies/setup/options.ts";
import { isSplitName } from "../strategies/setup/sizes.ts";
import { quoted } from "../text.ts";
import { checkDialect, DIALECT } from "./dialect_shape.ts";
import {
  filesOf,
  layoutOf,
  type Manifest,
  MANIFEST_FORMAT,
  type RecordedOptions,
  type SplitRecord,
} from "./manifest.ts";
import { isMended, type MendManifest } from "./mended.ts";
import { flawInMended, mendedShape } from "./mended_shape.ts";
import { ALIGNED, crc32, FILE, INPUT, PARTS, segment } from "./record_shapes.ts";
import {
  allOptional,
  count,
  flag,
  is,
  isObject,
  listOf,
  object,
  oneOf,
  optional,
  type Shape,
  text,
  textThat,
} from "./shapes.ts";
import { checkWriting, checkWritingFor, OUTPUT_CODECS } from "./writing.ts";

export const FLAG_SHAPES: Record<Flag["kind"], Shape> = {
  switch: flag,
  count,
  number: is("a number", Number.isFinite),
  text,
  spec: text,
  column: text,
  texts: listOf(text, 1),
  columns: listOf(text, 1),
};

/** Also the order in which a manifest lists them. */
export const OPTION_SHAPES: Record<string, Shape> = {
  ...Object.fromEntries(
    [...SIZE_FLAGS, ...STRATEGY_FLAGS].map(({ option, kind }) => [option, FLAG_SHAPES[kind]]),
  ),
  compat: flag,
  shuffle: flag,
  chunkSize: count,
  chunkBytes: count,
  compress: oneOf(...OUTPUT_CODECS),
  level: count,
  maxRecord: count,
  place: oneOf(...PLACES),
};

export const SEED: Shape = textThat(
  "a seed",
  (value) => /^\d{1,20}$/.test(value) && BigInt(value) <= MAX_SEED,
);

/** What a manifest and a plan both say of the whole, and of a split. */
const WHOLE: Record<string, Shape> = {
  rows: count,
  unassigned: count,
  classes: optional(
    object({ count, names: listOf(text), edges: optional(listOf(is("a number", Number.isFinite))) }),
  ),
  clusters: optional(object({ count, largest: count, filesNotFound: optional(count) })),
  values: optional(object({ count, short: count })),
  extension: optional(object({
    splits: listOf(object({ name: text, kept: count, added: count, gone: count }), 1),
    joining: count,
    leaked: optional(oneOf(true)),
  })),
  copies: optional(object({ count, conflicts: optional(count) })),
  disjoint: optional(object({ values: count, divided: count })),
};
const SPLIT: Record<string, Shape> = {
  name: textThat("a split's name", isSplitName),
  rows: count,
  ...allOptional({ groups: count, classRows: listOf(count), time: object({ from: text, to: text }) }),
};

export const FIGURES: Shape = object({
  ...WHOLE,
  timeFormat: optional(text),
  splits: listOf(object(SPLIT), 1),
});

const MANIFEST: Shape = object({
  format: oneOf(1, 2, 3, MANIFEST_FORMAT),
  seed: SEED,
  ...WHOLE,
  skipped: object({ lines: count, emptyRows: count }),
  strategy: oneOf(...STRATEGIES.map(({ name }) => name)),
  options: object(allOptional(OPTION_SHAPES)),
  dialect: DIALECT,
  aligned: optional(ALIGNED),
  placed: optional(listOf(text, 1)),
  output: object({ stem: segment, extension: segment }),
  part: optional(object({ index: count, count })),
  plan: optional(object({ crc32, firstRow: count, figures: optional(FIGURES) })),
  parts: optional(PARTS),
  inputs: listOf(INPUT, 1),
  instances: optional(object({ names: listOf(text), counts: listOf(listOf(count)) })),
  splits: listOf(object({ ...SPLIT, files: listOf(FILE, 1), inventory: optional(FILE) }), 1),
});

/** It may also throw a `UsageError`. */
export function flawInOptions(options: RecordedOptions): string | undefined {
  const unknown = Object.keys(options).find((key) => !Object.hasOwn(OPTION_SHAPES, key));
  if (unknown !== undefined) return `it has the unknown option ${quoted(unknown)}`;
  checkStrategyOptions(options);
  checkWriting(options);
}

function flawIn(manifest: Manifest): string | undefined {
  const { options, part, parts, plan } = manifest;
  const flaw = flawInOptions(options);
  if (flaw) return flaw;
  if (
    Boolean(manifest.extension) !== (options.extend !== undefined) || (manifest.extension && (part || parts))
  ) {
    return "its extension does not fit its options";
  }
  if (part || parts) checkPart(part ?? { index: 0, count: parts! });
  if (Boolean(plan) !== Boolean(part && !strategyOf(options).standsAlone)) {
    return plan ? "it has a plan, and no need of one" : "its part lacks a plan";
  }
  checkWritingFor(manifest.options, manifest.dialect.format);
  for (const { dialect } of [manifest, ...manifest.aligned ?? []]) checkDialect(dialect);
  if (holdsTrees(manifest.output) !== isOfFolders(manifest.dialect)) {
    return "its format and extension disagree";
  }
  const isPlaced = options.place !== undefined && !isOfFolders(manifest.dialect);
  const hasOwnInventory = ({ name, inventory }: SplitRecord): boolean =>
    inventory?.path === (isPlaced ? inventoryName(manifest.output.stem, name) : undefined);
  if (isPlaced !== Boolean(manifest.placed) || !manifest.splits.every(hasOwnInventory)) {
    return "its placed files do not fit its options";
  }
  const layouts = eachLayout(layoutOf(manifest, ""));
  for (const { name, files } of manifest.splits) {
    const stray = files.find(({ path }, i) => !isChunkPath(layouts[i % layouts.length], name, path));
    if (files.length % layouts.length) return `split ${quoted(name)} lacks the file of an aligned input`;
    if (files.length < (manifest.parts ?? 1)) {
      return `split ${quoted(name)} has fewer files than there are parts`;
    }
    if (stray) {
      return `it lists ${quoted(stray.path)}, which is not a file of split ${
        quoted(name)
      } in that split's folder`;
    }
  }
  const seen = new Set<string>();
  const repeated = filesOf(manifest).find(({ path }) => seen.size === seen.add(path).size);
  return repeated && `it lists ${quoted(repeated.path)} twice`;
}

function flawInAny(manifest: Manifest | MendManifest): string | undefined {
  try {
    if (!isMended(manifest)) return MANIFEST(manifest, "") ?? flawIn(manifest);
    return mendedShape(object(allOptional(OPTION_SHAPES)))(manifest, "") ?? flawInMended(manifest);
  } catch (error) {
    if (error instanceof UsageError) return error.message;
    throw error;
  }
}

const LARGEST: number = 2 ** 28;

/** That of a split, or of a mend. */
export function readAnyManifest(path: string, hint?: string): Manifest | MendManifest {
  const invalid = (flaw: string): DataError =>
    new DataError(`${path} is not a valid ttv manifest: ${flaw}`, hint);
  const info = attempt(`read ${path}`, () => Deno.statSync(path));
  if (!info.isFile) {
    throw new DataError(`${path} is not a file`, hint ?? "name the manifest, which ends in .ttv.json");
  }
  if (info.size > LARGEST) throw invalid("it is far too large");
  let parsed: Manifest | MendManifest;
  try {
    parsed = JSON.parse(attempt(`read ${path}`, () => Deno.readTextFileSync(path)).replace(/^\ufeff/, ""));
  } catch (error) {
    throw error instanceof SyntaxError ? invalid("it is not JSON") : error;
  }
  if (!isObject(parsed)) throw invalid("it is not a JSON object");
  if (typeof parsed.format === "number" && parsed.format > MANIFEST_FORMAT) {
    throw new DataError(
      `${path} has manifest format ${parsed.format}, which is newer than this ttv reads (${MANIFEST_FORMAT})`,
      "upgrade ttv",
    );
  }
  const flaw = flawInAny(parsed);
  if (flaw) throw invalid(flaw);
  return parsed;
}

/** That of a mend. */
export function readMendManifest(path: string, hint?: string): MendManifest {
  const manifest = readAnyManifest(path, hint);
  if (isMended(manifest)) return manifest;
  throw new DataError(`${path} records a split, and no mend`, hint);
}

/** Reads and validates the manifest of a split. */
export function readManifest(path: string, hint?: string): Manifest {
  const manifest = readAnyManifest(path, hint);
  if (!isMended(manifest)) return manifest;
  throw new DataError(
    `${path} records a mend, and no split`,
    hint ?? "ttv verify checks it; to make it anew, run ttv mend again",
  );
}
