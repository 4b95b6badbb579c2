// A manifest as people read it.
import { join, relativePath, resolveFrom, splitPath } from "../disk/paths.ts";
import { describeReading, isOfFolders } from "../formats/list.ts";
import type { Manifest, SplitRecord, SplitResult } from "../mod.ts";
import { strategyOf } from "../strategies/setup/options.ts";
import { rowsSetAside } from "../strategies/strategy.ts";
import { classTable, extensionTable, instanceTable, sizeTable, table, timeTable } from "./tables.ts";
import { formatCount, formatShare, plural, printable, sum } from "../text.ts";
import type { Channel } from "./terminal.ts";

/** A run that wrote no file has no path. */
type SummarisedRun = Pick<SplitResult, "manifest"> & Partial<SplitResult>;

function describeStrategy({ options, part, parts }: Manifest): string {
  const rule = strategyOf(options).describe(options);
  const { unordered, looseKeys, shuffle } = options;
  const shuffled = part || parts ? "shuffled within each part" : "shuffled";
  const traits = [unordered && "in either order", looseKeys && "loose keys", shuffle && shuffled];
  return [rule, ...traits].filter(Boolean).join(", ");
}

function describePlace({ options: { place }, placed, splits }: Manifest): string {
  if (!placed) return place!;
  const files = sum(splits.map(({ inventory }) => inventory!.rows));
  return `${place}; ${plural(files, "file")} named in ${placed.join(", ")}`;
}

/** The manifest has the path from its own folder. */
function earlierPath({ manifest, manifestPath }: SummarisedRun): string {
  return relativePath("", resolveFrom(splitPath(manifestPath!).dir, manifest.options.extend!));
}

export function splitTables({ manifest, manifestPath }: SummarisedRun, out: Channel): string[] {
  const { splits } = manifest;
  const files = ({ name, files }: SplitRecord): string => {
    if (manifestPath === undefined) return "";
    if (isOfFolders(manifest.dialect)) return join(splitPath(manifestPath).dir, `${name}/`);
    return join(splitPath(manifestPath).dir, files[0].path) +
      (files.length > 1 ? ` and ${formatCount(files.length - 1)} more` : "");
  };
  return [
    ...sizeTable(splits, manifest.rows - rowsSetAside(manifest), out, files),
    ...extensionTable(manifest.extension?.splits, out),
    ...classTable({ splits, classes: manifest.classes }, out),
    ...instanceTable(manifest.instances, splits, out),
    ...timeTable(splits, out),
  ];
}

/** What --unique and --disjoint have found. */
function setAsideFacts({ copies, disjoint, options }: Manifest): string[][] {
  const facts: string[][] = [];
  if (copies) {
    const conflicts = copies.conflicts === undefined
      ? ""
      : `; ${formatCount(copies.conflicts)} of another class`;
    facts.push(["copies", formatCount(copies.count) + conflicts]);
  }
  if (disjoint) {
    const divided = plural(disjoint.divided, "row has", "rows have");
    const where = options.folds ? "fold" : "split";
    facts.push(["values", `${formatCount(disjoint.values)}; ${divided} values in more than one ${where}`]);
  }
  return facts;
}

export function summary(headline: string, result: SummarisedRun, out: Channel): string[] {
  const { manifest } = result;
  const { unassigned, rows, part, clusters, values } = manifest;
  const facts = [
    ["input", describeReading(manifest) + (part ? `; part ${part.index} of ${part.count}` : "")],
    ["split", describeStrategy(manifest)],
    ...manifest.extension && result.manifestPath !== undefined ? [["extends", earlierPath(result)]] : [],
    ...manifest.options.extract?.map((spec) => ["extract", spec]) ?? [],
    ...clusters
      ? [["clusters", `${formatCount(clusters.count)}; the largest has ${plural(clusters.largest, "row")}`]]
      : [],
    ...values
      ? [["values", `${formatCount(values.count)}; ${formatCount(values.short)} with too few rows`]]
      : [],
    ...setAsideFacts(manifest),
    ...unassigned ? [["left out", `${formatCount(unassigned)} (${formatShare(unassigned / rows)})`]] : [],
    ...manifest.options.place ? [["place", describePlace(manifest)]] : [],
    ["seed", manifest.seed],
    ...result.manifestPath === undefined ? [] : [["manifest", result.manifestPath]],
  ];
  return [
    out.paint("bold", headline),
    "",
    ...splitTables(result, out),
    "",
    ...table(facts.map(([label, value]) => [out.paint("dim", label), printable(value)])),
  ];
}
