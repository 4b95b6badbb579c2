// Finds the tables that describe the samples of a listing, so that they are divided with them.
import type { Context, Notice } from "../../context.ts";
import { byCodePoints, splitExtension, splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { formatCount, listSome, quoted } from "../../text.ts";
import { FileIndex, SEVERAL_FILES } from "./file_index.ts";
import { imageSetsRoot } from "./image_sets.ts";
import { Joins } from "./joins.ts";
import type { Listing } from "./listing.ts";
import type { Naming } from "./naming.ts";
import type { Samples } from "./samples.ts";
import { namesInRows, openTable } from "./table.ts";
import { isNumber, TableJudge } from "./table_naming.ts";

const MAY_BE_TABLE = /\.(csv|tsv|jsonl|ndjson|parquet|txt|lst)$/i;
/** More files of one kind in one folder are each about one sample. */
const MOST_IN_A_FOLDER = 50;
/** Rows that shared files join into one sample are a fault from this many on, if they are most of the rows. */
const LONG_CHAIN = 10;

export interface FoundTables {
  notices: Notice[];
  /** Why the samples cannot be split with their tables. */
  refusal?: DataError;
}

/** The paths that are not one of a crowd of their kind. */
export function fewOfTheirKind(paths: string[]): string[] {
  const kindOf = (path: string): string => {
    const { dir, name } = splitPath(path);
    return `${dir}*.${splitExtension(name).extension}`;
  };
  return [...Map.groupBy(paths, kindOf).values()].flatMap((alike) =>
    alike.length <= MOST_IN_A_FOLDER || imageSetsRoot(alike[0]) !== undefined ? alike : []
  );
}

/** Where any file can be a sample, the listing has taken tables for samples. They may be that, if they are many. */
function tablesAmong(samples: Samples): string[] {
  const paths = samples.firsts.flatMap((_, row) => {
    const path = samples.pathOf(row);
    const mayBeTable = MAY_BE_TABLE.test(path) &&
      (!/\.txt$/i.test(path) || imageSetsRoot(path) !== undefined);
    return mayBeTable && samples.filesOf(row).length === 1 ? [path] : [];
  });
  return 2 * paths.length < samples.rows ? paths : [];
}

/** What a pass over a table shows. */
interface Survey {
  /** The rows of the samples that it names. */
  named: Set<number>;
  /** For each row that names several files: those files. */
  sets: number[][];
  namesOnlyNumbers: boolean;
  /** Whether a row's first file is not a sample's own. */
  namesCompanions: boolean;
  refusal?: DataError;
}

async function survey(
  samples: Samples,
  index: FileIndex,
  table: string,
  naming: Naming,
  context: Context,
): Promise<Survey> {
  const found: Survey = { named: new Set(), sets: [], namesOnlyNumbers: true, namesCompanions: false };
  using dataset = await openTable(samples.locate(table), naming.reading, context);
  for await (const block of dataset.blocks("surveying")) {
    for (const [i, names] of namesInRows(block, dataset.schema, naming).entries()) {
      found.namesOnlyNumbers &&= names.every(isNumber);
      const all = names.map((name) => index.find(name, naming));
      if (all.includes(SEVERAL_FILES)) {
        found.refusal ??= new DataError(
          `${block.locate(i)}: ${quoted(names[all.indexOf(SEVERAL_FILES)])} could be any of several samples`,
          "write each file's path from the table's folder, or move the table out of the input",
        );
      }
      const files = all.filter((file) => file >= 0);
      const own = files.find((file) => index.rowOf[file] >= 0);
      if (own === undefined) continue;
      found.named.add(index.rowOf[own]);
      found.namesCompanions ||= samples.firsts[index.rowOf[own]] !== own;
      if (files.length > 1) found.sets.push([own, ...files.filter((file) => file !== own)]);
    }
  }
  return found;
}

/** A table of classes has numbers too, but far fewer than there are samples. */
function isOfOtherThings(samples: Samples, table: string, { named, namesOnlyNumbers }: Survey): boolean {
  if (imageSetsRoot(table) !== undefined) return false;
  const { dir } = splitPath(table);
  const near = samples.firsts.filter((_, row) => samples.pathOf(row).startsWith(dir)).length;
  return !named.size || (namesOnlyNumbers && 2 * named.size <= (near || samples.rows));
}

/** Whether Hugging Face's table says no more than manifest format 3 reads in it. */
function isPlain(table: string, { by, below, columns }: Naming, { namesCompanions }: Survey): boolean {
  return by === "path" && below === splitPath(table).dir && columns.join() === "file_name" &&
    !namesCompanions;
}

function join(listing: Listing, joins: Joins, tables: string[], found: FoundTables): string[] {
  if (joins.isEmpty) return [];
  const { path, rows, allRows } = joins.largest;
  const names = listSome(tables.map((table) => listing.samples.locate(table)), 3);
  const chain = `${formatCount(rows)} rows of ${names} share files, and so make one sample with ${
    listing.samples.locate(path)
  }`;
  if (rows >= LONG_CHAIN && 2 * rows > allRows) {
    found.refusal ??= new DataError(
      chain,
      "split the table itself, with --link or --disjoint for its columns of files",
    );
    return [];
  }
  if (rows > 1) found.notices.push({ level: "warning", message: chain });
  return joins.apply();
}

/** Adds the tables to the listing's samples, and takes them out of what is left over. */
export async function findTables(
  listing: Listing,
  takesAny: boolean,
  context: Context,
): Promise<FoundTables> {
  const { samples, leftOver } = listing;
  const found: FoundTables = { notices: [] };
  const unused = [...leftOver.strays, ...leftOver.orphans].filter((path) =>
    MAY_BE_TABLE.test(path) && Deno.statSync(samples.locate(path)).isFile
  );
  const candidates = [
    ...samples.tables,
    ...fewOfTheirKind([...unused, ...takesAny ? tablesAmong(samples) : []]),
  ];
  if (!candidates.length) return found;
  const index = new FileIndex(samples);
  const judge = new TableJudge(samples, index);
  const joins = new Joins(samples);
  const joining: string[] = [];
  for (const table of candidates) {
    const naming = await judge.namingOf(table);
    if (!naming) continue;
    const seen = await survey(samples, index, table, naming, context);
    // Numbers that fit many stems are more likely classes or counts.
    if (naming.by !== "stem" || !seen.namesOnlyNumbers) found.refusal ??= seen.refusal;
    if (isOfOtherThings(samples, table, seen)) continue;
    if (samples.tables.includes(table) && isPlain(table, naming, seen)) continue;
    samples.addTable(table, naming);
    for (const files of seen.sets) joins.add(samples.firsts[index.rowOf[files[0]]], files);
    if (seen.sets.length) joining.push(table);
  }
  const used = new Set([...samples.tables, ...join(listing, joins, joining, found)]);
  samples.tables.sort(byCodePoints);
  if (takesAny) samples.keep((first) => !samples.namings.has(samples.paths.at(first)));
  leftOver.strays = leftOver.strays.filter((path) => !used.has(path));
  leftOver.orphans = leftOver.orphans.filter((path) => !used.has(path));
  return found;
}
