// From what the user names as input to sources: files, the data files in folders, pipes and streams.
import type { Context } from "../context.ts";
import { attempt, identityOf, isStdin, readFolder, statOf } from "../disk/files.ts";
import { byCodePoints, join, splitPath } from "../disk/paths.ts";
import { DataError, UsageError } from "../errors.ts";
import { listSome } from "../text.ts";
import { lakeTableAround } from "./lake_tables.ts";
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

/** Hidden files, the markers that Spark, Hadoop and EMR leave, and manifests. */
const NEVER_DATA =
  /^\.|^_(SUCCESS|metadata|common_metadata|temporary|started_|committed_)|_\$folder\$$|\.ttv\.json$/;
/** What describes a table, if it is not Parquet and stands beside Parquet. */
const SIDECAR = /^_(?!.*\.parquet$)|^(manifest|metadata|schema|dataset_infos?)(\.json)?$/;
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
  for (const name of (await readFolder(dir)).sort(byCodePoints)) {
    const isPartition = isPartitionName(name) && statOf(join(dir, name))?.isDirectory;
    if (isPartition) listing.partitions.push(name);
    else if (NEVER_DATA.test(name)) continue;
    const isFolder = isPartition || statOf(join(dir, name))?.isDirectory;
    if (isFolder) listing.others.push(`${name}/`);
    else if (ABOUT_DATA.test(name)) listing.others.push(name);
    else listing.files.push(name);
  }
  return listing;
}

/** Links can make a circle of folders. */
const DEEPEST_PARTITION = 32;

/** Undefined for an empty file. */
async function isParquet(path: string): Promise<boolean | undefined> {
  const info = statOf(path);
  if (!info?.isFile) return false;
  return info.size ? startsLikeParquet(await new FileSource(path, info).peek(8), path) : undefined;
}

/** Whether the first data in a folder, or else in its partitions, is Parquet. Undefined if there is none. */
async function holdsParquet(
  dir: string,
  { files, partitions }: Listing,
  depth: number,
): Promise<boolean | undefined> {
  for (const name of files) {
    const found = await isParquet(join(dir, name));
    if (found || (found === false && !SIDECAR.test(name))) return found;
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
  const lake = lakeTableAround(dir);
  if (lake) {
    throw new DataError(
      `${dir} holds ${lake.kind}, whose files include deleted and outdated rows`,
      lake.hint,
    );
  }
  const listing = await listFolder(dir);
  const mayBeSidecars = listing.files.filter((name) => SIDECAR.test(name));
  // What cannot be looked into is no Parquet data set; the warning below names it.
  const isTable = listing.partitions.length + mayBeSidecars.length > 0 &&
    (depth > 0 || await holdsParquet(dir, listing, 0).catch(() => false));
  const partitions = new Set(isTable && depth < DEEPEST_PARTITION ? listing.partitions : []);
  const sidecars = new Set<string>();
  for (const name of isTable ? mayBeSidecars : []) {
    if (!await isParquet(join(dir, name))) sidecars.add(name);
  }
  const files = listing.files.filter((name) => !sidecars.has(name))
    .map((name) => ({ path: join(dir, name), depth }));
  for (const name of partitions) {
    for (const file of await filesIn(join(dir, name), depth + 1, onPassedOver)) files.push(file);
  }
  if (!files.length && !depth) {
    const hasSplits = listing.others.some((name) => /^train(ing)?\/$/i.test(name));
    throw new DataError(
      `${dir} holds no data files`,
      `${FOLDER_HINT}; ${hasSplits ? "ttv split pools the splits in it with --resplit; " : ""}` +
        "to take each file below it for a row, pass --format files",
    );
  }
  const passedOver = [...sidecars, ...listing.others].filter((name) =>
    !(name.endsWith("/") && partitions.has(name.slice(0, -1)))
  );
  if (passedOver.length) onPassedOver(dir, passedOver);
  return files;
}

/** Whoever names the files one by one may know which are live. */
function warnOfLakeTable(paths: string[], context: Context): void {
  for (const [dir, [path]] of Map.groupBy(paths, (path) => splitPath(path).dir)) {
    const lake = lakeTableAround(dir);
    if (!lake) continue;
    const message = `${path} is of ${lake.kind}, and may hold deleted and outdated rows`;
    return context.notify("warning", message, lake.hint);
  }
}

/** The inputs that are folders, if they hold samples rather than files of rows. */
async function sampleFolders(inputs: readonly Input[], areKnown?: boolean): Promise<Map<Input, Source>> {
  const folders = inputs.filter((input) =>
    typeof input === "string" && !isStdin(input) && statOf(input)?.isDirectory
  ) as string[];
  if (!folders.length || areKnown === false) return new Map();
  const { FolderSource, holdsSamples } = await import("./folder_source.ts");
  let areSamples = areKnown ?? false;
  for (const dir of folders) areSamples ||= await holdsSamples(dir, isAboutData);
  return new Map(areSamples ? folders.map((dir) => [dir, new FolderSource(dir)]) : []);
}

/**
 * Turns inputs into sources. `repeats` says whether they will be read more than once. `areSamples` says
 * whether folders hold samples rather than files of rows, where a named format settles that.
 */
export async function findSources(
  inputs: readonly Input[],
  repeats: boolean,
  context: Context,
  onPassedOver: PassedOver = (dir, names) =>
    context.notify("warning", `${dir}: did not read ${listSome(names)}`, FOLDER_HINT),
  areSamples?: boolean,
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
  const folders = await sampleFolders(inputs, areSamples);
  for (const input of inputs) {
    if (typeof input !== "string") {
      const { name, stream } = "stream" in input ? input : { name: "stream", stream: input };
      sources.push(new PipeSource(stream, name, repeats, context));
    } else if (isStdin(input)) add(new PipeSource("-", "stdin", repeats, context), "-");
    else if (folders.has(input)) add(folders.get(input)!, identityOf(input));
    else await addPath({ path: input, depth: 0 });
  }
  warnOfLakeTable(sources.flatMap(({ path }) => path?.endsWith(".parquet") ? [path] : []), context);
  return sources;
}

/** Whether a file of this name in a folder is passed over, as no part of the data. */
export function isAboutData(name: string): boolean {
  return NEVER_DATA.test(name) || ABOUT_DATA.test(name);
}
