// The text formats as the rest of the program sees them. They share one reader.
import type { Context } from "../../context.ts";
import { UsageError } from "../../errors.ts";
import type { Source } from "../../sources/source.ts";
import type { Dataset, DatasetOptions, FormatDefinition } from "../dataset.ts";
import type { Dialect } from "../dialect.ts";
import { TextDataset } from "./dataset.ts";
import { TEXT_FORMAT_LIST, textFormatOf } from "./kinds/list.ts";
import { headerConflict } from "./head.ts";

async function open(sources: Source[], options: DatasetOptions, context: Context): Promise<Dataset> {
  const conflict = options.format && headerConflict(textFormatOf({ format: options.format }), options);
  if (conflict) throw new UsageError(conflict.message, conflict.hint);
  return await TextDataset.open(sources, options, context);
}

/** The usual ones come first. */
export const TEXT_FORMATS: readonly FormatDefinition[] = TEXT_FORMAT_LIST
  .toSorted((a, b) => a.since - b.since || Number(b.rowKind === "table") - Number(a.rowKind === "table"))
  .map(({ name, title, extension, rowKind, since, laterColumns }) => ({
    name,
    title,
    extension,
    rowKind,
    since,
    laterColumns,
    open,
  }));

/** What a text dialect has to say besides its format. */
export function describeText(dialect: Dialect): string[] {
  return textFormatOf(dialect).describe(dialect);
}
