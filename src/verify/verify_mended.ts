// Verifies a mend: its files are unchanged, mending the inputs again gives just them, and they no longer leak.
import { validateMendedChecks } from "../audit/mended_checks.ts";
import { openFound } from "../audit/open_audit.ts";
import { precedenceOf } from "../audit/precedence.ts";
import type { Context } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { byCodePoints, join, resolveFrom, splitPath } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import { originsOf, splitsOfMended, splitsOfShards, writtenReading } from "../finding/recorded_shards.ts";
import type { FileRecord } from "../formats/dataset.ts";
import { isOfFolders, openDataset } from "../formats/list.ts";
import type { InputRecord } from "../manifest/manifest.ts";
import { mendedFiles, mendedSplit, type MendManifest, type Shard, shardsOf } from "../manifest/mended.ts";
import { resultOf } from "../manifest/result.ts";
import { unlistedFiles } from "../manifest/unlisted.ts";
import { decide } from "../mend/decide.ts";
import { codecFor } from "../mend/shard_names.ts";
import { writeMended } from "../mend/write_mended.ts";
import { NOWHERE } from "../output/sinks.ts";
import { findSources, type Input } from "../sources/find_sources.ts";
import { formatCount, plural, sum } from "../text.ts";
import { type Check, outcome, problemsOf, skipped } from "./check.ts";
import { differencesIn } from "./file_scan.ts";

/** A manifest, and its folder. */
interface Mended {
  manifest: MendManifest;
  dir: string;
}

function inconsistencies({ splits }: MendManifest): string[] {
  const addsUp = ({ inputs, files, removed }: Shard): boolean =>
    files.every(({ rows }, i) => rows === files[0].rows && rows + (removed[i]?.rows ?? 0) === inputs[i].rows);
  return splits.filter((split) => {
    const { rows, removed } = mendedSplit(split.name, split.shards);
    return rows !== split.rows || removed !== split.removed || !split.shards.every(addsUp);
  }).map(({ name }) => `the manifest contradicts itself: the rows of ${name} do not add up`);
}

/** Reads each file by itself, and notes its digest. */
async function checkFiles(
  { manifest, dir }: Mended,
  digests: Map<string, string>,
  context: Context,
): Promise<string[]> {
  async function check(file: FileRecord, shard: Shard, input: number): Promise<string[]> {
    const path = join(dir, file.path);
    if (!statOf(path)?.isFile) return [`${path} is missing`];
    const dialect = shard.aligned?.[input].dialect ?? shard.dialect;
    const alone = { ...shard, dialect, aligned: undefined, inputs: [shard.inputs[input]] };
    using dataset = await openDataset(
      [path],
      { ...writtenReading(alone, manifest.options), digests: true },
      context,
    );
    for await (const _ of dataset.blocks("checking"));
    digests.set(file.path, dataset.digest!);
    return differencesIn(path, file, dataset.facts[0]!, codecFor(shard.inputs[0].compression));
  }
  const problems: string[] = [];
  for (const shard of shardsOf(manifest)) {
    for (const [input, file] of [...shard.files.entries(), ...shard.removed.entries()]) {
      problems.push(...await problemsOf(() => check(file, shard, input)));
    }
  }
  return problems;
}

/** Where each input is now, or why they cannot be used. The parts, arrays and splits of a file share one input. */
async function locateInputs(
  { manifest, dir }: Mended,
  given: Input[],
  context: Context,
): Promise<((record: InputRecord) => Input) | string> {
  const shards = shardsOf(manifest);
  const records = shards.flatMap(({ inputs }) => inputs);
  const isOneTable = shards.some(({ where }) => where);
  const pipeOf = (record: InputRecord): InputRecord =>
    isOneTable ? records.find(({ path, crc32 }) => path === null && crc32 === record.crc32)! : record;
  const keyOf = (record: InputRecord): string | InputRecord => record.path ?? pipeOf(record);
  const keys = [...new Set(records.map(keyOf))];
  // The manifest lists the shards of one table split by split, and a folder gives them by name.
  if (isOneTable && !shards[0].aligned) keys.sort((a, b) => byCodePoints(String(a), String(b)));
  const inputs: Input[] = [];
  const areSamples = shardsOf(manifest).every(({ dialect }) => isOfFolders(dialect)) || undefined;
  for (const input of given) {
    if (typeof input !== "string") inputs.push(input);
    else {for (const { path } of await findSources([input], false, context, undefined, areSamples)) {
        inputs.push(path ?? "-");
      }}
  }
  if (given.length && inputs.length !== keys.length) {
    throw new DataError(`the mend had ${plural(keys.length, "input")}, not ${formatCount(inputs.length)}`);
  }
  for (const key of given.length ? [] : keys) {
    if (typeof key !== "string") return "an input was a pipe";
    const path = resolveFrom(dir, key);
    if (!statOf(path)) return `the input ${path} is not there`;
    inputs.push(path);
  }
  const byKey = new Map(keys.map((key, i) => [key, inputs[i]]));
  return (record) => byKey.get(keyOf(record))!;
}

/** Mends the inputs again, in digests only, and compares them with those of the files. */
async function compareWithInputs(
  { manifest, dir }: Mended,
  inputOf: (record: InputRecord) => Input,
  actual: Map<string, string>,
  context: Context,
): Promise<string[]> {
  using stack = new DisposableStack();
  const { maxRecord, from } = manifest.options;
  const audited = splitsOfShards(manifest, dir, (shard) => {
    const { inputs, dialect, aligned, part, where } = shard;
    const reading = { recorded: { dialect, aligned, inputs }, part, maxRecord };
    return { where, inputs: inputs.map(inputOf), origins: originsOf(shard, dir), reading };
  });
  const opened = await openFound(audited, {}, stack, context);
  const shards = shardsOf(manifest);
  const pathsOf = new Map(
    opened.plan.files.map((file, i) => [file, shards[i].files.map(({ path }) => path)]),
  );
  const expected = new Map<string, string>();
  const { splits } = await writeMended(opened, precedenceOf(opened.plan.splits, from), {
    dir,
    of: (file) =>
      pathsOf.get(file)!.length
        ? { paths: pathsOf.get(file)!, sinks: NOWHERE, digests: expected, place: manifest.place }
        : undefined,
  }, context);

  const now = splits.flatMap(({ shards }) => shards).flatMap(({ inputs }) => inputs);
  const changed = shards.flatMap(({ inputs }) => inputs).flatMap(({ bytes, crc32 }, i) => {
    const { path } = now[i];
    const isSame = now[i].bytes === bytes && now[i].crc32 === crc32;
    return isSame ? [] : `${path === null ? "the input" : resolveFrom(dir, path)} is not what was mended`;
  });
  if (changed.length) return changed;
  return [...new Set([...expected.keys(), ...actual.keys()])]
    .filter((path) => actual.get(path) !== expected.get(path))
    .map((path) => `${join(dir, path)} does not hold the rows that the input gives it`);
}

/** Mending the files once more must remove nothing. */
async function findLeaks({ manifest, dir }: Mended, context: Context): Promise<string[]> {
  using stack = new DisposableStack();
  const opened = await openFound(splitsOfMended(manifest, dir), {}, stack, context);
  const precedence = precedenceOf(opened.plan.splits, manifest.options.from);
  const { removals } = await decide(opened, precedence, {}, context);
  const leaks = removals.reasons().map(({ split, other, rows, kind, columns }) =>
    `${plural(rows, "row")} of ${split} still ${rows === 1 ? "matches" : "match"} ${other} (${
      [kind, ...columns].join(" ")
    })`
  );
  if (!manifest.options.with) return leaks;
  const { findRowsLeftBehind } = await import("./verify_shared_keys.ts");
  return [...leaks, ...await findRowsLeftBehind(manifest, dir, opened.plan.options, context)];
}

export async function checkMended(
  manifest: MendManifest,
  path: string,
  given: Input[],
  context: Context,
): Promise<Check[]> {
  validateMendedChecks(manifest, path);
  const { dir } = splitPath(path);
  const mended = { manifest, dir };
  const inputOf = await locateInputs(mended, given, context);
  const digests = new Map<string, string>();
  const changes = [...inconsistencies(manifest), ...await checkFiles(mended, digests, context)];
  const removed = sum(manifest.splits.map(({ removed }) => removed));
  const shared = manifest.options.with?.join(", ");
  const promise = "no row matches a split that its own gives way to" +
    (shared ? `, or shares ${shared} with a row that its split lost` : "");
  return [
    outcome(
      "files",
      `${plural(mendedFiles(manifest).length, "listed file is", "listed files are")} there and unchanged`,
      changes,
    ),
    outcome(
      "unlisted",
      "no unlisted file sits among them",
      unlistedFiles(resultOf(manifest, dir)).chunks.map((path) =>
        `${join(dir, path)} is not in the manifest`
      ),
    ),
    typeof inputOf === "string"
      ? skipped("rows", `rows were not compared with the inputs: ${inputOf}; pass --input`)
      : outcome(
        "rows",
        `they hold exactly the inputs' rows, with the ${formatCount(removed)} that leaked set apart`,
        await problemsOf(() => compareWithInputs(mended, inputOf, digests, context)),
      ),
    manifest.part?.index
      ? skipped("guarantee", "leaks were not looked for, as part 0 has the other splits; run ttv merge first")
      : outcome("guarantee", promise, await problemsOf(() => findLeaks(mended, context))),
  ];
}
