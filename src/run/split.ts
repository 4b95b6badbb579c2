import type { PlanFile } from "../cluster/plan_file.ts";
import { Context, type RunOptions } from "../context.ts";
import { join, splitPath } from "../disk/paths.ts";
import { UsageError } from "../errors.ts";
import { DESTINATION_OPTIONS, READ_OPTIONS, warnOfUnknownOptions } from "../option_names.ts";
import type { Dataset, DatasetOptions } from "../formats/dataset.ts";
import type { Format, ReadOptions } from "../formats/dialect.ts";
import { describeReading, formatNamed, isOfFolders, openDataset } from "../formats/list.ts";
import { checkPart, type Part } from "../formats/parts.ts";
import type { Sinks } from "../formats/sink.ts";
import { type Manifest, type RecordedOptions, serialize, type Writing } from "../manifest/manifest.ts";
import { OPTION_SHAPES } from "../manifest/read.ts";
import { checkWriting, checkWritingFor, outerCodec } from "../manifest/writing.ts";
import { chooseLayout, holdsTrees, manifestName } from "../output/layout.ts";
import { DiskSinks, NOWHERE } from "../output/sinks.ts";
import { Staging } from "../output/staging.ts";
import type { Input } from "../sources/find_sources.ts";
import { MAX_SEED } from "../strategies/algorithms/random.ts";
import type { StrategyOptions } from "../strategies/list.ts";
import { checkStrategyOptions, sizesOf, splitNames, strategyOf } from "../strategies/setup/options.ts";
import { Shares } from "../strategies/setup/sizes.ts";
import { roleWordIn } from "../strategies/setup/split_roles.ts";
import { namedCounts, namedShares } from "../strategies/setup/unnamed_sizes.ts";
import { rowsSetAside } from "../strategies/strategy.ts";
import { FirstRows, guardsAgainstLeaks } from "../suspects/first_rows.ts";
import { formatShare, listSome, plural } from "../text.ts";
import type { Claims, Replacing } from "./existing_files.ts";
import { runPipeline, type SplitJob } from "./pipeline.ts";
import { toReplace } from "./replacing.ts";

/** Where a result goes. */
export interface Destination {
  /**
   * `<dir>/<stem>`, or `<dir>/`. Default: the folder and stem of the first input, which must then be a file or a
   * folder.
   */
  outputPrefix?: string;
  /** Replace all the files of an earlier result. */
  force?: boolean;
  /** Work out the manifest, and write nothing. */
  dryRun?: boolean;
  /** Wait until the disk has the result, so that no write error is missed. Default: true. */
  sync?: boolean;
}

export interface SplitOptions extends StrategyOptions, Writing, ReadOptions, Destination, RunOptions {
  /** Read one after another, as one data set. */
  inputs: Input[];
  /** Pool the splits that a folder already has, such as train/ and test/, and write the usual layout. */
  resplit?: boolean;
  /** From 0 to 2^64 - 1. Default: 42 with `hash`, `hashRow` or `before`, else a random one, which the manifest records. */
  seed?: bigint | number;
  /** Handle one share of the inputs, for a cluster run. It needs `plan`, `hash`, `hashRow` or `before`. */
  part?: Part;
  /** The path of the file that `plan` made of the surveys of all parts. */
  plan?: string;
}

export interface SplitResult {
  manifest: Manifest;
  /** Where the manifest is or, after a dry run, would be. Its paths are relative to this one's folder. */
  manifestPath: string;
}

/** Parts must agree on a seed. A plan has its own. */
const PARTS_SEED = 42n;

function chooseSeed(options: SplitOptions): bigint {
  const seed = options.seed ?? strategyOf(options).usualSeed?.(options) ?? (options.part && PARTS_SEED);
  if (seed === undefined) return crypto.getRandomValues(new BigUint64Array(1))[0];
  if ((typeof seed === "bigint" || Number.isSafeInteger(seed)) && seed >= 0 && seed <= MAX_SEED) {
    return BigInt(seed);
  }
  throw new UsageError(`--seed must be a whole number from 0 to ${MAX_SEED}, not ${seed}`);
}

/** The Rust tool took each line for a row, or with --csv each record, and recognised nothing. */
function compatReading(options: SplitOptions): DatasetOptions {
  const format = options.format ?? "lines";
  const common: DatasetOptions = {
    format,
    skip: options.skip ?? 0,
    header: options.header ?? format !== "jsonl",
  };
  if (format === "lines") return { ...common, lineEnd: options.lineEnd ?? "lf" };
  if (format !== "csv") return common;
  const quote = options.quote === undefined ? '"' : options.quote;
  const dialect = { delimiter: options.delimiter ?? ",", quote, escape: options.escape ?? "double" };
  return { ...common, ...dialect, adjust: { emptyRows: "skip-bare", rowNames: false } };
}

function checkParts({ part, plan }: SplitOptions, options: RecordedOptions, isSurvey: boolean): void {
  if (part && options.extend !== undefined) {
    throw new UsageError("--extend cannot go with --part: a survey holds nothing of the earlier splits");
  }
  if (part) checkPart(part);
  else if (isSurvey || plan !== undefined) {
    throw new UsageError(`${isSurvey ? "--survey" : "--plan"} has no meaning without --part`);
  }
  if (!part || isSurvey || plan !== undefined || strategyOf(options).standsAlone) return;
  throw new UsageError(
    "--part needs --hash, --hash-row or --before, which decide each row alone, or else a plan",
    "run every part with --survey, then ttv plan, then every part with --plan",
  );
}

type SettledOptions = Pick<SplitJob, "options" | "seed">;

/** Checks the options, and picks out those that decide the result. */
export function settleOptions(given: SplitOptions, isSurvey: boolean = false): SettledOptions {
  const recorded = Object.keys(OPTION_SHAPES) as (keyof RecordedOptions)[];
  warnOfUnknownOptions(given, [
    ...recorded,
    ...READ_OPTIONS,
    ...DESTINATION_OPTIONS,
    "inputs",
    "resplit",
    "seed",
    "part",
    "plan",
  ]);
  const { prop, rows } = given;
  const named = { ...given, prop: prop && namedShares(prop), rows: rows && namedCounts(rows) };
  const entries = recorded.map((key) => [key, named[key]]);
  const options: RecordedOptions = Object.fromEntries(
    entries.filter(([, value]) => value !== undefined && value !== false),
  );
  if (given.aligned && given.compat) {
    throw new UsageError("--aligned cannot go with --compat: the Rust ttv read one file");
  }
  checkStrategyOptions(options);
  checkWriting(options);
  checkParts(given, options, isSurvey);
  return { options, seed: chooseSeed(given) };
}

async function openPlan(path: string): Promise<PlanFile> {
  const { PlanFile } = await import("../cluster/plan_file.ts");
  const { storedAt } = await import("../cluster/frames.ts");
  return new PlanFile(path, storedAt(path));
}

function refuseUnpooled({ dialect }: Dataset): void {
  if (!isOfFolders(dialect) || dialect.pooled) return;
  throw new UsageError(`--resplit cannot pool ${formatNamed(dialect.format).title}`, "leave out --resplit");
}

/** Whoever names a folder may not know that it holds a test set, which is then mixed into training. */
function warnOfJoinedSplits(inputs: Input[], { sources, aligned }: Dataset, context: Context): void {
  if (inputs.length > 1 || aligned) return;
  const bySplit = Map.groupBy(sources, ({ name }) => roleWordIn(splitPath(name).name));
  bySplit.delete(undefined);
  if (bySplit.size < 2) return;
  context.notify(
    "warning",
    `${
      listSome(Array.from(bySplit.values(), ([{ name }]) => name), 4)
    } look like splits, and are read as one table`,
    "if that is meant, pass --resplit",
  );
}

async function columnsToPlace(
  dataset: Dataset,
  { place, part, files }: SplitOptions,
  context: Context,
): Promise<string[] | undefined> {
  if (!place || isOfFolders(dataset.dialect)) return undefined;
  if (part) throw new UsageError("--place cannot go with --part: the rows of two parts may name one file");
  const { fileColumnsOf } = await import("../placing/file_columns.ts");
  return await fileColumnsOf(dataset, files, context);
}

/** Opens the inputs and, for a part, any plan. */
export async function openForSplit(
  given: SplitOptions,
  { options, seed }: SettledOptions,
  context: Context,
): Promise<{ dataset: Dataset; job: SplitJob } & Disposable> {
  const { inputs, outputPrefix, part, resplit = false } = given;
  const reading = {
    ...given,
    ...(options.compat && compatReading(given)),
    repeats: (strategyOf(options).surveys || options.place !== undefined) && !part,
    formerSplits: { arePooled: resplit, wordIn: roleWordIn },
  };
  using stack = new DisposableStack();
  const plan = given.plan === undefined ? undefined : stack.use(await openPlan(given.plan));
  plan?.checkOptions(options, given.seed, part!);
  const pooled = resplit
    ? await (await import("../finding/pooled_inputs.ts")).pooledInputs(inputs, reading, context)
    : inputs;
  const dataset = stack.use(await openDataset(pooled, reading, context));
  if (resplit) refuseUnpooled(dataset);
  else if (!options.compat) warnOfJoinedSplits(inputs, dataset, context);
  plan?.checkInputs(dataset);
  context.notify(
    "detail",
    `reading ${plural(dataset.sources.length, "input")} as ${describeReading(dataset)}`,
  );
  checkWritingFor(options, dataset.dialect.format);
  const layout = { ...chooseLayout(inputs[0], dataset, outputPrefix, Boolean(options.compat)), part };
  const placed = await columnsToPlace(dataset, given, context);
  const job = { options, seed: BigInt(plan?.header.seed ?? seed), layout, placed, plan: plan?.of(part!) };
  const opened = stack.move();
  return { dataset, job, [Symbol.dispose]: () => opened.dispose() };
}

/** Stages what `produce` writes, and puts it in place of any earlier result only if all of it succeeds. */
export async function writeResult(
  { options, layout }: SplitJob,
  format: Format,
  { force, dryRun, sync, adopted }: Destination & Pick<Claims, "adopted">,
  context: Context,
  produce: (sinks: Sinks) => Promise<Manifest>,
): Promise<SplitResult> {
  const manifestPath = join(layout.dir, manifestName(layout));
  if (dryRun) return { manifest: await produce(NOWHERE), manifestPath };
  const replacing: Replacing = force ? "everything" : options.compat ? "its own splits" : "nothing";
  const splits = splitNames(options);
  const trees = holdsTrees(layout) ? splits : [];
  const claims: Claims = { layout, splits, trees, replacing, inputs: context.inputs, adopted };
  await using staging = new Staging(layout, context, sync);
  staging.checkFolders(claims.splits, await toReplace(claims));
  const codec = outerCodec(format, options);
  using sinks = new DiskSinks(staging, claims.splits.length, codec, options.level, context);
  const manifest = await produce(sinks).catch((error) => Promise.reject(staging.explain(error)));
  await staging.commit(serialize(manifest), () => toReplace(claims, context));
  return { manifest, manifestPath };
}

export function warnOfGaps(manifest: Manifest, context: Context): void {
  const { splits, options, part } = manifest;
  const empty = splits.filter((split) => !split.rows).map(({ name }) => name);
  if (empty.length && !part) {
    context.notify("warning", `${listSome(empty)} ${empty.length > 1 ? "are" : "is"} empty`);
  }
  if (part && options.shuffle) {
    context.notify("note", "--shuffle mixes rows within each part, and not between parts");
  }
  const sizes = sizesOf(options);
  if (sizes instanceof Shares && sizes.weights().at(-1)) {
    const rows = manifest.rows - rowsSetAside(manifest);
    const unassigned = manifest.unassigned - rowsSetAside(manifest);
    const what = `${plural(unassigned, "row")} (${formatShare(unassigned / (rows || 1))})`;
    context.notify(
      "note",
      `the shares add up to less than 1, so ${what} ${unassigned === 1 ? "is" : "are"} left out`,
      "to keep all rows, give one split the share rest",
    );
  }
}

/**
 * Splits a data set into files, and writes their manifest. It writes all of them or nothing.
 *
 * @example
 * ```ts
 * import { split } from "../mod.ts";
 *
 * const dir = await Deno.makeTempDir();
 * const stream = new Response("id,label\n1,a\n2,b\n3,a\n4,b\n").body!;
 * const { manifest } = await split({
 *   inputs: [{ name: "data.csv", stream }],
 *   prop: "train=0.5,test=0.5",
 *   stratify: ["label"],
 *   outputPrefix: `${dir}/`,
 * });
 * if (manifest.splits[1].classRows?.join() !== "1,1") throw new Error("test has one row of each class");
 * await Deno.remove(dir, { recursive: true });
 * ```
 *
 * @throws {UsageError} if the options are wrong.
 * @throws {DataError} if the data is bad, or reading or writing fails.
 */
export async function split(asked: SplitOptions): Promise<SplitResult> {
  const extending = asked.extend === undefined ? undefined : await import("../extend/defaults.ts");
  const given = extending?.withRecordedDefaults(asked) ?? asked;
  const { inputs, outputPrefix } = given;
  const { options, seed } = settleOptions(given);
  using context = new Context(given);
  const isNameless = inputs.length > 0 &&
    (typeof inputs[0] !== "string" || /^(-|\/dev\/(stdin|fd\/\d+))$/.test(inputs[0]));
  if (isNameless && outputPrefix === undefined && !given.dryRun) {
    throw new UsageError(
      "-o is needed to name the output, as the input is stdin or a stream",
      "for example: -o splits/data",
    );
  }

  using opened = await openForSplit(given, { options, seed }, context);
  const { dataset, job } = opened;
  if (!given.dryRun) extending?.protectEarlier(options, job.layout);
  const seeksSuspects = given.onNotice && !options.compat && !given.part && !guardsAgainstLeaks(options);
  const firstRows = seeksSuspects ? new FirstRows(dataset.schema) : undefined;
  const result = await writeResult(
    job,
    dataset.dialect.format,
    { force: given.force, dryRun: given.dryRun, sync: given.sync },
    context,
    (sinks) => runPipeline(dataset, job, { sinks, onRead: (block) => firstRows?.see(block) }, context),
  );
  warnOfGaps(result.manifest, context);
  const notice = firstRows?.notice(options.stratify);
  if (notice) context.notify(notice.level, notice.message, notice.hint);
  return result;
}
