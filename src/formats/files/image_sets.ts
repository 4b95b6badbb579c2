// Pascal VOC's ImageSets: lists of stems, by which its loaders find the images of a split.
import type { FileIndex } from "./file_index.ts";
import type { Samples } from "./samples.ts";
import { firstWordOf } from "./table.ts";
import { readText } from "./yolo.ts";

/** For a list of ImageSets: the folder of its data set. */
export function imageSetsRoot(path: string): string | undefined {
  return /^(|.*\/)ImageSets\/.*\.txt$/s.exec(path)?.[1];
}

/** The lists of the input's own splits, such as train.txt and cat_val.txt, are named for the new split. */
function pathIn(split: string, path: string): string {
  return path.replace(/(?<=[/_])(train|val|trainval|validation|test)\.txt$/, () => `${split}.txt`);
}

export interface ImageSet {
  /** One of the input's lists that it is made from. */
  table: string;
  lines: Set<string>;
}

/** The lists of one split, by their paths. `holds` says whether the split has a sample. */
export function imageSetsOf(
  tables: string[],
  split: string,
  holds: (row: number) => boolean,
  samples: Samples,
  index: FileIndex,
): Map<string, ImageSet> {
  const lists = new Map<string, ImageSet>();
  for (const table of tables) {
    const path = pathIn(split, table);
    for (const line of readText(samples.locate(table)).split(/\r\n?|\n/)) {
      const row = index.sampleOf([firstWordOf(line)], samples.namings.get(table)!);
      if (row < 0 || !holds(row)) continue;
      if (!lists.has(path)) lists.set(path, { table, lines: new Set() });
      lists.get(path)!.lines.add(line);
    }
  }
  return lists;
}
