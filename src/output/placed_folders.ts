// The folders that --place makes beside the rows of a table's split, such as train/images. A commit moves each whole.
import { folded } from "../disk/files.ts";
import { isPartitionName } from "../sources/partitions.ts";

/** Whether a folder of this name can be one. None can be taken for a chunk or a partition, or is hidden. */
export function isPlacedFolder(stem: string, name: string): boolean {
  return /^[^./\\\0][^/\\\0]*$/.test(name) && !isPartitionName(name) &&
    !folded(name).startsWith(folded(`${stem}.`));
}
