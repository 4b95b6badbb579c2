// Makes the compressed pages of column chunks, on any thread.
import type { Pointer } from "../../../kernel/exports.ts";
import { sum } from "../../../text.ts";
import { batchesOf, type CellSource } from "../cells.ts";
import type { Allocation, Heap } from "../heap.ts";
import type { Value } from "../metadata/thrift_writer.ts";
import { roomToCompress } from "../page_codecs.ts";
import { type KernelSetup, PageKernel } from "../page_kernel.ts";
import { ChunkEncoder, type EncodedPage } from "./chunk_encoder.ts";
import type { ColumnPlan } from "./template.ts";
import { type Bundled, bundled } from "../../../threads/bundled.ts";

export interface ChunkJob {
  column: number;
  rows: number;
  /** Its cells, end to end. They are freed as they are read. */
  pieces: Allocation[];
}

export interface StoredPage extends Pick<EncodedPage, "type" | "encoding" | "entries"> {
  /** Before compression. */
  size: number;
  /** The receiver frees it. */
  stored: Allocation;
}

export interface EncodedChunk {
  pages: StoredPage[];
  statistics: Value;
}

const PAGE_ROWS: number = 2 ** 16;

function sourceOf({ rows, pieces }: ChunkJob, { leaf }: ColumnPlan, heap: Heap): CellSource {
  let next = 0;
  let offset = 0;
  const read = (to: Pointer, most: number): number => {
    const piece = pieces[next];
    if (!piece) return 0;
    const part = Math.min(most, piece.size - offset);
    heap.wasm.copyExactly(to, piece.start + offset, part);
    offset += part;
    if (offset === piece.size) {
      heap.adopt(pieces[next++])[Symbol.dispose]();
      offset = 0;
    }
    return part;
  };
  return { shape: leaf, rows, bytes: sum(pieces.map(({ size }) => size)), read };
}

function compress(
  page: EncodedPage,
  { codec, level }: ColumnPlan,
  { heap, runCodec }: PageKernel,
): StoredPage {
  const { type, encoding, entries, start, end } = page;
  const size = end - start;
  using _ = page.region;
  const packed = heap.region(roomToCompress(size));
  const length = runCodec({ codec, level, start, end, to: packed.start, room: packed.size });
  return { type, encoding, entries, size, stored: packed.release(length) };
}

/** `afterPage` lets the main thread see a signal. */
export async function encodeChunks(
  jobs: ChunkJob[],
  plans: ColumnPlan[],
  kernel: PageKernel,
  afterPage?: () => Promise<void>,
): Promise<EncodedChunk[]> {
  const chunks: EncodedChunk[] = [];
  for (const job of jobs) {
    const plan = plans[job.column];
    const source = sourceOf(job, plan, kernel.heap);
    const pages: StoredPage[] = [];
    const encoder = new ChunkEncoder(
      plan,
      source,
      (page) => pages.push(compress(page, plan, kernel)),
      kernel,
    );
    for (const cells of batchesOf(source, { rows: PAGE_ROWS, bytes: plan.pageBytes }, kernel)) {
      encoder.add(cells);
      await afterPage?.();
    }
    encoder.finish();
    chunks.push({ pages, statistics: encoder.statistics.toThrift() });
  }
  return chunks;
}

export default function create(
  setup: KernelSetup & { plans: ColumnPlan[] },
): (jobs: ChunkJob[]) => Promise<EncodedChunk[]> {
  const kernel = new PageKernel(setup);
  return (jobs) => encodeChunks(jobs, setup.plans, kernel);
}

export const WORKER: Bundled<typeof create> = /* @__PURE__ */ bundled(
  "formats/parquet/write/chunk_worker.ts",
  create,
);
