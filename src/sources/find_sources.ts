// From what the user names as input to sources: files, the data files in folders, pipes and streams.
import type { Context } from "../context.ts";
import { attempt, identityOf, readFolder, statOf } from "../disk/files.ts";
import { byCodePoints, join } from "../disk/paths.ts";
import { DataError, UsageError } from "../errors.ts";
import { listSome } from "../text.ts";
import { isPartitionName, startsLikeParquet } from "./partitions.ts";
import { FileSource, PipeSource, type Source } from "./source.ts";

/**
 * A file, a folder of files, a named pipe, "-" for standard input, or a stream. Giving a stream a file name
 * helps to recognise its format.
 */
export type Input = string | ReadableStream<Uint8Array> | {
  name: string;
  stream: ReadableStream<Uint8Array>;
};

/** Deno asks for every permission before it opens a device, so the usual names of stdin are not opened. */
const STDIN_NAMES: string[] = ["-", "/dev/stdin", "/dev/fd/0"];

/** Hidden files, the markers that Spark and Hadoop leave, and manifests. */
const NEVER_DATA = /^\.|^_(SUCCESS|metadata|common_metadata|temporary|started_|committed_)|\.ttv\.json$/;
const ABOUT_DATA =
  /^(readme|licen[cs]e|(md5|sha\d+)sums)(\.\w+)?$|\.(md|pdf|crc|md5|sha\d+)$|^(thumbs\.db|desktop\.ini)$/i;

/** What a folder holds, each list in the order of the names' code points. */
interface Listing {
  files: string[];
  partitions: string[];
  /** The names of all but the files; a folder's ends in a slash. */
  others: string[];
}

async function listFolder(dir: string): Promise<Listing> {
  const listing: Listing = { files: [], partitions: [], others: [] };
  for (const name of (await readFolder(dir)).filter((name) => !NEVER_DATA.test(name)).sort(byCodePoints)) {
    const isFolder = statOf(join(dir, name))?.isDirectory;
    if (isFolder && isPartitionName(name)) listing.partitions.push(name);
    if (isFolder) listing.others.push(`${name}/`);
    else if (ABOUT_DATA.test(name)) listing.others.push(name);
    else listing.files.push(name);
  }
  return listing;
}

/** Links can make a circle of folders. */
const DEEPEST_PARTITION = 32;

/** Whether the first data in a folder, or else in its partitions, is Parquet. Undefined if there is none. */
async function holdsParquet(
  dir: string,
  { files, partitions }: Listing,
  depth: number,
): Promise<boolean | undefined> {
  for (const path of files.map((name) => join(dir, name))) {
    const info = statOf(path);
    if (!info?.isFile) return false;
    if (info.size) return startsLikeParquet(await new FileSource(path, info).peek(8));
  }
  for (const path of depth < DEEPEST_PARTITION ? partitions.map((name) => join(dir, name)) : []) {
    const found = await holdsParquet(path, await listFolder(path), depth + 1);
    if (found !== undefined) return found;
  }
  return undefined;
}

interface FoundFile {
  path: string;
  depth: number;
}

const FOLDER_HINT = "only the data files directly inside a folder are read; name any others as inputs";

/** Hears of what a folder holds and is not read. The name of a folder ends in a slash. */
type PassedOver = (dir: string, names: string[]) => void;

/** The data files directly inside a folder and, if they are Parquet, those in its partition folders. */
async function filesIn(dir: string, depth: number, onPassedOver: PassedOver): Promise<FoundFile[]> {
  const listing = await listFolder(dir);
  // What cannot be looked into is no Parquet data set; the warning below names it.
  const descends = listing.partitions.length > 0 && depth < DEEPEST_PARTITION &&
    (depth > 0 || await holdsParquet(dir, listing, 0).catch(() => false));
  const partitions = new Set(descends ? listing.partitions : []);
  const files = listing.files.map((name) => ({ path: join(dir, name), depth }));
  for (const name of partitions) {
    for (const file of await filesIn(join(dir, name), depth + 1, onPassedOver)) files.push(file);
  }
  if (!files.length && !depth) {
    throw new DataError(
      `${dir} holds no data files`,
      `${FOLDER_HINT}; to take each file below it for a row, pass --format files`,
    );
  }
  const passedOver = listing.others.filter((name) =>
    !(name.endsWith("/") && partitions.has(name.slice(0, -1)))
  );
  if (passedOver.length) onPassedOver(dir, passedOver);
  return files;
}

/** The inputs that are folders, if they hold samples rather than files of rows. */
async function sampleFolders(inputs: readonly Input[], format?: string): Promise<Map<Input, Source>> {
  const folders = inputs.filter((input) =>
    typeof input === "string" && !STDIN_NAMES.includes(input) && statOf(input)?.isDirectory
  ) as string[];
  if (!folders.length || (format ?? "files") !== "files") return new Map();
  const { FolderSource, holdsSamples } = await import("./folder_source.ts");
  let areSamples = format === "files";
  for (const dir of folders) areSamples ||= await holdsSamples(dir, isAboutData);
  return new Map(areSamples ? folders.map((dir) => [dir, new FolderSource(dir)]) : []);
}

/**
 * Turns inputs into sources. `repeats` says whether they will be read more than once. `format`, if one was named,
 * decides whether a folder is one of samples.
 */
export async function findSources(
  inputs: readonly Input[],
  repeats: boolean,
  context: Context,
  onPassedOver: PassedOver = (dir, names) =>
    context.notify("warning", `${dir}: did not read ${listSome(names)}`, FOLDER_HINT),
  format?: string,
): Promise<Source[]> {
  if (!inputs.length) throw new UsageError("no input was given");
  const sources: Source[] = [];
  const seen = new Set<string | undefined>();
  const add = (source: Source, identity: string | undefined): void => {
    if (seen.has(identity)) {
      throw new UsageError(
        `${source.name} is given twice as input`,
        "its rows would land in more than one split",
      );
    }
    seen.add(identity);
    sources.push(source);
  };
  const addPath = async ({ path, depth }: FoundFile): Promise<void> => {
    const info = attempt(`read ${path}`, () => Deno.statSync(path));
    if (info.isDirectory) { for (const file of await filesIn(path, 0, onPassedOver)) await addPath(file); }
    else if (info.isFile) add(new FileSource(path, info, depth), identityOf(path));
    else add(new PipeSource(path, path, repeats, context), identityOf(path));
  };
  const folders = await sampleFolders(inputs, format);
  for (const input of inputs) {
    if (typeof input !== "string") {
      const { name, stream } = "stream" in input ? input : { name: "stream", stream: input };
      sources.push(new PipeSource(stream, name, repeats, context));
    } else if (STDIN_NAMES.includes(input)) add(new PipeSource("-", "stdin", repeats, context), "-");
    else if (folders.has(input)) add(folders.get(input)!, identityOf(input));
    else await addPath({ path: input, depth: 0 });
  }
  return sources;
}

/** Whether a file of this name in a folder is passed over, as no part of the data. */
export function isAboutData(name: string): boolean {
  return NEVER_DATA.test(name) || ABOUT_DATA.test(name);
}
