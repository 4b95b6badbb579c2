// Where samples come from: folders that are listed, or the inventory of a split.
import type { Context } from "../../context.ts";
import { statOf } from "../../disk/files.ts";
import { join, resolveFrom, splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { Checksum, Digest } from "../../kernel/checksum.ts";
import { formatCount, listSome, plural } from "../../text.ts";
import type { InputFacts } from "../dataset.ts";
import type { AnnotationFile, Annotations } from "./annotations.ts";
import { FileJobs } from "./file_jobs.ts";
import { measure, type Measures } from "./file_worker.ts";
import type { Entry, Inventory } from "./inventory.ts";
import type { Listing } from "./listing.ts";
import { Samples } from "./samples.ts";
import { digestOfParquet } from "./table.ts";

export interface Origin {
  readonly samples: Samples;
  /** The paths of the files that tell of the whole data set. */
  readonly descriptions: string[];
  /** By file. A copy fills in those that it learns, so that they need not be asked for again. */
  readonly sizes?: Float64Array;
  /** Why a copy of the samples would lose labels. A list of them loses none, as it leads to the input. */
  labelLoss?: DataError;
  /** Those that an inventory lists. Whoever opens them sets `annotations`. */
  readonly annotationFiles?: AnnotationFile[];
  annotations?: Annotations;
  facts(): InputFacts[];
  /** Throws unless the files are as they were recorded. Returns the `Dataset.digest`. */
  check?(usualSize: number): Promise<string>;
}

const encoder = new TextEncoder();
const UNTOUCHED = { compression: [], skippedLines: 0, emptyRows: 0 };

/** Takes each file of a split in turn. Tables are known by the CRC-32 that their copy gives, or in Parquet by their rows. */
export function addToDigest(digest: Digest, { path, role }: Entry, { hash, crc32 }: Partial<Measures>): void {
  digest.add(encoder.encode(`${path}\0${role}\0${role === "table" ? crc32 : hash}\0`));
}

/** An input is known by the paths and sizes of its files, so that it need not be read to be listed or linked. */
function factsOf(samples: Samples, sizes: Float64Array, folder: string): InputFacts & { size: number } {
  const checksum = new Checksum();
  let lines = "";
  let rows = 0;
  let bytes = 0;
  for (let row = 0; row < samples.rows; row++) {
    for (const file of samples.filesOf(row)) {
      const path = samples.paths.at(file);
      if (!path.startsWith(folder)) continue;
      if (sizes[file] < 0) sizes[file] = measure(samples.locate(path), {}).size;
      if (file === samples.firsts[row]) rows++;
      bytes += sizes[file];
      lines += `${path}\0${sizes[file]}\0`;
    }
    if (lines.length < 2 ** 15 && row + 1 < samples.rows) continue;
    checksum.add(encoder.encode(lines));
    lines = "";
  }
  return { ...UNTOUCHED, size: bytes, bytes, crc32: checksum.hex, rows };
}

/** `folders` lead from the root to each input. */
export function listedOrigin(
  { samples, leftOver }: Listing,
  folders: string[],
  annotations?: Annotations,
): Origin {
  const sizes = new Float64Array(samples.paths.length).fill(-1);
  let facts: InputFacts[] | undefined;
  return {
    samples,
    descriptions: leftOver.descriptions,
    sizes,
    annotations,
    facts: () => facts ??= folders.map((folder) => factsOf(samples, sizes, join(folder, ""))),
  };
}

function differenceOf(entry: Entry, { size, crc32 }: Measures): string | undefined {
  if (size !== entry.bytes) return `has ${plural(size, "byte")} instead of ${formatCount(entry.bytes)}`;
  return entry.crc32 && crc32 !== entry.crc32 ? `has CRC-32 ${crc32} instead of ${entry.crc32}` : undefined;
}

async function checkFiles(
  inventory: Inventory,
  { root, paths }: Samples,
  usualSize: number,
  context: Context,
): Promise<string> {
  const digest = new Digest();
  const problems: string[] = [];
  const work = { root: "", wants: { crc: true, hash: true }, skipsMissing: true };
  await using jobs = new FileJobs(work, paths.length, usualSize, context);
  for (const entry of inventory.entries()) {
    const path = join(entry.role === "list" ? inventory.folder : root, entry.path);
    const isWrittenParquet = entry.naming?.reading.format === "parquet" &&
      inventory.heading.root === undefined;
    const ofRows = isWrittenParquet && statOf(path)
      ? { crc32: await digestOfParquet(path, context) }
      : undefined;
    const take = (measures: Measures): void => {
      const difference = measures.size < 0 ? "is missing" : differenceOf(entry, measures);
      if (difference) problems.push(`${path} ${difference}`);
      // A list has full paths, so it depends on where the input is.
      if (entry.role !== "list") addToDigest(digest, entry, ofRows ?? measures);
    };
    if (jobs.add(path, take)) await jobs.send();
  }
  await jobs.finish();
  if (problems.length) throw new DataError(listSome(problems, 3));
  return String(digest);
}

/** With `checks`, the first pass compares each file with its entry. */
export function inventoryOrigin(inventory: Inventory, checks: boolean, context: Context): Origin {
  const { root: input } = inventory.heading;
  const root = input === undefined ? inventory.folder : resolveFrom(splitPath(inventory.path).dir, input);
  const samples = new Samples(root);
  const annotationFiles: AnnotationFile[] = [];
  for (const { path, role, naming, folder, fields } of inventory.entries()) {
    if (role === "annotations") annotationFiles.push({ path, folder, fields });
    if (role === "table" && statOf(samples.locate(path))) samples.addTable(path, naming);
    if (role === undefined) samples.firsts.push(samples.addFile(path));
    if (role === "companion") samples.attach(samples.addFile(path), samples.firsts.at(-1)!);
  }
  const { bytes, hex: crc32 } = inventory.checksum;
  return {
    samples,
    descriptions: [],
    annotationFiles,
    facts: () => [{ ...UNTOUCHED, bytes, crc32, rows: samples.rows }],
    check: checks ? (usualSize) => checkFiles(inventory, samples, usualSize, context) : undefined,
  };
}
