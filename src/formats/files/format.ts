// The entry of folders of files in the list of formats. Most else in this folder is loaded only for one of those.
import type { Context } from "../../context.ts";
import { splitPath } from "../../disk/paths.ts";
import type { Source } from "../../sources/source.ts";
import { decodeText, formatCount, sum } from "../../text.ts";
import type { FormatDefinition } from "../dataset.ts";
import { INVENTORY_EXTENSION } from "./names.ts";

export const FILES: FormatDefinition = {
  name: "files",
  title: "a folder of files",
  extension: INVENTORY_EXTENSION,
  rowKind: "files",
  since: 3,
  // A split's inventory stands for the files that it lists.
  recognises: (start) => decodeText(start) === '{"ttv":"',
  folders: {
    changes: "files were added, removed, renamed or changed in size",
    // An inventory has a CRC-32 only for a file that was copied.
    describeIntact: (place) =>
      `every sample's files are there${place === "copy" ? " and unchanged" : ", in their recorded sizes"}`,
    async finishMend(result, datasets, target, context) {
      const { FilesDataset } = await import("./dataset.ts");
      const { prepareForLoaders } = await import("./for_loaders.ts");
      const splits = datasets.flatMap((dataset) =>
        dataset instanceof FilesDataset && dataset.firstWritten || []
      );
      if (splits.length === result.splits.length) await prepareForLoaders(result, splits, target, context);
    },
  },
  refuses: {
    options: ["chunkSize", "chunkBytes", "compress", "shuffle", "compat"],
    reason: "each keeps its name and its bytes",
  },
  readingOf: ({ samples }) => samples === "any" ? { format: "files" } : undefined,
  async open(sources, options, context) {
    const { openFiles } = await import("./open.ts");
    return await openFiles(sources, options, context);
  },
};

const MANY_FILES = 20;
/** The mean size, in bytes, below which files are more likely samples than shards. */
const SMALL_FILE = 32_000;
const NAMES_ROWS = /\.(csv|tsv|jsonl|ndjson)(\.\w+)?$/i;

/** Documents, or YOLO's labels, would be cut apart line by line. */
export function warnOfJoinedSamples(sources: Source[], context: Context): void {
  const texts = sources.filter(({ name, size }) => size !== undefined && !NAMES_ROWS.test(name));
  if (texts.length < MANY_FILES || sum(texts.map(({ size }) => size!)) > SMALL_FILE * texts.length) return;
  const dir = splitPath(texts[0].name).dir || "./";
  context.notify(
    "warning",
    `${
      formatCount(texts.length)
    } small files of ${dir} are joined, so the rows of each can land in different splits`,
    "to keep each file whole, name the folder and pass --format files; for labels, name the folder that has the images too",
  );
}

/** Without it, a search that finds no equal files would seem to have ruled out all copies. */
export function noteBytesCompared(hasImages: boolean, context: Context): void {
  context.notify(
    "note",
    "files were compared by their bytes alone",
    hasImages
      ? "for images, --similar content also finds resized and recompressed copies, in a split, an audit or a mend"
      : undefined,
  );
}
