// One run over a data set: survey, assign, shuffle, route, write. Splitting and verifying share it.
import type { PartPlan } from "../cluster/plan_file.ts";
import type { Context, Progress } from "../context.ts";
import { relativePath } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import type { Block } from "../formats/block.ts";
import type { Schema } from "../formats/columns.ts";
import { type Copy, type Copying, type Dataset, skippedIn, tablesOf } from "../formats/dataset.ts";
import type { Format } from "../formats/dialect.ts";
import type { KindNotice } from "../keys/cells/kind_notice.ts";
import { parseKind } from "../keys/similar/kinds.ts";
import {
  asStored,
  filesToRecord,
  inputRecords,
  type Manifest,
  manifestFormatOf,
  type RecordedOptions,
} from "../manifest/manifest.ts";
import { outerCodec } from "../manifest/writing.ts";
import { chunkPath, eachLayout, type Layout } from "../output/layout.ts";
import { figuresOf } from "../strategies/assigning/figures.ts";
import { LotCounts } from "../strategies/assigning/lot_counts.ts";
import { prepare } from "../strategies/assigning/survey.ts";
import { setupOf, sizesOf, strategyOf } from "../strategies/setup/options.ts";
import type { Routes } from "../strategies/setup/routes.ts";
import { Counts } from "../strategies/setup/sizes.ts";
import { roleOf } from "../strategies/setup/split_roles.ts";
import { listSome } from "../text.ts";

/** All that decides the result, apart from the data set. */
export interface SplitJob {
  options: RecordedOptions;
  seed: bigint;
  layout: Layout;
  /** For a part of a cluster run. */
  plan?: PartPlan;
  /** With --place, for a table: the columns that name files. */
  placed?: string[];
}

/** Where the bytes of a run go. */
export interface CopyTarget extends Pick<Copying, "sinks" | "digests"> {
  /** Sees each block of the pass that copies, before it is assigned. */
  onRead?(block: Block): void;
  /** Sees the lots of each block, in input order. */
  onAssigned?(lots: Uint16Array, routes: Routes): Promise<void>;
}

function copyingOf(
  { options, layout }: SplitJob,
  { names, layers }: Routes,
  format: Format,
): Omit<Copying, "sinks"> {
  const { chunkSize, chunkBytes, compress, level, place } = options;
  const limits = { rows: chunkSize ?? Infinity, bytes: chunkBytes ?? Infinity };
  const sizes = sizesOf(options);
  const codec = outerCodec(format, options);
  const layouts = eachLayout(layout);
  const pathOf = (split: number, chunk: number, partition?: string, aligned: number = 0): string => {
    const fitsOne = options.compat && sizes instanceof Counts && sizes.counts[split] <= limits.rows;
    const isNumbered = chunkBytes !== undefined || (chunkSize !== undefined && !fitsOne);
    return chunkPath(layouts[aligned], names[split], isNumbered ? chunk : undefined, codec, partition);
  };
  const result = { stem: layout.stem, splits: names.map((name) => ({ name, role: roleOf(name) })) };
  return { splits: names.length, layers, limits, pathOf, compress, level, place, result };
}

function refuseEmpty(dataset: Dataset, { options, layout }: SplitJob): void {
  if (dataset.rows || options.compat && dataset.facts.some((facts) => facts?.bytes) || layout.part) return;
  const names = listSome(dataset.sources.map(({ name }) => name), 3);
  if (dataset.isEmpty || !dataset.dialect.header) {
    throw new DataError(`${names} is empty: there are no rows to split`);
  }
  throw new DataError(`${names} has a header but no rows to split`, "if that line is data, pass -n");
}

/** Without --kind a column is compared as text, so that a seed gives the split that it always gave. */
async function kindNoticeOf(
  { similar, kind }: RecordedOptions,
  dataset: Dataset,
  schema: Schema,
): Promise<KindNotice | undefined> {
  if (similar === undefined || kind) return undefined;
  const { KindNotice } = await import("../keys/cells/kind_notice.ts");
  return new KindNotice(similar, dataset, schema);
}

/** The paths in a pipe start from the working folder, which a manifest can record only as one of --files. */
function foldersOf({ files = [], kind }: RecordedOptions, areFiles: boolean): string[] {
  const readsFiles = kind?.some((spec) => parseKind(spec).kind.readsFiles);
  return readsFiles && !areFiles ? [".", ...files] : files;
}

/** Writes the splits of a data set to `target`, and returns their manifest. */
export async function runPipeline(
  dataset: Dataset,
  job: SplitJob,
  target: CopyTarget,
  context: Context,
): Promise<Manifest> {
  const { options, seed, layout, plan } = job;
  if (dataset.isEmpty) refuseEmpty(dataset, job);
  const input = {
    canRepeat: dataset.sources.every(({ size }) => size !== undefined),
    isPart: layout.part !== undefined,
    firstRow: plan?.record.firstRow,
    tables: tablesOf(dataset.sources),
  };
  const setup = setupOf(options, seed, dataset.schema, context, input);
  const { random, columns } = setup;
  const definition = strategyOf(options);
  const strategy = options.extend === undefined
    ? definition.create(setup)
    : await (await import("../extend/extender.ts")).startExtending(setup, dataset);
  using _ = { [Symbol.dispose]: (): void => strategy[Symbol.dispose]?.() };
  const kindNotice = await kindNoticeOf(options, dataset, columns.schema);
  async function* pass(): AsyncGenerator<Block> {
    yield* dataset.blocks("surveying");
    refuseEmpty(dataset, job);
  }
  const { routes, planned, ...assigner } = plan?.assigner?.(context) ??
    await prepare(strategy, pass, options, context);
  const counts = new LotCounts(routes);
  // A stream takes rows alone.
  const placed = target.sinks.tree || target.sinks.discards ? job.placed : undefined;
  const placement = placed &&
    new (await import("../placing/placement.ts")).Placement(placed, dataset, job, routes);
  const withSplits = (progress: Progress): Progress => ({
    ...progress,
    splits: copy.rows.map((rows, split) => ({ name: routes.names[split], rows })),
  });
  async function* assigned(): AsyncGenerator<Block> {
    for await (const block of dataset.blocks("splitting", options.shuffle ? undefined : withSplits)) {
      target.onRead?.(block);
      kindNotice?.see(block);
      const lots = assigner.lotsOf(block);
      counts.add(lots);
      placement?.see(block, lots);
      if (target.onAssigned) await target.onAssigned(lots, routes);
      yield block;
    }
    if (!dataset.splitsWithoutRows) refuseEmpty(dataset, job);
  }
  await using copy: Copy = dataset.startCopy({
    ...copyingOf(job, routes, dataset.dialect.format),
    ...target,
    sortKeys: options.shuffle ? random.sortKeys(layout.part?.index) : undefined,
  }, withSplits);
  const files = await copy.write(assigned());
  plan?.checkRead?.(dataset);
  if (planned) counts.checkPlanned(planned);
  counts.checkWritten(copy.rows);
  const inventories = await placement?.write(
    { ...target, sinks: target.sinks.plain?.() ?? target.sinks },
    context,
  );

  const findings = assigner.findings();
  context.notifyAll([...findings.notices ?? [], ...columns.notices()]);
  context.notifyAll(kindNotice?.notices({ tables: input.tables, folders: [] }) ?? []);
  const { timeFormat, splits } = figuresOf(findings, routes, counts);
  const followed = definition.standsAlone ? undefined : plan?.record;
  const needsThird = columns.hasDerived || followed || (layout.part && options.shuffle);
  const needed = placed || columns.takesSoleElement(options) ? 4 : needsThird ? 3 : 1;
  return asStored({
    format: Math.max(needed, manifestFormatOf(options, dataset)) as Manifest["format"],
    seed: String(seed),
    rows: dataset.rows,
    unassigned: counts.leftOut,
    skipped: skippedIn(dataset.facts.flatMap((facts) => facts ?? [])),
    strategy: definition.name,
    options: {
      ...options,
      ...columns.found,
      extend: options.extend && relativePath(layout.dir, options.extend),
      files: filesToRecord(foldersOf(options, input.canRepeat), layout.dir),
      timeFormat: options.timeFormat ?? timeFormat ?? followed?.figures?.timeFormat,
    },
    dialect: dataset.dialect,
    aligned: dataset.aligned?.slice(),
    placed,
    output: { stem: layout.stem, extension: layout.extension },
    part: layout.part,
    plan: followed,
    inputs: inputRecords(dataset, layout.dir),
    ...findings.summary,
    instances: copy.instances?.(),
    splits: splits.map((figures, split) => ({
      ...figures,
      files: files[split],
      inventory: inventories?.[split],
    })),
  });
}
