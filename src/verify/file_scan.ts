// Reads the files that a manifest lists. The first whole reading of each is compared with its record.
import type { Context, Progress } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import { DataError, TtvError } from "../errors.ts";
import type { Block } from "../formats/block.ts";
import type { Schema } from "../formats/columns.ts";
import type { Dataset, FileRecord, InputFacts } from "../formats/dataset.ts";
import { recordLimit } from "../formats/dialect.ts";
import { openDataset } from "../formats/list.ts";
import { chunksOf, filesOf, type Manifest } from "../manifest/manifest.ts";
import { outerCodec } from "../manifest/writing.ts";
import { formatCount, plural } from "../text.ts";
import { overFiles } from "../formats/progress.ts";

/** How a file that has been read differs from its record. */
export function differencesIn(
  path: string,
  file: FileRecord,
  found: InputFacts,
  codec: string = "",
): string[] {
  const { rows, bytes, crc32, compression } = found;
  const differences = [
    rows !== file.rows && `${plural(rows, "row")} instead of ${formatCount(file.rows)}`,
    bytes !== file.bytes && `${plural(bytes, "byte")} instead of ${formatCount(file.bytes)}`,
    crc32 !== file.crc32 && `CRC-32 ${crc32} instead of ${file.crc32}`,
    compression.join() !== codec && "other compression",
  ].filter(Boolean);
  return differences.length ? [`${path} has changed: it has ${differences.join(", ")}`] : [];
}

export class FileScan {
  /** By path in the manifest. */
  readonly digests: Map<string, string> = new Map();
  /** By path, for each file that has been read to its end or has failed. */
  readonly #problems = new Map<string, string[]>();
  readonly #manifest: Manifest;
  readonly #dir: string;
  readonly #context: Context;
  readonly #progress: Map<string, (progress: Progress) => Progress>;

  constructor(manifest: Manifest, dir: string, context: Context) {
    this.#manifest = manifest;
    this.#dir = dir;
    this.#context = context;
    const paths = filesOf(manifest).map(({ path }) => path);
    const next = overFiles(paths.map((path) => statOf(join(dir, path))?.size ?? 0));
    this.#progress = new Map(paths.map((path) => [path, next()]));
  }

  /** One file, or the aligned files of one chunk. */
  #open(files: FileRecord[], split: number): Promise<Dataset> {
    const paths = files.map(({ path }) => join(this.#dir, path));
    const { dialect, aligned, options, splits } = this.#manifest;
    const missing = paths.find((path) => !statOf(path)?.isFile);
    if (missing) throw new DataError(`${missing} is missing`);
    const own = aligned?.[splits[split].files.indexOf(files[0]) % aligned.length].dialect ?? dialect;
    return openDataset(paths, {
      recorded: { dialect: own, inputs: [], aligned: files.length > 1 ? aligned : undefined },
      // A last row may have grown by its line end, and by the empty line that closes a paragraph.
      maxRecord: recordLimit(options) + 4,
      digests: true,
      root: join(this.#dir, splits[split].name),
    }, this.#context);
  }

  /** A file that cannot be read is a finding, and yields what it can. */
  async *#read(file: FileRecord, split: number): AsyncGenerator<Block> {
    try {
      using dataset = await this.#open([file], split);
      yield* dataset.blocks("checking", this.#progress.get(file.path));
      this.digests.set(file.path, dataset.digest!);
      const codec = outerCodec(this.#manifest.dialect.format, this.#manifest.options);
      this.#problems.set(
        file.path,
        differencesIn(join(this.#dir, file.path), file, dataset.facts[0]!, codec),
      );
    } catch (error) {
      if (!(error instanceof TtvError)) throw error;
      this.#problems.set(file.path, [error.message]);
    }
  }

  /** `problems` reads each of them once more, by itself. */
  async *#readAligned(files: FileRecord[], split: number): AsyncGenerator<Block> {
    using dataset = await this.#open(files, split);
    for await (const block of dataset.blocks("checking")) yield block;
  }

  /** The columns of the first file that has rows. */
  async schema(): Promise<Schema> {
    const { splits } = this.#manifest;
    const split = Math.max(0, splits.findIndex(({ rows }) => rows));
    const chunks = chunksOf(this.#manifest, splits[split]);
    const dataset = await this.#open(chunks.find(([{ rows }]) => rows) ?? chunks[0], split);
    dataset[Symbol.dispose]();
    // An empty file without a header cannot tell how many columns there are.
    return dataset.isEmpty ? { ...dataset.schema, width: Infinity } : dataset.schema;
  }

  async *pass(splits: number[]): AsyncGenerator<{ block: Block; split: number }> {
    for (const split of splits) {
      for (const files of chunksOf(this.#manifest, this.#manifest.splits[split])) {
        const blocks = files.length > 1 ? this.#readAligned(files, split) : this.#read(files[0], split);
        for await (const block of blocks) yield { block, split };
      }
    }
  }

  /** Reads the files that no pass has, and returns what is wrong with any. */
  async problems(): Promise<string[]> {
    for (const [split, { files }] of this.#manifest.splits.entries()) {
      for (const file of files.filter(({ path }) => !this.#problems.has(path))) {
        await Array.fromAsync(this.#read(file, split), () => undefined);
      }
    }
    return filesOf(this.#manifest).flatMap(({ path }) => this.#problems.get(path)!);
  }
}
