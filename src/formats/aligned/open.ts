// Opens aligned inputs: names them, and decides how each is read.
import { withoutCompressionSuffix } from "../../codecs/list.ts";
import { Context } from "../../context.ts";
import { splitExtension } from "../../disk/paths.ts";
import { DataError, UsageError } from "../../errors.ts";
import { startsLikeParquet } from "../../sources/partitions.ts";
import type { Source } from "../../sources/source.ts";
import { formatCount, plural } from "../../text.ts";
import { type AlignedInput, type Dataset, type DatasetOptions, MAGIC_LENGTH } from "../dataset.ts";
import { AlignedDataset } from "./dataset.ts";
import { inputNames } from "./names.ts";

type Open = (sources: Source[], options: DatasetOptions, context: Context) => Promise<Dataset>;

/** Each input takes a kernel of its own. */
export const MOST_INPUTS = 64;
const TABLES = /^(csv|tsv|tab|psv)$/i;
const OTHER_FORMATS = /^(jsonl?|ndjson|arff|conll\w*|cupt|iob2?|fasta|fa|fna|faa|fastq|fq)$/i;

function extensionOf({ name }: Source): string {
  return splitExtension(withoutCompressionSuffix(name)).extension;
}

/**
 * To take a sentence for a header, or to skip an empty row, would shift one input against the others. So an input
 * is plain lines unless its name or a flag says otherwise, and an empty line of a table is a row.
 */
async function optionsFor(source: Source, given: DatasetOptions): Promise<DatasetOptions> {
  const { format, delimiter } = given;
  const extension = extensionOf(source);
  if (startsLikeParquet(await source.peek(MAGIC_LENGTH))) return given;
  if (TABLES.test(format ?? extension) || delimiter) return { ...given, adjust: { emptyRows: "keep" } };
  if (format || OTHER_FORMATS.test(extension)) return { ...given, header: format ? given.header : undefined };
  return { format: "lines", ...pickForLines(given) };
}

/** The flags for tables are meant for the inputs that are tables. */
function pickForLines(given: DatasetOptions): DatasetOptions {
  const { encoding, lineEnd, header, skip, maxRecord, repeats } = given;
  return { encoding, lineEnd, header, skip, maxRecord, repeats };
}

function recordedOptionsFor(index: number, given: DatasetOptions): DatasetOptions {
  const { aligned, inputs } = given.recorded!;
  return { ...given, recorded: { dialect: aligned![index].dialect, inputs: inputs.slice(index, index + 1) } };
}

/** "en" for corpus.en, and "text.txt" for train_text.txt. */
function endingOf(name: string, dataset: Dataset): string {
  const { extension } = splitExtension(dataset.fileName);
  return !extension || `.${name}`.endsWith(`.${extension}`) ? name : `${name}.${extension}`;
}

function checkCount(sources: Source[], { recorded, alignedNames, part }: DatasetOptions): void {
  const { length } = sources;
  const expected = recorded?.aligned?.length;
  if (expected !== undefined && expected !== length) {
    throw new DataError(`the split was made from ${plural(expected, "input")}, not ${formatCount(length)}`);
  }
  if ((length < 2 && !alignedNames && expected === undefined) || length > MOST_INPUTS) {
    throw new UsageError(
      `--aligned takes 2 to ${MOST_INPUTS} inputs, and there ${length > 1 ? "are" : "is"} ${
        formatCount(length)
      }`,
      "name a file for each column, as in corpus.en corpus.de",
    );
  }
  if (part) throw new UsageError("--part cannot go with --aligned: it would divide each input at other rows");
}

/** Passes run side by side, so each input gets its own kernels and its share of the memory, and no threads. */
function contextForOneOf(count: number, context: Context): Context {
  return new Context({
    threads: 1,
    memory: Math.ceil(context.memory / count),
    blockSize: context.blockSize,
    tempDir: context.tempDir,
    signal: context.signal,
    onNotice: ({ level, message, hint }) => context.notify(level, message, hint),
  });
}

function checkNotMixed(inputs: Dataset[]): void {
  const isParquet = ({ dialect }: Dataset): boolean => dialect.format === "parquet";
  const other = inputs.find((input) => isParquet(input) !== isParquet(inputs[0]));
  if (!other) return;
  throw new DataError(
    `${inputs[0].sources[0].name} and ${other.sources[0].name} cannot be aligned, as only one is Parquet`,
    "convert one of them",
  );
}

/** `open` opens the data set of one source. */
export async function openAligned(
  sources: Source[],
  options: DatasetOptions,
  context: Context,
  open: Open,
): Promise<Dataset> {
  checkCount(sources, options);
  using stack = new DisposableStack();
  const inputs: Dataset[] = [];
  for (const [index, source] of sources.entries()) {
    const own = options.recorded ? recordedOptionsFor(index, options) : await optionsFor(source, options);
    inputs.push(stack.use(await open([source], own, contextForOneOf(sources.length, context))));
  }
  checkNotMixed(inputs);
  const names = options.alignedNames ?? inputNames(sources.map(({ name }) => withoutCompressionSuffix(name)));
  const aligned: AlignedInput[] = options.recorded?.aligned ?? inputs.map((input, i) => ({
    name: names[i],
    extension: endingOf(names[i], input),
    dialect: input.dialect,
    ...options.areKeyed && { keyed: true },
  }));
  stack.move();
  return new AlignedDataset(inputs, aligned, context);
}
