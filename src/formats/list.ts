// Every format, and the choice of one for a data set.
import type { Context } from "../context.ts";
import { UsageError } from "../errors.ts";
import type { Content } from "../sources/content.ts";
import { findSources, type Input } from "../sources/find_sources.ts";
import type { Source } from "../sources/source.ts";
import { COCO } from "./coco/format.ts";
import { CocoFound } from "./coco/found.ts";
import { looseName } from "./columns.ts";
import { type Dataset, type DatasetOptions, type FormatDefinition, MAGIC_LENGTH } from "./dataset.ts";
import { checkReadOptions, type Dialect, isMark } from "./dialect.ts";
import { FILES, warnOfJoinedSamples } from "./files/format.ts";
import { JSON_ARRAY } from "./json/format.ts";
import { PARQUET } from "./parquet/format.ts";
import { describeText, TEXT_FORMATS } from "./text/list.ts";
import { JsonDocumentFound } from "./text/sniff/json_document.ts";

export const FORMAT_LIST: readonly FormatDefinition[] = [...TEXT_FORMATS, JSON_ARRAY, COCO, PARQUET, FILES];

export function formatNamed(name: string): FormatDefinition {
  const format = FORMAT_LIST.find((format) => format.name === name);
  if (format) return format;
  throw new UsageError(`--format must be one of ${FORMAT_LIST.map(({ name }) => name).join(", ")}`);
}

/** Whether the rows of a format are samples in a folder. Not so if no format is named. */
export function isOfFolders({ format }: { format?: string }): boolean {
  return FORMAT_LIST.some(({ name, folders }) => name === format && folders !== undefined);
}

/** A binary format is known by its first bytes. The text formats share one reader, which tells them apart. */
async function formatOf(sources: Source[], options: DatasetOptions): Promise<FormatDefinition> {
  const named = options.recorded?.dialect.format ?? options.format;
  if (named !== undefined) return formatNamed(named);
  if (sources.some(({ isFolder }) => isFolder)) return FILES;
  const first = sources.find(({ size }) => size !== 0) ?? sources[0];
  const start = await first.peek(MAGIC_LENGTH);
  return FORMAT_LIST.find((format) => format.recognises?.(start, first.name)) ?? TEXT_FORMATS[0];
}

/** `begun` is the source that was found to be a JSON document. */
async function openDocument(
  sources: Source[],
  options: DatasetOptions,
  context: Context,
  begun: { name: string; content: Content },
): Promise<Dataset> {
  const namesArray = options.entry !== undefined && begun.content.entry === undefined;
  const { startsLikeCoco } = await import("./coco/recognise.ts");
  if (!namesArray && await startsLikeCoco(begun.content, context)) {
    const { CocoDataset } = await import("./coco/dataset.ts");
    return await CocoDataset.open(sources, options, context, begun.content);
  }
  const { JsonDataset } = await import("./json/dataset.ts");
  try {
    return await JsonDataset.open(sources, options, context, begun);
  } catch (error) {
    if (error instanceof CocoFound) return await COCO.open(sources, options, context);
    throw error;
  }
}

async function openSources(sources: Source[], options: DatasetOptions, context: Context): Promise<Dataset> {
  const format = await formatOf(sources, options);
  if (TEXT_FORMATS.includes(format) && !options.recorded && !options.format) {
    warnOfJoinedSamples(sources, context);
  }
  const mayBeDocument = sources.length === 1 && options.root === undefined;
  try {
    return await format.open(sources, { ...options, mayBeDocument }, context);
  } catch (error) {
    // Only the reader of text sees through compression, so it is that one which finds a JSON document.
    if (!(error instanceof JsonDocumentFound && error.content)) throw error;
    return await openDocument(sources, options, context, { name: error.source, content: error.content });
  }
}

export async function openDataset(
  inputs: readonly Input[],
  options: DatasetOptions,
  context: Context,
): Promise<Dataset> {
  checkReadOptions(options);
  const format = options.recorded?.dialect.format ?? options.format;
  const areSamples = format && isOfFolders({ format });
  const sources = await findSources(inputs, options.repeats ?? false, context, undefined, areSamples);
  try {
    for (const { path, name } of options.isProbe ? [] : sources) {
      if (path !== undefined || name === "stdin") context.noteInput({ path: path ?? "-" });
    }
    const pipe = options.part && sources.find((source) => source.size === undefined);
    if (pipe) throw new UsageError(`--part shares out files by their size, so it cannot read ${pipe.name}`);
    if (!options.aligned && !options.recorded?.aligned) return await openSources(sources, options, context);
    const folder = sources.find(({ isFolder }) => isFolder);
    if (folder) {
      throw new UsageError(
        `--aligned cannot read ${folder.name}, a folder of files`,
        "leave it out: files that share a stem stay together",
      );
    }
    const { openAligned } = await import("./aligned/open.ts");
    return await openAligned(sources, options, context, openSources);
  } catch (error) {
    for (const source of sources) source[Symbol.dispose]();
    throw error;
  }
}

/** The oldest manifest format that can describe a dialect, and keys that are named so. */
export function manifestFormatFor(
  { format, delimiter, laterHeader, pooled, labels, beside, tables, annotations }: Dialect,
  keys: readonly string[],
): number {
  if (pooled || annotations) return 4;
  if (labels === "voc" || beside || tables) return 4;
  if (laterHeader) return 3;
  const { since, laterColumns = {} } = formatNamed(format);
  const later = Object.entries(laterColumns).filter(([name]) => keys.map(looseName).includes(name));
  return Math.max(since, ...later.map(([, since]) => since), delimiter === null || isMark(delimiter) ? 1 : 2);
}

/** The dialect in a few words. */
export function describeDialect(dialect: Dialect): string {
  const format = formatNamed(dialect.format);
  const title = dialect.annotations ? `${format.title} with ${COCO.title}` : format.title;
  return [title, ...TEXT_FORMATS.includes(format) ? describeText(dialect) : []].join(", ");
}

/** As `describeDialect`, for inputs that may be aligned. */
export function describeReading({ dialect, aligned }: Pick<Dataset, "dialect" | "aligned">): string {
  if (!aligned) return describeDialect(dialect);
  const byDialect = Map.groupBy(aligned, (input) => describeDialect(input.dialect));
  const kinds = Array.from(
    byDialect,
    ([kind, inputs]) => `${inputs.map(({ name }) => name).join(", ")} (${kind})`,
  );
  return `aligned: ${kinds.join("; ")}`;
}
