import { Context, type RunOptions } from "../context.ts";
import { join, splitPath } from "../disk/paths.ts";
import { tablesOf } from "../formats/dataset.ts";
import { formatNamed, isOfFolders } from "../formats/list.ts";
import { FilesNotFound } from "../keys/clusters/clusters.ts";
import { findManifest } from "../manifest/find.ts";
import {
  chunksOf,
  filesOf,
  layoutOf,
  type Manifest,
  recordedTables,
  withFilesFrom,
} from "../manifest/manifest.ts";
import { isMended } from "../manifest/mended.ts";
import { readAnyManifest } from "../manifest/read.ts";
import { noteResult, resultOf } from "../manifest/result.ts";
import { unlistedFiles } from "../manifest/unlisted.ts";
import { warnOfUnknownOptions } from "../option_names.ts";
import { NOWHERE } from "../output/sinks.ts";
import { locateInputs, missingEarlier, rerun } from "../run/replay.ts";
import { findSources, type Input } from "../sources/find_sources.ts";
import { setupOf, splitNames, strategyOf } from "../strategies/setup/options.ts";
import { summaryOf } from "../strategies/strategy.ts";
import { formatCount, listSome, plural, quoted, sameNames, sum } from "../text.ts";
import { type AnyManifest, type Check, outcome, problemsOf, skipped, type Verification } from "./check.ts";
import { FileScan } from "./file_scan.ts";

export interface VerifyOptions extends RunOptions {
  /** The manifest's path, or a folder that has just one. */
  manifest: string;
  /** Where the inputs are now. Default: where the manifest says; if they are not there, rows are not checked. */
  inputs?: Input[];
}

/** Figures that no guarantee would check, as the strategy does not record them. */
function strayFigures({ splits, options, classes }: Manifest): string[] {
  const expected = strategyOf(options).guarantee?.figures?.(options) ?? [];
  return (["groups", "classRows", "time"] as const).filter((figure) =>
    !expected.includes(figure) &&
    (splits.some((split) => figure in split) || (figure === "classRows" && classes))
  );
}

function inconsistencies(manifest: Manifest): string[] {
  const { splits, rows, unassigned, options, strategy, inputs, aligned } = manifest;
  // Each aligned input holds every row.
  const rowsOf = (files: { rows?: number }[]): number =>
    sum(files.map((file) => file.rows ?? 0)) / (aligned?.length ?? 1);
  const problems = splits.filter((split) => split.rows !== rowsOf(split.files))
    .map(({ name }) => `the rows of ${name} are not the sum of its files' rows`);
  const chunks = splits.flatMap((split) => chunksOf(manifest, split));
  if (chunks.some((files) => files.some((file) => file.rows !== files[0].rows))) {
    problems.push("aligned files differ in their rows");
  }
  if (!sameNames(splits.map(({ name }) => name), splitNames(options))) {
    problems.push("its splits are not those of its options");
  }
  if (strategy !== strategyOf(options).name) problems.push("its strategy is not that of its options");
  if (!options.pairs && sum(splits.map((split) => split.rows)) + unassigned !== rows) {
    problems.push("the splits and the rows left out do not add up to all rows");
  }
  if (rowsOf(inputs) !== rows) {
    problems.push("its rows are not the sum of its inputs' rows");
  }
  problems.push(...strayFigures(manifest).map((figure) => `its strategy records no ${quoted(figure)}`));
  return problems.map((problem) => `the manifest contradicts itself: ${problem}`);
}

function unlistedChunks(manifest: Manifest, dir: string, context: Context): string[] {
  const { chunks, others } = unlistedFiles(resultOf(manifest, dir));
  if (others.length) {
    context.notify(
      "warning",
      `the splits' folders also hold ${listSome(others, 5)}, which no manifest lists`,
    );
  }
  return chunks.map((path) => `${join(dir, path)} is not in the manifest`);
}

/** The splits that must not overlap, by number: all of them, or with --pairs each fold's two. */
function rivalSets({ options, splits }: Manifest): number[][] {
  const all = splits.map((_, split) => split);
  return options.pairs ? all.filter((split) => split % 2).map((test) => [test - 1, test]) : [all];
}

async function checkGuarantee(
  manifest: Manifest,
  dir: string,
  tables: string[],
  scan: FileScan,
  context: Context,
): Promise<string[]> {
  const { seed } = manifest;
  const options = withFilesFrom(dir, manifest.options);
  const { guarantee } = strategyOf(options);
  const problems: string[] = [];
  if (!guarantee || !guarantee.claim(options, manifest) || manifest.plan) return problems;
  const setup = setupOf(options, BigInt(seed), await scan.schema(), context, { tables });
  for (const splits of rivalSets(manifest)) {
    problems.push(
      ...await guarantee.check({ ...setup, recorded: manifest, splits, pass: () => scan.pass(splits) }),
    );
  }
  return problems;
}

/** A copy that is named in place of an input may be compressed in another way. */
function wrongSizes({ inputs }: Manifest, again: Manifest): string[] {
  return inputs.flatMap(({ path, size, compression = [] }, index) => {
    const now = again.inputs[index];
    const isComparable = now.path === path || !(compression.length || now.compression?.length);
    if (!isComparable || size === undefined || now.size === undefined || now.size === size) return [];
    return [
      `the input ${now.path} stores ${plural(now.size, "byte")}, and the manifest says ${formatCount(size)}`,
    ];
  });
}

function wrongRowHashes(manifest: Manifest, again: Manifest): string[] {
  const expected = new Map(filesOf(again).map(({ path, rowsHash }) => [path, rowsHash]));
  return filesOf(manifest).filter(({ path, rowsHash }) =>
    expected.has(path) && expected.get(path) !== rowsHash
  )
    .map(({ path }) => `the manifest's rowsHash of ${path} is not that of the rows that the input gives it`);
}

/** Makes the split again, in digests only, and compares them with those of the files. */
async function compareWithInputs(
  manifest: Manifest,
  dir: string,
  inputs: Input[],
  actual: Map<string, string>,
  context: Context,
): Promise<string[]> {
  const expected = new Map<string, string>();
  const place = { inputs, dir, layout: layoutOf(manifest, dir) };
  const again = await rerun(manifest, place, { sinks: NOWHERE, digests: expected }, context);
  const problems = [...new Set([...expected.keys(), ...actual.keys()])]
    .filter((path) => actual.get(path) !== expected.get(path))
    .map((path) => `${join(dir, path)} does not hold the rows that the input gives it`);
  if (again.rows !== manifest.rows || again.unassigned !== manifest.unassigned) {
    problems.push(
      `the input has ${plural(again.rows, "row")} of which ${
        formatCount(again.unassigned)
      } are left out, and the manifest says otherwise`,
    );
  }
  const countsOf = ({ skipped, inputs }: Manifest): string =>
    [skipped.lines, skipped.emptyRows, ...inputs.map(({ rows }) => rows)].join();
  if (countsOf(again) !== countsOf(manifest)) {
    problems.push(
      "the rows of each input, or the lines that were skipped, are not those that the manifest says",
    );
  }
  problems.push(...wrongSizes(manifest, again), ...wrongRowHashes(manifest, again));
  // The files alone cannot show the classes of rows that were left out, or which classes are the largest.
  const figuresOf = (one: Manifest): string => JSON.stringify([summaryOf(one), one.plan, one.instances]);
  if (figuresOf(again) !== figuresOf(manifest)) {
    problems.push(
      "the manifest's classes, or its other figures for the whole input, are not those of the input",
    );
  }
  return problems;
}

function describeFiles(manifest: Manifest): string {
  const { folders } = formatNamed(manifest.dialect.format);
  if (folders) return folders.describeIntact(manifest.options.place ?? "copy");
  const listed = `${
    plural(filesOf(manifest).length, "listed file is", "listed files are")
  } there and unchanged`;
  if (!manifest.placed) return listed;
  const state = manifest.options.place === "copy" ? "unchanged" : "in their recorded sizes";
  return `${listed}, and the files that were placed beside them are there, ${state}`;
}

function exceptUncompared({ clusters }: Manifest): string {
  const rows = clusters?.filesNotFound;
  return rows ? `, but ${plural(rows, "row was", "rows were")} not compared for want of the file` : "";
}

async function checkEarlier(
  manifest: Manifest,
  path: string,
  tables: string[],
  context: Context,
): Promise<Check> {
  const { findMoves } = await import("./verify_extended.ts");
  const leak = manifest.extension!.leaked ? "; the groups that those splits shared still leak" : "";
  const problems = await problemsOf(() => findMoves(manifest, path, tables, context));
  return outcome("earlier", `no row has moved from its earlier split${leak}`, problems);
}

async function checkSplit(
  manifest: Manifest,
  path: string,
  given: Input[],
  context: Context,
): Promise<Check[]> {
  const { dir } = splitPath(path);
  const missing = missingEarlier(manifest, dir);
  const inputs = missing ?? (given.length ? given : locateInputs(manifest, dir));
  const tables = given.length
    ? tablesOf(await findSources(given, false, new Context({}), undefined, isOfFolders(manifest.dialect)))
    : recordedTables(manifest.inputs, dir);

  const scan = new FileScan(manifest, dir, context);
  const contradictions = inconsistencies(manifest);
  // Without the files that its cells name, nothing shows whether the split is right or wrong.
  let lostFiles: string | undefined;
  const noteLostFiles = (error: unknown): string[] => {
    if (!(error instanceof FilesNotFound)) throw error;
    lostFiles = error.message;
    return [];
  };
  // It goes first, so that its pass over the files serves their check too.
  const broken = contradictions.length
    ? contradictions.slice(0, 1)
    : await problemsOf(() => checkGuarantee(manifest, dir, tables, scan, context).catch(noteLostFiles));
  let areSourcesGone = false;
  const changes = await scan.problems();
  if (manifest.placed) {
    const { checkPlaced } = await import("./verify_placed.ts");
    changes.push(...await checkPlaced(manifest, dir, scan.digests, context));
  }
  const differences = typeof inputs === "string" || lostFiles
    ? []
    : await problemsOf(() =>
      compareWithInputs(manifest, dir, inputs, scan.digests, context).catch((error) => {
        if (!(manifest.placed && error instanceof FilesNotFound)) throw error;
        areSourcesGone = true;
        return [];
      })
    );
  const leftOut = manifest.unassigned ? `, less ${formatCount(manifest.unassigned)} left out` : "";
  const checks = [
    outcome("files", describeFiles(manifest), [
      ...contradictions,
      ...changes,
    ]),
    outcome("unlisted", "no unlisted chunk sits among them", unlistedChunks(manifest, dir, context)),
    typeof inputs === "string"
      ? skipped("rows", `rows were not compared with the input: ${inputs}${missing ? "" : "; pass --input"}`)
      : lostFiles || areSourcesGone
      ? skipped("rows", "rows were not compared with the input, as the files that they name are not there")
      : outcome(
        "rows",
        `they hold exactly the input's ${
          plural(manifest.rows, "row")
        }${leftOut}, each where the seed puts it`,
        differences,
      ),
  ];
  const claim = strategyOf(manifest.options).guarantee?.claim(manifest.options, manifest);
  if (claim && manifest.plan) {
    checks.push(skipped("guarantee", `only the merged manifest can show that ${claim}`));
  } else if (lostFiles) {
    checks.push(skipped("guarantee", `it is not known whether ${claim}, as ${lostFiles}`));
  } else if (claim) checks.push(outcome("guarantee", claim + exceptUncompared(manifest), broken));
  if (!manifest.extension) return checks;
  const obstacle = missing ?? lostFiles;
  if (obstacle) checks.push(skipped("earlier", `it is not known whether a row has moved, as ${obstacle}`));
  else checks.push(await checkEarlier(manifest, path, tables, context));
  return checks;
}

/**
 * Checks that the files of a manifest are exactly the recorded split of the inputs. What it finds is in the
 * result; it throws only if the manifest, or an input that was named, cannot be used.
 */
export async function verify<Recorded extends AnyManifest = Manifest>(
  options: VerifyOptions,
): Promise<Verification<Recorded>> {
  warnOfUnknownOptions(options, ["manifest", "inputs"]);
  using context = new Context(options);
  const path = findManifest(options.manifest);
  const manifest = readAnyManifest(path);
  const { dir } = splitPath(path);
  const { inputs = [] } = options;
  const result = resultOf(manifest, dir);
  noteResult(path, result, context);
  for (const input of inputs.length ? inputs : result.inputs) {
    if (typeof input === "string") context.noteInput({ path: input });
  }
  const checks = isMended(manifest)
    ? await (await import("./verify_mended.ts")).checkMended(manifest, path, inputs, context)
    : await checkSplit(manifest, path, inputs, context);
  return { ok: checks.every(({ status }) => status !== "failed"), checks, manifest: manifest as Recorded };
}
