// The inputs as one sequence of rows under one header, which can be passed over again and again.
import type { Context, Progress } from "../../context.ts";
import { DataError, UsageError } from "../../errors.ts";
import { Checksum, DigestingChecksum } from "../../kernel/checksum.ts";
import { ContentOpener } from "../../sources/content_opener.ts";
import { inputChanged, type Source } from "../../sources/source.ts";
import { sum } from "../../text.ts";
import type { Block } from "../block.ts";
import type { Schema } from "../columns.ts";
import type { Copy, Copying, Dataset, DatasetOptions, InputFacts, InputStart, Preview } from "../dataset.ts";
import { type Dialect, type ReadOptions, recordLimit } from "../dialect.ts";
import { type Claim, claimsOf } from "../parts.ts";
import { startTextCopy } from "./copy.ts";
import type { Head, Known } from "./format.ts";
import { readHead } from "./head.ts";
import { InputPass, type OpenInput, type PassSettings } from "./pass/input_pass.ts";
import { IrregularRows } from "./irregular_rows.ts";
import type { PassBlock } from "./pass/pass_block.ts";
import { previewText } from "./preview.ts";
import { checkSameHeader, type NamedHead, reportIrregularRows, reportReading } from "./reading_notices.ts";
import { schemaOf } from "./schema.ts";

type NumberedInput = OpenInput & { index: number };

export class TextDataset implements Dataset {
  readonly sources: readonly Source[];
  readonly facts: (InputFacts | undefined)[];
  readonly starts: (InputStart | undefined)[] = [];
  fileName!: string;
  schema!: Schema;
  digest?: string;
  readonly #options: DatasetOptions;
  readonly #context: Context;
  readonly #opener: ContentOpener;
  /** The input that was opened to recognise the dialect, until the first pass takes it over. */
  #opened?: NumberedInput;
  #first!: NamedHead;
  #passes = 0;

  private constructor(sources: Source[], options: DatasetOptions, context: Context) {
    this.sources = sources;
    this.facts = sources.map(() => undefined);
    this.#options = options;
    this.#context = context;
    this.#opener = new ContentOpener(
      sources,
      (index) => this.#optionsFor(index),
      options.repeats ?? false,
      context,
    );
  }

  static async open(sources: Source[], options: DatasetOptions, context: Context): Promise<TextDataset> {
    const dataset = new TextDataset(sources, options, context);
    try {
      await dataset.#recognise();
    } catch (error) {
      dataset.#opened?.content.reader.close();
      dataset.#opener[Symbol.dispose]();
      throw error;
    }
    return dataset;
  }

  /** That of the first input that is not empty. */
  get head(): Head {
    return this.#first.head;
  }

  get dialect(): Dialect {
    return this.head.dialect;
  }

  get isEmpty(): boolean {
    return this.head.isEmpty;
  }

  get rows(): number {
    return sum(this.facts.map((facts) => facts?.rows ?? 0));
  }

  /** Whether the next input is to show the dialect and the header, as this one has not even a line end. */
  #givesWay({ head, source, index }: NumberedInput): boolean {
    const { recorded } = this.#options;
    if (index === this.sources.length - 1) return false;
    // A pass opens it again, which a pipe does not allow.
    const mayGiveWay = source.size !== undefined && (!recorded || recorded.dialect.laterHeader === true);
    return head.isEmpty || (head.isBareHeader && mayGiveWay);
  }

  async #recognise(): Promise<void> {
    const { recorded, adjust, entry } = this.#options;
    let first: NumberedInput | undefined;
    for (let index = 0; !this.#opened; index++) {
      const input = await this.#open(index, { dialect: recorded?.dialect });
      if (!input.head.isEmpty) first ??= input;
      if (this.#givesWay(input)) input.content.reader.close();
      else this.#opened = input;
    }
    const { head, content, index } = this.#opened;
    if (entry !== undefined && !content.entry) {
      throw new UsageError(
        `--entry names a file in a zip archive, but ${this.sources[index].name} is not one`,
      );
    }
    head.dialect = { ...head.dialect, ...adjust };
    if (first && first.head.opening.join() !== head.opening.join()) head.dialect.laterHeader = true;
    this.fileName = (first?.content ?? content).fileName;
    this.schema = schemaOf(head);
    this.#first = { name: this.sources[index].name, head };
  }

  #optionsFor(index: number): ReadOptions {
    const { recorded } = this.#options;
    // A later pass starts where the first did.
    if (!recorded) return { ...this.#options, skip: this.starts[index]?.skippedLines ?? this.#options.skip };
    const { skippedLines = 0, entry, convertedFrom = "utf-8" } = recorded.inputs[index] ?? {};
    const { format, quote, escape, lineEnd } = recorded.dialect;
    const { maxRecord } = this.#options;
    return { format, quote, escape, lineEnd, maxRecord, entry, skip: skippedLines, encoding: convertedFrom };
  }

  async #open(index: number, known: Known): Promise<NumberedInput> {
    const source = this.sources[index];
    const options = this.#optionsFor(index);
    const content = await this.#opener.open(index);
    try {
      const head = await readHead(content, source.name, options, known);
      const { compression, entry, utf16: convertedFrom } = content;
      this.starts[index] = { compression, entry, convertedFrom, skippedLines: head.skippedLines };
      return { index, source, content, head };
    } catch (error) {
      content.reader.close();
      throw error;
    }
  }

  async *blocks(
    phase: Progress["phase"],
    amend: (progress: Progress) => Progress = (progress) => progress,
  ): AsyncGenerator<PassBlock> {
    const { part, recorded } = this.#options;
    const sizes = this.sources.map((source) => source.size ?? NaN);
    const claims: (Claim | undefined)[] = part ? claimsOf(sizes, part) : sizes.map(() => ({ whole: true }));
    const totalBytes = sum(sizes) / (part?.count ?? 1) || undefined;
    const irregular = recorded || this.#passes ? undefined : new IrregularRows(this.#options);
    const maxRecord = recordLimit(this.#options);
    let rows = 0;
    let bytesBefore = 0;
    for (const [index, claim] of claims.entries()) {
      if (!claim) continue;
      const input = await this.#take(index, (next) => claims[next]?.whole ?? false);
      const head = { ...input.head, width: this.head.width };
      const checksum = this.#options.digests ? new DigestingChecksum() : new Checksum();
      const settings = { claim, firstRow: rows, maxRecord, checksum, totalBytes, irregular };
      using pass = new InputPass({ ...input, head }, settings, this.#context);
      if (!claim.whole && !pass.isDivisible) continue;
      if (head.header.length) checkSameHeader({ name: input.source.name, head }, this.#first);
      for await (const block of this.#unchangedBlocks(index, pass, settings)) {
        yield block;
        rows += block.rows;
        this.#context.progress(() => amend({ phase, bytes: bytesBefore + pass.bytesRead, totalBytes, rows }));
      }
      bytesBefore += pass.bytesRead;
    }
    if (irregular) this.#report(irregular);
    this.#passes++;
  }

  /** Opens an input for a pass, and starts to decode those after it that `isWanted` picks. */
  async #take(index: number, isWanted: (index: number) => boolean): Promise<NumberedInput> {
    let input = this.#opened;
    if (input?.index === index) this.#opened = undefined;
    else input = await this.#open(index, this.head);
    if (input.content.compression.length) this.#opener.openAfter(index, isWanted);
    return input;
  }

  /** A checksum comes after its data, so damage can first show as a line that makes no sense. */
  #orDamage(error: unknown, index: number): unknown {
    const [codec] = this.starts[index]!.compression;
    const { name } = this.sources[index];
    if (!codec || !(error instanceof DataError) || !error.message.startsWith(`${name}, line `)) return error;
    const hint = [error.hint, `if the line looks garbled, the ${codec} data may be damaged`].filter(Boolean);
    return new DataError(error.message, hint.join("; "), error);
  }

  /** The blocks of a pass over one input, which fails if that is not what an earlier pass found. */
  async *#unchangedBlocks(index: number, pass: InputPass, settings: PassSettings): AsyncGenerator<PassBlock> {
    const source = this.sources[index];
    const before = this.facts[index];
    const { firstRow, checksum, claim } = settings;
    try {
      for await (const block of pass.blocks()) {
        if (before && pass.position.row - firstRow > before.rows) throw inputChanged(source.name);
        yield block;
      }
    } catch (error) {
      // A file that is being rewritten causes all sorts of errors; that is the one to report.
      if (error instanceof DataError) source.checkUnchanged();
      throw this.#orDamage(error, index);
    }
    source.checkUnchanged();
    const { bytes, hex: crc32 } = checksum;
    const { row, emptyRows } = pass.position;
    const rows = row - firstRow;
    if (before && (before.bytes !== bytes || before.crc32 !== crc32 || before.rows !== rows)) {
      throw inputChanged(source.name);
    }
    if (checksum instanceof DigestingChecksum) this.digest = String(checksum.digest);
    const range: InputFacts["range"] = claim.range && pass.isDivisible
      ? [pass.from, pass.from + bytes]
      : undefined;
    this.facts[index] = { ...this.starts[index]!, bytes, crc32, rows, emptyRows, range };
  }

  #report(irregular: IrregularRows): void {
    const read = this.facts.flatMap((facts, i) => facts ? [{ ...facts, name: this.sources[i].name }] : []);
    reportReading(this.head, read, this.#context);
    reportIrregularRows(irregular.counters, this.head.width, this.#context);
  }

  startCopy(copying: Copying, amend: (progress: Progress) => Progress): Copy {
    if (this.head.countedRows && !copying.digests) {
      this.#context.notify(
        "note",
        `unlike ${this.sources[0].name}, the outputs do not start with a count of their rows`,
        "add one if the program that reads them expects it",
      );
    }
    return startTextCopy(copying, this.head.opening, amend, this.#context);
  }

  preview(see?: (block: Block) => void): Promise<Preview> {
    return previewText(this.blocks("checking"), this.head, this.starts[0]?.convertedFrom, see);
  }

  release(): void {
    if (this.#opened && this.sources[this.#opened.index].size === undefined) return;
    this.#opened?.content.reader.close();
    this.#opened = undefined;
  }

  [Symbol.dispose](): void {
    this.#opened?.content.reader.close();
    this.#opener[Symbol.dispose]();
    for (const source of this.sources) source[Symbol.dispose]();
  }
}
