// Copies records, as bytes, to the files of their splits.
import type { Context, Progress } from "../../context.ts";
import { Digest } from "../../kernel/checksum.ts";
import type { Block } from "../block.ts";
import type { Copy, Copying, FileRecord } from "../dataset.ts";
import type { Sink, Sinks } from "../sink.ts";
import { ChunkWriter } from "./chunks.ts";
import { Router } from "./router.ts";
import { shuffled } from "./shuffle.ts";

/** Sinks that keep only a digest of each file. */
export function digestingSinks(digests: Map<string, string>): Sinks {
  return {
    open(path: string): Sink {
      const digest = new Digest();
      return { write: (bytes) => digest.add(bytes), close: () => void digests.set(path, String(digest)) };
    },
  };
}

/** Every file opens with `opening`. */
export function startTextCopy(
  copying: Copying,
  opening: Uint8Array,
  amend: (progress: Progress) => Progress,
  context: Context,
): Copy {
  const { splits, layers, limits, sortKeys, digests } = copying;
  const sinks = digests ? digestingSinks(digests) : copying.sinks;
  const writers = Array.from(
    { length: splits },
    (_, split) => new ChunkWriter(sinks, opening, limits, (chunk) => copying.pathOf(split, chunk)),
  );
  const router = new Router(layers, writers, sinks);
  return {
    get rows(): number[] {
      return writers.map(({ rows }) => rows);
    },
    async write(blocks: AsyncIterable<Block>): Promise<FileRecord[][]> {
      for await (const rows of sortKeys ? shuffled(blocks, sortKeys, context, amend) : blocks) {
        await router.write(rows);
      }
      await router.finish();
      return writers.map(({ files }) => files);
    },
    [Symbol.asyncDispose]: () => router[Symbol.asyncDispose](),
  };
}
