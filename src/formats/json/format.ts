// The entry of JSON arrays in the list of formats. All else in this folder is loaded only for such an input.
import type { FormatDefinition } from "../dataset.ts";

export const JSON_ARRAY: FormatDefinition = {
  name: "json",
  title: "JSON array",
  extension: "json",
  rowKind: "jsonl",
  since: 3,
  async open(sources, options, context) {
    const { JsonDataset } = await import("./dataset.ts");
    return await JsonDataset.open(sources, options, context);
  },
};
