// The entry of COCO files in the list of formats. All else in this folder is loaded only for such a file.
import type { FormatDefinition } from "../dataset.ts";

export const COCO: FormatDefinition = {
  name: "coco",
  title: "COCO annotations",
  extension: "json",
  rowKind: "coco",
  since: 4,
  refuses: {
    options: ["chunkSize", "chunkBytes", "shuffle", "compat"],
    reason: "each split is one JSON object, in the order of the input",
  },
  readingOf: () => ({ format: "coco" }),
  async open(sources, options, context) {
    const { CocoDataset } = await import("./dataset.ts");
    return await CocoDataset.open(sources, options, context);
  },
};
