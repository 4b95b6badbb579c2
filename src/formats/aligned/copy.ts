// Copies aligned rows: each input is copied as if it were alone, and all get the same lots. A shuffle goes by the
// numbers of the rows and a chunk by their count, so the files stay aligned.
import type { Progress } from "../../context.ts";
import { UsageError } from "../../errors.ts";
import type { Block } from "../block.ts";
import type { Copy, Copying, Dataset, FileRecord } from "../dataset.ts";
import type { AlignedBlock } from "./block.ts";

/** Gives blocks one at a time to a copy, which asks for them. */
class Feed {
  readonly #files: Promise<FileRecord[][]>;
  #given = Promise.withResolvers<Block | undefined>();
  #used = Promise.withResolvers<void>();
  #failure?: { error: unknown };

  constructor(copy: Copy) {
    this.#files = copy.write(this.#blocks());
    this.#files.catch((error) => {
      this.#failure ??= { error };
      this.#used.resolve();
    });
  }

  async *#blocks(): AsyncGenerator<Block> {
    for (let block = await this.#given.promise; block; block = await this.#given.promise) {
      this.#given = Promise.withResolvers();
      yield block;
      this.#used.resolve();
    }
    if (this.#failure) throw this.#failure.error;
  }

  /** Returns once the copy has no more use for the block. */
  async give(block: Block): Promise<void> {
    this.#used = Promise.withResolvers();
    this.#given.resolve(block);
    if (!this.#failure) await this.#used.promise;
    if (this.#failure) throw this.#failure.error;
  }

  finish(): Promise<FileRecord[][]> {
    this.#given.resolve(undefined);
    return this.#files;
  }

  /** Makes the copy fail, so that it lets go of what it holds. */
  abort(error: unknown): Promise<unknown> {
    this.#failure ??= { error };
    return this.finish();
  }
}

async function writeAll(copies: Copy[], blocks: AsyncIterable<AlignedBlock>): Promise<FileRecord[][][]> {
  const feeds = copies.map((copy) => new Feed(copy));
  try {
    for await (const { slices, rows, lots } of blocks) {
      for (const [input, { block, from }] of slices.entries()) {
        block.lots.set(lots.subarray(0, rows), from);
        if (from + rows === block.rows) await feeds[input].give(block);
      }
    }
    const files: FileRecord[][][] = [];
    for (const feed of feeds) files.push(await feed.finish());
    return files;
  } catch (error) {
    await Promise.allSettled(feeds.map((feed) => feed.abort(error)));
    throw error;
  }
}

/** A split's files are listed chunk by chunk, and those of one chunk in the order of the inputs. */
export function startAlignedCopy(
  inputs: readonly Dataset[],
  copying: Copying,
  amend: (progress: Progress) => Progress,
): Copy {
  if (copying.limits.bytes !== Infinity) {
    throw new UsageError(
      "--chunk-bytes cannot go with --aligned: it would cut each input at other rows",
      "pass --chunk-size, which counts rows",
    );
  }
  const copies = inputs.map((dataset, input) => {
    const pathOf: Copying["pathOf"] = (split, chunk, partition) =>
      copying.pathOf(split, chunk, partition, input);
    return dataset.startCopy({ ...copying, pathOf }, amend);
  });
  return {
    get rows(): readonly number[] {
      return copies.at(-1)!.rows;
    },
    async write(blocks: AsyncIterable<Block>): Promise<FileRecord[][]> {
      const byInput = await writeAll(copies, blocks as AsyncIterable<AlignedBlock>);
      return byInput[0].map((chunks, split) =>
        chunks.flatMap((_, chunk) => byInput.map((files) => files[split][chunk]))
      );
    },
    async [Symbol.asyncDispose](): Promise<void> {
      for (const copy of copies) await copy[Symbol.asyncDispose]();
    },
  };
}
