// A mend from its options to its commit.
import { AUDITED_OPTIONS } from "../audit/audit.ts";
import { CHECK_FLAGS } from "../audit/check_options.ts";
import { MatchList } from "../audit/match_list.ts";
import { type OpenAudit, openAudit } from "../audit/open_audit.ts";
import { precedenceOf } from "../audit/precedence.ts";
import type { OutputCodec } from "../codecs/list.ts";
import { Context } from "../context.ts";
import { join, relativePath } from "../disk/paths.ts";
import { UsageError } from "../errors.ts";
import type { AuditedFile } from "../finding/audited_files.ts";
import { findTime, takesSoleElement } from "../formats/columns.ts";
import { type Place, PLACES } from "../formats/dataset.ts";
import { formatNamed, manifestFormatFor } from "../formats/list.ts";
import type { Sinks } from "../formats/sink.ts";
import { filesToRecord, serialize } from "../manifest/manifest.ts";
import { mendedLayout, type MendManifest } from "../manifest/mended.ts";
import { foldersOwned } from "../manifest/result.ts";
import { READ_OPTIONS, warnOfUnknownOptions } from "../option_names.ts";
import { type Layout, manifestName } from "../output/layout.ts";
import { DiskSinks, NOWHERE } from "../output/sinks.ts";
import { Staging } from "../output/staging.ts";
import { hiddenFolder } from "../output/takeover.ts";
import type { Claims } from "../run/existing_files.ts";
import { toReplace } from "../run/replacing.ts";
import { shellFlag } from "../shell.ts";
import { flagsSetIn } from "../strategies/setup/options.ts";
import { roleOf } from "../strategies/setup/split_roles.ts";
import { formatShare, listSome, plural, quoted } from "../text.ts";
import type { MendOptions, MendResult } from "./mend_result.ts";
import { codecFor, holdsSamples, shardPaths } from "./shard_names.ts";
import { type MendTarget, writeMended } from "./write_mended.ts";

const OWN_OPTIONS = ["with", "output", "force", "dryRun", "sync", "place", "suspects", "onMatch"] as const;

/** The oldest format that can record the mend. */
function formatOf(opened: OpenAudit): MendManifest["format"] {
  const { recorded: { options, earlier }, splitBy = {}, plan } = opened;
  const flags = [...CHECK_FLAGS.filter(({ option }) => option in options), ...flagsSetIn(splitBy)];
  const columns = plan.checks.flatMap(({ columns }) => columns.join().split(","));
  const { schema } = plan.files.find(({ dataset }) => !dataset.isEmpty)!;
  const times = plan.checks.filter(({ kind }) => kind === "time").map(({ columns }) =>
    findTime(columns[0], schema)
  );
  const needs = [
    times.some(takesSoleElement) ? 4 : 3,
    earlier.length || opened.options.with ? 4 : 3,
    plan.files.some(({ dataset }) => dataset.where || dataset.aligned?.[0].keyed) ? 4 : 3,
    ...flags.map(({ since = 1 }) => since),
    ...new Set(plan.files.map(({ dataset }) => manifestFormatFor(dataset.dialect, columns))),
  ];
  return Math.max(...needs) as MendManifest["format"];
}

/** One set of sinks for each compression, as each has its threads' service. */
function sinksByCodec(
  staging: Staging,
  stack: DisposableStack,
  context: Context,
): (file: AuditedFile) => Sinks {
  const made = new Map<OutputCodec | undefined, DiskSinks>();
  return ({ dataset }) => {
    const codec = codecFor(dataset.starts[0]?.compression);
    if (!made.has(codec)) made.set(codec, stack.use(new DiskSinks(staging, 2, codec, undefined, context)));
    return made.get(codec)!;
  };
}

/** Where the splits are folders of samples, their format may have something to add, such as a data.yaml. */
async function finishFolders(
  { plan }: OpenAudit,
  { dir, stem }: Layout,
  sinks: Sinks,
  context: Context,
): Promise<void> {
  const datasets = plan.files.toSorted((a, b) => a.split - b.split).map(({ dataset }) => dataset);
  const result = { stem, splits: plan.splits.names.map((name) => ({ name, role: roleOf(name) })) };
  await formatNamed(datasets[0].dialect.format).folders?.finishMend?.(
    result,
    datasets,
    { dir, sinks },
    context,
  );
  await sinks.settle?.(true);
}

function warn({ manifest, remaining, classes }: MendResult, context: Context): void {
  for (const { name, rows, removed } of manifest.splits) {
    const share = removed / (rows + removed);
    if (share > 0.5) {
      context.notify(
        "warning",
        rows ? `${name} loses ${formatShare(share)} of its rows` : `${name} loses all its rows`,
        "if the other splits need not stay as they are, ttv split makes new ones and keeps every row",
      );
    }
    const lost = classes.filter(({ split, after }) => split === name && !after).map((lost) =>
      quoted(lost.name)
    );
    if (lost.length && rows) context.notify("warning", `${name} loses every row of ${listSome(lost, 5)}`);
  }
  const givers = manifest.splits.filter(({ shards }) => shards.some(({ removed }) => removed.length));
  for (const { split, other, rows } of remaining.slice(0, 10)) {
    const from = [...new Set([...givers.map(({ name }) => name), split])];
    context.notify(
      "warning",
      `${plural(rows, "row")} of ${split} still ${
        rows === 1 ? "matches" : "match"
      } ${other}, as neither gives way to the other`,
      `to take them out too, pass ${shellFlag("--from", from.join(","))}`,
    );
  }
}

function checkPlace(place: Place | undefined, { trees }: Claims): void {
  if (place === undefined) return;
  if (!PLACES.includes(place)) throw new UsageError(`--place must be one of ${PLACES.join(", ")}`);
  if (!trees.length) throw new UsageError("--place is for folders of files, but no split is one");
}

/** All that is below a folder of samples, or a split's folder of a mend, counts as part of it. */
function refuseInsideInputs(output: string, { plan, audited }: OpenAudit): void {
  const sources = plan.files.flatMap(({ dataset }) => dataset.sources);
  const folders = [
    ...sources.flatMap(({ isFolder, path }) => isFolder ? [path!] : []),
    ...audited.folders ?? [],
  ];
  const liesAbove = (folder: string): boolean => /^(\.\.\/)*x$/.test(relativePath(output, join(folder, "x")));
  const holder = folders.find(liesAbove);
  if (holder) {
    throw new UsageError(`${output} is inside the input ${holder}`, "choose another folder with -o");
  }
}

export async function runMend(options: MendOptions): Promise<MendResult> {
  warnOfUnknownOptions(options, [...AUDITED_OPTIONS, ...READ_OPTIONS, ...OWN_OPTIONS]);
  const { output, dryRun, force, sync, part, place, onMatch } = options;
  if (!output && !dryRun) {
    throw new UsageError("-o is needed to name the folder to write", "for example: -o clean/");
  }
  using context = new Context(options);
  using stack = new DisposableStack();
  const opened = await openAudit(options, stack, context);
  const { splits: compared, files, corpus } = opened.plan;
  const precedence = precedenceOf(compared, opened.options.from);
  const paths = shardPaths(compared.names, files);
  // Every part reads the other splits whole, and the first one writes them.
  const writes = (split: number): boolean => !part?.index || split === corpus;
  const layout = mendedLayout(output ?? "", part);
  const claims: Claims = {
    layout,
    splits: compared.names.filter((_, split) => writes(split)),
    trees: files.filter(holdsSamples).map(({ split }) => compared.names[split]),
    replacing: force ? "everything" : "nothing",
    inputs: context.inputs,
  };
  const inOutput = (path: string): string => join(layout.dir, path);

  checkPlace(place, claims);
  if (output) {
    refuseInsideInputs(output, opened);
    const folders = compared.names.flatMap((split) => foldersOwned(layout, split));
    context.reports?.refuseAmong([...folders.map(inOutput), hiddenFolder(layout)]);
  }
  await using staging = dryRun ? undefined : new Staging(layout, context, sync);
  using sinks = new DisposableStack();
  // A report may lie in a folder that the staging made, and which that removes after a failure only if it is empty.
  sinks.use(context.reports);
  const retired = staging ? await toReplace(claims) : [];
  context.reports?.refuseAmong(retired.map(inOutput));
  staging?.checkFolders(claims.splits, retired);
  const sinksOf = staging ? sinksByCodec(staging, sinks, context) : (): Sinks => NOWHERE;
  const target: MendTarget = {
    dir: layout.dir,
    of: (file) => writes(file.split) ? { paths: paths.get(file)!, sinks: sinksOf(file), place } : undefined,
    suspects: options.suspects ?? true,
    list: onMatch && stack.use(new MatchList(compared.names, context)),
  };
  const { splits, findings } = await writeMended(opened, precedence, target, context)
    .catch((error) => Promise.reject(staging?.explain(error) ?? error));
  if (staging) await finishFolders(opened, layout, sinksOf(files[0]), context);
  await target.list?.forEach(onMatch!);

  const { splitBy, recorded, options: { from, maxRecord } } = opened;
  const content = serialize({
    format: formatOf(opened),
    kind: "mend",
    options: {
      from,
      with: opened.options.with,
      ...recorded.options,
      files: filesToRecord(recorded.options.files, layout.dir),
      maxRecord,
    },
    earlier: recorded.earlier.length ? recorded.earlier : undefined,
    place,
    // The folders of the split are among those above, which start from this manifest.
    splitBy: splitBy && { ...splitBy, files: undefined },
    part,
    splits,
  });
  const manifest: MendManifest = JSON.parse(content);
  const result = { manifest, manifestPath: inOutput(manifestName(layout)), ...findings };
  context.reports?.write(result);
  if (staging) await staging.commit(content, () => toReplace(claims, context));
  else context.reports?.publish();
  warn(result, context);
  return result;
}
