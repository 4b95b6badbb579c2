// JSON arrays as one sequence of rows. An element's start cannot be told in mid-file, so each is read from its top.
import type { Context, Progress } from "../../context.ts";
import { DataError, UsageError } from "../../errors.ts";
import { Checksum, DigestingChecksum } from "../../kernel/checksum.ts";
import { type Content, openContent } from "../../sources/content.ts";
import { inputChanged, type Source } from "../../sources/source.ts";
import { quoted, shorten, sum } from "../../text.ts";
import type { Block } from "../block.ts";
import type { Schema } from "../columns.ts";
import type { Copy, Copying, Dataset, DatasetOptions, InputFacts, InputStart, Preview } from "../dataset.ts";
import type { Dialect, ReadOptions } from "../dialect.ts";
import { claimsOf } from "../parts.ts";
import { schemaOfRecords } from "../text/kinds/json_lines.ts";
import { type Brackets, startArrayCopy } from "./copy.ts";
import { BYTE_ORDER_MARK, type JsonDocument } from "./document.ts";
import { AS_JSON_LINES, elementsAt } from "./elements.ts";
import { arraysIn, enterDocument, moveToArray, noOneArray } from "./open_array.ts";

const ROWS_SHOWN = 5;

export class JsonDataset implements Dataset {
  readonly sources: readonly Source[];
  readonly facts: (InputFacts | undefined)[];
  readonly starts: (InputStart | undefined)[] = [];
  readonly dialect: Dialect = { ...AS_JSON_LINES, format: "json" };
  fileName!: string;
  schema!: Schema;
  isEmpty = true;
  digest?: string;
  readonly #options: DatasetOptions;
  readonly #context: Context;
  #brackets!: Brackets;
  /** By source: those that were opened to learn the columns, until a pass takes them over. */
  readonly #opened = new Map<number, JsonDocument>();

  private constructor(sources: Source[], options: DatasetOptions, context: Context) {
    this.sources = sources;
    this.facts = sources.map(() => undefined);
    this.#options = options;
    this.#context = context;
  }

  /** `begun` has the content of a source that is open already, and unread. */
  static async open(
    sources: Source[],
    options: DatasetOptions,
    context: Context,
    begun?: { name: string; content: Content },
  ): Promise<JsonDataset> {
    const dataset = new JsonDataset(sources, options, context);
    try {
      if (options.header || options.skip) {
        throw new UsageError(
          `a JSON array has no lines above its rows, so ${
            options.header ? "--header" : "--skip"
          } does not apply`,
        );
      }
      for (let index = 0; index < sources.length && dataset.isEmpty; index++) {
        await dataset.#learnFrom(index, begun?.name === sources[index].name ? begun.content : undefined);
      }
    } catch (error) {
      begun?.content.reader.close();
      dataset.#closeOpened();
      throw error;
    }
    return dataset;
  }

  get rows(): number {
    return sum(this.facts.map((facts) => facts?.rows ?? 0));
  }

  async #learnFrom(index: number, content: Content | undefined): Promise<void> {
    const source = this.sources[index];
    const document = await this.#open(index, content);
    this.#opened.set(index, document);
    const { array, entry } = this.starts[index]!;
    const { records, indent, isEmpty } = await document.firstElements();
    const newline = indent.includes("\r\n") ? "\r\n" : "\n";
    this.isEmpty = isEmpty;
    this.schema = schemaOfRecords(records);
    this.#brackets = {
      opening: document.hasMark ? `${BYTE_ORDER_MARK}[` : "[",
      closing: `${indent.includes("\n") ? newline : ""}]${newline}`,
    };
    if (array === undefined || this.#wantedArray(index, entry) !== undefined) return;
    // A pipe shows its other arrays only at the end of the pass.
    const arrays = source.size === undefined ? [array] : await arraysIn(source, this.#options, this.#context);
    if (arrays.length > 1) throw noOneArray(source.name, arrays);
    this.#context.notify(
      "note",
      `${source.name}: the rows are the array ${quoted(array)}; nothing around it is copied`,
    );
  }

  /** In a zip archive, --entry names the file. */
  #wantedArray(index: number, zipEntry: string | undefined): string | undefined {
    const { recorded, entry } = this.#options;
    return recorded ? recorded.inputs[index]?.array : zipEntry === undefined ? entry : undefined;
  }

  #contentOptions(index: number): ReadOptions {
    const { recorded } = this.#options;
    if (!recorded) return this.#options;
    const { entry, convertedFrom = "utf-8" } = recorded.inputs[index] ?? {};
    return { entry, encoding: convertedFrom };
  }

  /** Returns the document at the start of its array of rows. */
  async #open(index: number, begun?: Content): Promise<JsonDocument> {
    const source = this.sources[index];
    const content = begun ?? await openContent(source, this.#contentOptions(index), this.#context);
    try {
      const { compression, entry, utf16: convertedFrom } = content;
      const checksum = this.#options.digests ? new DigestingChecksum() : new Checksum();
      const document = await enterDocument(source.name, content, this.#options, this.#context, checksum);
      const wanted = this.#wantedArray(index, entry);
      if (wanted !== undefined && !document.isObject) {
        throw new UsageError(
          `--entry names an array in a JSON object, but ${source.name} is an array itself`,
        );
      }
      const array = document.isObject ? await moveToArray(document, wanted) : undefined;
      this.fileName ??= content.fileName;
      this.starts[index] = { compression, entry, array, convertedFrom, skippedLines: 0 };
      return document;
    } catch (error) {
      content.reader.close();
      throw error;
    }
  }

  /** Takes what follows the array, and fails if the input is not what an earlier pass found. */
  async #finish(index: number, document: JsonDocument, rows: number): Promise<void> {
    const source = this.sources[index];
    const start = this.starts[index]!;
    const later = await document.finish();
    const isChosen = this.#wantedArray(index, start.entry) !== undefined && !later.includes(start.array!);
    if (later.length && !isChosen) throw noOneArray(source.name, [start.array!, ...later]);
    source.checkUnchanged();
    const { checksum } = document;
    const before = this.facts[index];
    if (before && (before.bytes !== checksum.bytes || before.crc32 !== checksum.hex)) {
      throw inputChanged(source.name);
    }
    if (checksum instanceof DigestingChecksum) this.digest = String(checksum.digest);
    this.facts[index] = { ...start, bytes: checksum.bytes, crc32: checksum.hex, rows, emptyRows: 0 };
  }

  async *#blocksOf(index: number, firstRow: number): AsyncGenerator<Block> {
    const source = this.sources[index];
    const document = this.#opened.get(index) ?? await this.#open(index);
    this.#opened.delete(index);
    let rows = 0;
    try {
      for await (const block of elementsAt(document, firstRow, this.#context)) {
        rows += block.rows;
        if (rows > (this.facts[index]?.rows ?? Infinity)) throw inputChanged(source.name);
        yield block;
      }
      await this.#finish(index, document, rows);
    } catch (error) {
      // A file that is being rewritten causes all sorts of errors; that is the one to report.
      if (error instanceof DataError) source.checkUnchanged();
      throw error;
    } finally {
      document.reader.close();
    }
  }

  async *blocks(
    phase: Progress["phase"],
    amend: (progress: Progress) => Progress = (progress) => progress,
  ): AsyncGenerator<Block> {
    const { part } = this.#options;
    const sizes = this.sources.map(({ size }) => size ?? NaN);
    const claims = part && claimsOf(sizes, part);
    const ours = [...sizes.keys()].filter((index) => !claims || claims[index]?.whole);
    const totalBytes = sum(ours.map((index) => sizes[index])) || undefined;
    let rows = 0;
    let bytesBefore = 0;
    for (const index of ours) {
      const source = this.sources[index];
      for await (const block of this.#blocksOf(index, rows)) {
        yield block;
        rows += block.rows;
        this.#context.progress(() =>
          amend({ phase, bytes: bytesBefore + source.position, totalBytes, rows })
        );
      }
      bytesBefore += source.position;
    }
  }

  startCopy(copying: Copying, amend: (progress: Progress) => Progress): Copy {
    return startArrayCopy(copying, this.#brackets, amend, this.#context);
  }

  async preview(see?: (block: Block) => void): Promise<Preview> {
    const firstRows: string[][] = [];
    for await (const block of this.blocks("checking")) {
      for (let row = 0; row < block.rows && firstRows.length < ROWS_SHOWN; row++) {
        firstRows.push([shorten(block.text(row), 200)]);
      }
      see?.(block);
    }
    const { opening, closing } = this.#brackets;
    const { convertedFrom = "utf-8", array } = this.starts[0]!;
    return {
      encoding: convertedFrom,
      byteOrderMark: opening.length > 1,
      lineEnds: closing.endsWith("\r\n") ? "CRLF" : "LF",
      columns: this.schema.names,
      firstRows,
      details: array === undefined ? undefined : { array },
    };
  }

  #closeOpened(keeps: (source: Source) => boolean = () => false): void {
    for (const [index, document] of this.#opened) {
      if (keeps(this.sources[index])) continue;
      document.reader.close();
      this.#opened.delete(index);
    }
  }

  release(): void {
    this.#closeOpened(({ size }) => size === undefined);
  }

  [Symbol.dispose](): void {
    this.#closeOpened();
    for (const source of this.sources) source[Symbol.dispose]();
  }
}
