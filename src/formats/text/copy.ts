// Copies records, as bytes, to the files of their splits.
import type { Context, Progress } from "../../context.ts";
import { Digest } from "../../kernel/checksum.ts";
import { type Block, collect } from "../block.ts";
import { type Copy, type Copying, type FileRecord, LEFT_OUT } from "../dataset.ts";
import type { Sink, Sinks } from "../sink.ts";
import { type Rows, type Step, stepOf } from "../step.ts";
import { ChunkWriter } from "./write/chunks.ts";
import { draftOf, type Routed, type Routing, WORKER } from "./write/route_worker.ts";

/** Sinks that keep only a digest of each file. */
export function digestingSinks(digests: Map<string, string>): Sinks {
  return {
    open(path: string): Sink {
      const digest = new Digest();
      return { write: (bytes) => digest.add(bytes), close: () => void digests.set(path, String(digest)) };
    },
  };
}

/** One for each layer. */
function routeSteps(copying: Copying, opening: number, target: Routing["target"]): Step<Rows, Routed>[] {
  const { splits, layers, limits } = copying;
  const lastChunks = new Float64Array(new SharedArrayBuffer(3 * 8 * splits));
  return layers.map((layer) => {
    const isDirect = layer.every((split, lot) => split === (lot < splits ? lot : LEFT_OUT));
    return stepOf(WORKER, {
      splits,
      layer: isDirect ? undefined : layer,
      limits,
      opening,
      lastChunks,
      target,
    });
  });
}

/** Every file opens with `opening`. */
export function startTextCopy(
  copying: Copying,
  opening: Uint8Array,
  amend: (progress: Progress) => Progress,
  context: Context,
): Copy {
  const { splits, sortKeys, digests } = copying;
  const sinks = digests ? digestingSinks(digests) : copying.sinks;
  const prefix = sinks.newDraftPrefix?.();
  const target = prefix ? { prefix } : sinks.discards ? "nowhere" : "back";
  const steps = routeSteps(copying, opening.length, target);
  const writers = Array.from({ length: splits }, (_, split) =>
    new ChunkWriter(opening, (chunk) => {
      const path = copying.pathOf(split, chunk);
      return { path, sink: sinks.open(path, prefix && draftOf(prefix, split, chunk)) };
    }));
  // A thread would have to hand back a copy of the block for each layer.
  const staysHere = target === "back" && steps.length > 1;

  async function keep({ pieces, bytes }: Routed): Promise<void> {
    for (const piece of pieces) writers[piece.split].add(piece, bytes);
    await sinks.settle?.(false);
  }

  return {
    get rows(): number[] {
      return writers.map(({ rows }) => rows);
    },
    async write(blocks: AsyncIterable<Block>): Promise<FileRecord[][]> {
      if (sortKeys) {
        const { routeShuffled } = await import("./write/shuffle.ts");
        const shuffle = { sortKeys, routeSteps: steps, amend };
        for await (const routed of routeShuffled(blocks, shuffle, context)) await keep(routed);
      } else {
        for await (const block of blocks) {
          for (const step of steps) await keep(staysHere ? step.run(block) : collect(block, step));
        }
      }
      for (const writer of writers) writer.closeChunk();
      await sinks.settle?.(true);
      return writers.map(({ files }) => files);
    },
    [Symbol.asyncDispose]: () => Promise.resolve(),
  };
}
