// Hive partitions: `key=value` folders of Parquet files, whose names are columns that the files need not store.
import { splitPath } from "../disk/paths.ts";
import type { Source } from "./source.ts";

/** Whether a name is a Hive partition folder's, `key=value`. None is hidden, or can lead out of its folder. */
export function isPartitionName(name: string): boolean {
  // deno-lint-ignore no-control-regex
  if (/[/\\\x00-\x1f\x7f-\x9f]/.test(name)) return false;
  // On Windows a colon would name a stream of another file.
  if (Deno.build.os === "windows" && name.includes(":")) return false;
  return /^[^.=][^=]*=/.test(name);
}

/**
 * Text may start with the magic too, but not with a control character in the four bytes after it. A file that is cut
 * off before those goes by its name.
 */
export function startsLikeParquet(start: Uint8Array, name: string = ""): boolean {
  if (start.length <= 4) return /\.parquet$/i.test(name);
  const isControl = (byte: number): boolean => byte < 9 || (byte > 13 && byte < 27);
  return /^PAR[1E]$/.test(String.fromCharCode(...start.subarray(0, 4))) &&
    start.subarray(4, 8).some(isControl);
}

/** The partition folders that end the way to a folder, the outermost first. */
function endingPartitions(dir: string): string[] {
  const { dir: parent, name } = splitPath(dir);
  return isPartitionName(name) ? [...endingPartitions(parent), name] : [];
}

/** Those that hold a file and lie below `root`, with slashes between them. */
export function partitionsBelow(root: string, path: string): string {
  return endingPartitions(splitPath(path.slice(root.length)).dir).join("/");
}

/**
 * The partition of each input. All folders that were found below a named one count. Those that the user spelt
 * out count from where the inputs' paths part: `runs/seed=1/data.parquet` alone is no partitioned data set.
 */
export function partitionsOfInputs(sources: readonly Source[]): string[] {
  const folders = sources.map(({ path = "" }) => endingPartitions(splitPath(path).dir));
  const isSharedAndNamed = (depth: number): boolean =>
    folders.every((names, i) =>
      depth < names.length - (sources[i].depth ?? 0) && names[depth] === folders[0][depth]
    );
  let shared = 0;
  while (isSharedAndNamed(shared)) shared++;
  return folders.map((names) => names.slice(shared).join("/"));
}
