// The names of the files that a run writes.
import { OUTPUT_CODECS, type OutputCodec, suffixOf, withoutCompressionSuffix } from "../codecs/list.ts";
import { entryAt, folded, isSameName, namesIn, statOf } from "../disk/files.ts";
import { endsWithSeparator, join, realName, splitExtension, splitPath } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import { sharedStart } from "../formats/aligned/names.ts";
import type { Dataset } from "../formats/dataset.ts";
import { INVENTORY_EXTENSION, inventoryName } from "../formats/files/names.ts";
import { formatNamed } from "../formats/list.ts";
import type { Part } from "../formats/parts.ts";
import type { Input } from "../sources/find_sources.ts";
import { isPartitionName } from "../sources/partitions.ts";
import { quoted } from "../text.ts";

export interface Layout {
  /** The manifest's folder; empty for the current one. */
  dir: string;
  stem: string;
  extension: string;
  /** For aligned inputs: the extension of the files of each. */
  aligned?: string[];
  part?: Part;
  /** For a mend: files keep the names of their inputs, so only the manifest has the stem. */
  keepsNames?: boolean;
}

/** Whether each split is a whole folder of samples. The manifest then lists just its inventory, which lies beside it. */
export function holdsTrees({ extension }: Pick<Layout, "extension">): boolean {
  return extension === INVENTORY_EXTENSION;
}

/** What may follow a chunk's extension. */
const SUFFIXES: string[] = ["", ...OUTPUT_CODECS.map(suffixOf)];

/** The folder and the name that an output prefix gives; no name if it is just a folder. */
function parsePrefix(prefix: string): { dir: string; name?: string } {
  const { dir, name } = splitPath(prefix);
  return endsWithSeparator(prefix) || /^\.{0,2}$/.test(name) ? { dir: prefix } : { dir, name };
}

/** Moves a layout to an output prefix. A prefix may repeat the extension: out/data.csv means out/data. */
export function atPrefix(layout: Layout, prefix: string): Layout {
  const { dir, name } = parsePrefix(prefix);
  if (name === undefined) return { ...layout, dir };
  const { stem, extension } = splitExtension(withoutCompressionSuffix(name));
  return { ...layout, dir, stem: extension === layout.extension ? stem : name };
}

export function chooseLayout(
  first: Input,
  dataset: Dataset,
  prefix: string | undefined,
  compat: boolean,
): Layout {
  const isFolder = typeof first === "string" && first !== "-" && statOf(first)?.isDirectory === true;
  const path = isFolder ? first : dataset.sources[0].name;
  const name = realName(path);
  const dir = name === splitPath(path).name ? splitPath(path).dir : join(path, "..");
  if (compat) {
    const given = prefix === undefined ? { dir, name } : parsePrefix(prefix);
    return { dir: given.dir, stem: splitExtension(given.name ?? name).stem, extension: "csv" };
  }
  if (dataset.aligned) {
    const aligned = dataset.aligned.map(({ extension }) => extension);
    const shared = sharedStart(dataset.sources.map((source) => splitPath(source.name).name));
    const layout = { dir, stem: isFolder ? name : shared || "data", extension: aligned[0], aligned };
    return prefix === undefined ? layout : atPrefix(layout, prefix);
  }
  // The content's name can differ from the input's: a zip archive holds a file, and so does a folder.
  const inner = splitExtension(dataset.fileName).extension;
  const outer = splitExtension(withoutCompressionSuffix(name));
  const stem = isFolder ? name : outer.extension === inner ? outer.stem : withoutCompressionSuffix(name);
  const layout = { dir, stem, extension: inner || formatNamed(dataset.dialect.format).extension };
  return prefix === undefined ? layout : atPrefix(layout, prefix);
}

/** The layout of each aligned input's files, or else just this one. */
export function eachLayout(layout: Layout): Layout[] {
  return layout.aligned?.map((extension) => ({ ...layout, extension, aligned: undefined })) ?? [layout];
}

function padded(value: number): string {
  return String(value).padStart(4, "0");
}

export function partTag({ part }: Pick<Layout, "part">): string {
  return part ? `.part-${padded(part.index)}-of-${padded(part.count)}` : "";
}

export function manifestName(layout: Layout): string {
  return `${layout.stem}${partTag(layout)}.ttv.json`;
}

/** The manifests of all parts in the layout's folder, under any spelling that the disk takes for theirs. */
export function partManifests({ dir, stem }: Layout): string[] {
  const names = new Set(namesIn(dir));
  return [...names].filter((name) => {
    const ending = /\.part-\d+-of-\d+\.ttv\.json$/i.exec(name)?.[0];
    return ending !== undefined && isSameName(dir, name, stem + ending.toLowerCase(), names);
  });
}

/** Relative to the manifest. `partition` has the Hive folders that hold the file, as in "year=2020/lang=en". */
export function chunkPath(
  layout: Layout,
  split: string,
  chunk: number | undefined,
  codec: OutputCodec | undefined,
  partition?: string,
): string {
  if (partition && !partition.split("/").every(isPartitionName)) {
    throw new DataError(`${quoted(partition)} cannot name a partition`, "name each folder key=value");
  }
  const folder = partition ? `${split}/${partition}` : split;
  const number = chunk === undefined ? "" : `.${padded(chunk)}`;
  const suffix = codec ? suffixOf(codec) : "";
  return `${folder}/${layout.stem}.${split}${partTag(layout)}${number}.${layout.extension}${suffix}`;
}

/** The file's name, if a path leads to it from the split's folder through partition folders alone. */
export function nameInSplit(split: string, path: string): string | undefined {
  const [first, ...folders] = path.split("/");
  const name = folders.pop();
  return first === split && folders.every(isPartitionName) ? name : undefined;
}

/** Whether a path is one that a run with this layout could give a chunk of this split, whatever its options. */
export function isChunkPath(layout: Layout, split: string, path: string): boolean {
  if (layout.aligned) return eachLayout(layout).some((own) => isChunkPath(own, split, path));
  if (holdsTrees(layout)) return path === inventoryName(layout.stem, split);
  const name = nameInSplit(split, path);
  const start = `${layout.stem}.${split}${partTag(layout)}`;
  if (!name?.startsWith(start)) return false;
  const rest = name.slice(start.length);
  const ending = `.${layout.extension}`;
  const middle = layout.part ? /^(\.\d{4,})?$/ : /^(\.part-\d+-of-\d+)?(\.\d{4,})?$/;
  return SUFFIXES.some((suffix) =>
    rest.endsWith(ending + suffix) && middle.test(rest.slice(0, -(ending + suffix).length))
  );
}

/** The folders on the way to a path that is relative to the manifest, the outermost first. */
export function foldersAbove(path: string): string[] {
  const names = path.split("/").slice(0, -1);
  return names.map((_, depth) => names.slice(0, depth + 1).join("/"));
}

/** The first partition folder on the way to a path that is a link. A split's own folder may be one. */
export function linkedPartition(dir: string, path: string): string | undefined {
  return foldersAbove(path).slice(1).find((folder) => entryAt(join(dir, folder))?.isSymlink);
}

/**
 * All that stands in a split's folder, sorted and relative to the manifest's folder `dir`. A partition folder
 * is replaced by what it holds. Other folders and all links are listed, and not entered.
 */
export function filesInSplit(dir: string, split: string): string[] {
  const below = (folder: string): string[] =>
    namesIn(join(dir, folder)).sort().flatMap((name) => {
      const path = `${folder}/${name}`;
      return isPartitionName(name) && entryAt(join(dir, path))?.isDirectory ? below(path) : path;
    });
  return below(split);
}

/** The chunk's name that differs from a name in spelling alone, if there is one. */
function asChunkName(layout: Layout, split: string, name: string): string | undefined {
  const start = `${layout.stem}.${split}`;
  if (!folded(name).startsWith(folded(start))) return undefined;
  const rest = folded(name).slice(folded(start).length).toLowerCase();
  const [tags] = /^(\.part-\d+-of-\d+)?(\.\d{4,}(?=\.))?/.exec(rest)!;
  return SUFFIXES.map((suffix) => `${start}${tags}.${layout.extension}${suffix}`)
    .find((candidate) =>
      folded(candidate) === folded(name) && isChunkPath(layout, split, `${split}/${candidate}`)
    );
}

/**
 * The chunks that stand in these splits' folders now, under any spelling that the disk takes for theirs. The files of
 * a mend, and samples, keep their own names, so none of those is known for a chunk.
 */
export function chunksOnDisk(layout: Layout, splits: readonly string[]): string[] {
  if (layout.keepsNames || holdsTrees(layout)) return [];
  if (layout.aligned) return [...new Set(eachLayout(layout).flatMap((own) => chunksOnDisk(own, splits)))];
  const listings = new Map<string, Set<string>>();
  const isChunk = (split: string, path: string): boolean => {
    if (isChunkPath(layout, split, path)) return true;
    const { dir, name } = splitPath(join(layout.dir, path));
    const ours = asChunkName(layout, split, name);
    if (ours === undefined) return false;
    if (!listings.has(dir)) listings.set(dir, new Set(namesIn(dir)));
    return isSameName(dir, name, ours, listings.get(dir));
  };
  return splits.flatMap((split) => filesInSplit(layout.dir, split).filter((path) => isChunk(split, path)));
}
