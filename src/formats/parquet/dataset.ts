// Parquet files as one sequence of rows, which can be passed over again and again.
import type { Context, Progress } from "../../context.ts";
import { splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { inputChanged, type Source } from "../../sources/source.ts";
import { quoted, sum } from "../../text.ts";
import type { Block } from "../block.ts";
import type { Schema } from "../columns.ts";
import type { Copy, Copying, Dataset, DatasetOptions, InputFacts, InputStart, Preview } from "../dataset.ts";
import { binaryDialect, type Dialect, refuseTextOptions } from "../dialect.ts";
import { type Claim, claimsOf } from "../parts.ts";
import type { ParquetBlock } from "./block.ts";
import { TableColumns } from "./columns.ts";
import { claimedGroups, openInput, type Overview, surveyFooters } from "./inputs.ts";
import { startDigest } from "./keys/digest.ts";
import { type Partition, partitionsOf } from "./partition.ts";
import { Pass, RangeChecksum } from "./pass.ts";
import { previewParquet } from "./preview.ts";
import { segmentsOf } from "./read/segment.ts";
import { Workspace } from "./workspace.ts";
import { ParquetCopy } from "./write/copy.ts";

/** What opening the inputs found. */
interface Opened extends Overview {
  partitions: Partition[];
  claims: (Claim | undefined)[];
}

export class ParquetDataset implements Dataset {
  readonly sources: readonly Source[];
  readonly starts: InputStart[];
  readonly facts: (InputFacts | undefined)[];
  readonly fileName: string;
  readonly dialect: Dialect = binaryDialect("parquet");
  readonly schema: Schema;
  /** There is always a schema. */
  readonly isEmpty = false;
  readonly splitsWithoutRows = true;
  digest?: string;
  readonly #opened: Opened;
  readonly #columns: TableColumns;
  readonly #wantsDigest: boolean;
  readonly #workspace: Workspace;

  private constructor(sources: Source[], opened: Opened, wantsDigest: boolean, workspace: Workspace) {
    const { table, partitions } = opened;
    this.sources = sources;
    this.facts = sources.map(() => undefined);
    this.starts = partitions.map(({ path }) => ({
      compression: [],
      skippedLines: 0,
      partition: path || undefined,
    }));
    this.fileName = splitPath(sources[0].name).name;
    this.#opened = opened;
    this.#columns = new TableColumns(table, [...partitions[0].values.keys()]);
    this.schema = this.#columns.schema;
    this.#wantsDigest = wantsDigest;
    this.#workspace = workspace;
  }

  static async open(sources: Source[], options: DatasetOptions, context: Context): Promise<ParquetDataset> {
    const { part, recorded, digests = false } = options;
    if (!recorded) refuseTextOptions(options, `${sources[0].name} is Parquet`);
    const claims = part
      ? claimsOf(sources.map(({ size }) => size!), part)
      : sources.map(() => ({ whole: true }));
    const overview = await surveyFooters(sources, recorded !== undefined, context);
    const opened = { ...overview, partitions: partitionsOf(sources, options), claims };
    const workspace = Workspace.of(context);
    workspace.expect(overview.bytes / (part?.count ?? 1));
    return new ParquetDataset(sources, opened, digests, workspace);
  }

  get rows(): number {
    return sum(this.facts.map((facts) => facts?.rows ?? 0));
  }

  async *blocks(
    phase: Progress["phase"],
    amend: (progress: Progress) => Progress = (progress) => progress,
  ): AsyncGenerator<ParquetBlock> {
    const { table, claims } = this.#opened;
    const sizes = claims.map((claim, index) => {
      if (!claim) return 0;
      return claim.range ? claim.range[1] - claim.range[0] : this.sources[index].size ?? NaN;
    });
    const totalBytes = sum(sizes) || undefined;
    const digest = this.#wantsDigest ? startDigest(table.schema.leaves) : undefined;
    using pass = new Pass(this.#columns, this.#workspace, digest);
    let bytesBefore = 0;
    for (const [index, claim] of claims.entries()) {
      if (!claim) continue;
      const report = (bytes: number): void =>
        this.#workspace.context.progress(() =>
          amend({ phase, bytes: bytesBefore + bytes, totalBytes, rows: pass.rows })
        );
      try {
        yield* this.#read(index, pass, phase !== "surveying", report);
      } catch (error) {
        // A file that is being rewritten causes all sorts of errors; that is the one to report.
        if (error instanceof DataError) this.sources[index].checkUnchanged();
        throw error;
      }
      bytesBefore += this.facts[index]!.bytes;
    }
    this.digest = digest && String(digest);
  }

  /** A survey reads only the key columns, so it has no checksum. */
  async *#read(
    index: number,
    pass: Pass,
    isWhole: boolean,
    report: (bytes: number) => void,
  ): AsyncGenerator<ParquetBlock> {
    const { table, partitions, claims } = this.#opened;
    const workspace = this.#workspace;
    const source = this.sources[index];
    source.checkUnchanged();
    using input = await openInput(source);
    const { file, footer } = input;
    const groups = claimedGroups(footer, claims[index]!);
    const { range } = claims[index]!;
    const [start, end] = range ?? [0, file.size];
    const rows = sum(groups.map((group) => group.rows));
    const earlier = this.facts[index];
    if (earlier && earlier.rows !== rows) throw inputChanged(source.name);

    const stored = isWhole ? new RangeChecksum(file, [start, end], workspace) : undefined;
    const rowsBefore = pass.rows;
    for (const segment of segmentsOf(groups, input, table.schema, workspace)) {
      for await (const block of pass.blocksOf(segment, index, partitions[index])) {
        yield block;
        const bytes = Math.round((end - start) * (pass.rows - rowsBefore) / rows);
        report(bytes);
        await stored?.advanceTo(start + bytes);
      }
    }
    await stored?.advanceTo(end);
    source.checkUnchanged();
    const crc32 = stored?.checksum.hex ?? earlier?.crc32 ?? "";
    if (earlier?.crc32 && earlier.crc32 !== crc32) throw inputChanged(source.name);
    this.facts[index] = { ...this.starts[index], bytes: end - start, crc32, rows, emptyRows: 0, range };
  }

  startCopy(copying: Copying, amend: (progress: Progress) => Progress): Copy {
    const { table, partitions, namedIndex } = this.#opened;
    if (namedIndex && !copying.digests) {
      this.#workspace.context.notify(
        "warning",
        `the splits will lack the index ${
          quoted(namedIndex.name)
        }, which ${namedIndex.input} has only as a range`,
        "to keep it, write the file again with to_parquet(path, index=True), which makes it a column",
      );
    }
    const inputs = { sources: this.sources, partitions, table, columns: this.#columns.stored };
    return new ParquetCopy(copying, inputs, amend, this.#workspace);
  }

  preview(see?: (block: Block) => void): Promise<Preview> {
    return previewParquet(this.blocks("checking"), this.#columns, this.#opened.partitions, see);
  }

  /** No file is open between passes. */
  release(): void {}

  [Symbol.dispose](): void {
    for (const source of this.sources) source[Symbol.dispose]();
    this.#workspace[Symbol.dispose]();
  }
}
