// A COCO file without its pictures. A row is an image with its annotations, in the order of the array of images.
import type { Context, Progress } from "../../context.ts";
import { UsageError } from "../../errors.ts";
import type { Content } from "../../sources/content.ts";
import type { Source } from "../../sources/source.ts";
import { formatCount, listSome, shorten } from "../../text.ts";
import type { Block } from "../block.ts";
import type { Schema } from "../columns.ts";
import type { Copy, Copying, Dataset, DatasetOptions, InputFacts, InputStart, Preview } from "../dataset.ts";
import type { Dialect } from "../dialect.ts";
import { AS_JSON_LINES } from "../json/elements.ts";
import { digestingSinks } from "../text/copy.ts";
import { schemaOfRecords } from "../text/kinds/json_lines.ts";
import { CocoContents, type CocoRows } from "./contents.ts";
import { divide, splitsOfRows } from "./divide.ts";
import { imageBlocks, LABELS, withLabels } from "./image_block.ts";
import { Labels } from "./labels.ts";
import { flawsIn, repeatedNames } from "./notices.ts";
import { CocoReader } from "./reader.ts";

const ROWS_SHOWN = 5;

function checkInputs(sources: Source[], { part, header, skip, aligned }: DatasetOptions): void {
  if (sources.length > 1) {
    throw new UsageError(
      `COCO files cannot be joined, as each has its own ids: ${listSome(sources.map(({ name }) => name), 3)}`,
      "name one, or else the folder that holds them and their images",
    );
  }
  const flag = part ? "--part" : header ? "--header" : skip ? "--skip" : aligned ? "--aligned" : undefined;
  if (flag) {
    throw new UsageError(`${flag} does not apply to a COCO file, which is one JSON object`, "leave it out");
  }
}

export class CocoDataset implements Dataset {
  readonly sources: readonly Source[];
  readonly starts: InputStart[];
  readonly facts: InputFacts[];
  readonly fileName: string;
  readonly dialect: Dialect = { ...AS_JSON_LINES, format: "coco" };
  readonly schema: Schema;
  readonly rows: number;
  readonly isEmpty: boolean;
  readonly digest?: string;
  readonly #file: CocoRows;
  readonly #labels: Labels;
  readonly #context: Context;

  private constructor(contents: CocoContents, context: Context) {
    const { source, start, checksum, fileName, digest } = contents.reader;
    const rows = contents.images.length;
    this.sources = [source];
    this.starts = [start];
    this.facts = [{ ...start, bytes: checksum!.bytes, crc32: checksum!.hex, rows, emptyRows: 0 }];
    this.fileName = fileName;
    this.rows = rows;
    this.isEmpty = !rows;
    this.digest = digest?.toString();
    const schema = schemaOfRecords(contents.shown.map((image) => withLabels(image, "[]")));
    const comparableColumns = schema.comparableColumns.filter((name) => name !== "id" && name !== LABELS);
    this.schema = { ...schema, comparableColumns, localId: "id" };
    this.#file = { contents, rowOf: new Int32Array(rows).map((_, row) => row) };
    this.#labels = new Labels([this.#file], rows);
    this.#context = context;
  }

  /** It reads the whole file. `begun` is its content, if that is open already and unread. */
  static async open(
    sources: Source[],
    options: DatasetOptions,
    context: Context,
    begun?: Content,
  ): Promise<CocoDataset> {
    const reader = new CocoReader(sources[0], options, context, begun);
    try {
      checkInputs(sources, options);
      const contents = await CocoContents.read(reader, context);
      if (!options.recorded && !options.isProbe) {
        context.notifyAll([...flawsIn(contents), ...repeatedNames(contents)]);
      }
      return new CocoDataset(contents, context);
    } catch (error) {
      reader[Symbol.dispose]();
      throw error;
    }
  }

  async *blocks(): AsyncGenerator<Block> {
    for (const block of imageBlocks(this.#file.contents, this.#context.kernels, this.#labels)) {
      yield block;
      await this.#context.checkpoint();
    }
  }

  startCopy(copying: Copying, amend: (progress: Progress) => Progress): Copy {
    const sinks = copying.digests ? digestingSinks(copying.digests) : copying.sinks;
    const paths = Array.from({ length: copying.splits }, (_, split) => copying.pathOf(split, 0));
    const rows = paths.map(() => 0);
    const lots = new Uint16Array(this.rows);
    const splitsOf = splitsOfRows(lots, copying);
    return {
      rows,
      instances: () => this.#labels.count(splitsOf, copying.splits),
      write: async (blocks) => {
        for await (const block of blocks) lots.set(block.lots.subarray(0, block.rows), block.firstRow);
        for (let row = 0; row < this.rows; row++) for (const split of splitsOf(row)) rows[split]++;
        const files = paths.map((path) => sinks.open(path));
        const checksums = await divide(this.#file, { files, splitsOf, sinks, amend }, this.#context);
        await sinks.settle?.(true);
        return checksums.map((
          { bytes, hex },
          split,
        ) => [{ path: paths[split], rows: rows[split], bytes, crc32: hex }]);
      },
      [Symbol.asyncDispose]: () => Promise.resolve(),
    };
  }

  async preview(see?: (block: Block) => void): Promise<Preview> {
    const firstRows: string[][] = [];
    for await (const block of this.blocks()) {
      for (let row = 0; row < block.rows && firstRows.length < ROWS_SHOWN; row++) {
        firstRows.push([shorten(block.text(row), 200)]);
      }
      see?.(block);
    }
    const { owners, reader } = this.#file.contents;
    return {
      encoding: reader.start.convertedFrom ?? "utf-8",
      byteOrderMark: reader.hasMark,
      lineEnds: this.#file.contents.shown[0]?.includes("\r\n") ? "CRLF" : "LF",
      columns: this.schema.names,
      firstRows,
      details: {
        annotations: formatCount(owners.annotations.length),
        classes: formatCount(this.#labels.names.length),
      },
    };
  }

  /** No file is open between passes. */
  release(): void {}

  [Symbol.dispose](): void {
    this.#file.contents.reader[Symbol.dispose]();
    this.sources[0][Symbol.dispose]();
  }
}
