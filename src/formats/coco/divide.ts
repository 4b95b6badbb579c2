// Divides one COCO file. Each split gets the elements of its own images and their annotations, and every other byte.
import type { Context, Progress } from "../../context.ts";
import { Checksum } from "../../kernel/checksum.ts";
import { inputChanged } from "../../sources/source.ts";
import type { Copying } from "../dataset.ts";
import type { ElementBlock } from "../json/elements.ts";
import type { Sink, Sinks } from "../sink.ts";
import type { CocoRows } from "./contents.ts";

/** The splits that a row goes to. There are none for row -1. */
export type SplitsOf = (row: number) => readonly number[];

const NO_SPLITS: readonly number[] = [];
const OPEN_ARRAY: Uint8Array = new TextEncoder().encode("[");
const ALL_BUFFERS: number = 2 ** 23;

/** `lots` are by row. */
export function splitsOfRows(
  lots: Uint16Array,
  { splits, layers }: Pick<Copying, "splits" | "layers">,
): SplitsOf {
  const byLot = Array.from(
    layers[0],
    (_, lot) => layers.map((layer) => layer[lot]).filter((split) => split < splits),
  );
  return (row) => row < 0 ? NO_SPLITS : byLot[lots[row]] ?? NO_SPLITS;
}

/** One split's file. It gathers bytes, as a write for each element would take longer than all else. */
class Output {
  /** Whether the array that is being written has an element yet. */
  hasElements = false;
  readonly #sink: Sink;
  readonly #checksum = new Checksum();
  readonly #buffer: Uint8Array;
  #held = 0;

  constructor(sink: Sink, size: number) {
    this.#sink = sink;
    this.#buffer = new Uint8Array(size);
  }

  #write(bytes: Uint8Array): void {
    this.#checksum.add(bytes);
    this.#sink.write(bytes);
  }

  #flush(): void {
    if (this.#held) this.#write(this.#buffer.subarray(0, this.#held));
    this.#held = 0;
  }

  add(bytes: Uint8Array): void {
    if (this.#held + bytes.length > this.#buffer.length) this.#flush();
    if (bytes.length > this.#buffer.length) return this.#write(bytes);
    this.#buffer.set(bytes, this.#held);
    this.#held += bytes.length;
  }

  /** `element` starts with a comma, which the first of an array goes without. */
  addElement(element: Uint8Array): void {
    this.add(this.hasElements ? element : element.subarray(1));
    this.hasElements = true;
  }

  close(): Checksum {
    this.#flush();
    this.#sink.close(this.#checksum);
    return this.#checksum;
  }
}

/** The last byte, and the space before it. Of the last bytes of an array, that is all after its last element. */
function closingOf(bytes: Uint8Array): Uint8Array {
  return bytes.slice(bytes.subarray(0, -1).findLastIndex((byte) => byte > 32) + 1);
}

export interface Division {
  /** By split. */
  files: Sink[];
  splitsOf: SplitsOf;
  sinks: Pick<Sinks, "settle">;
  amend?(progress: Progress): Progress;
}

/** Returns the checksum of each split's file. */
export async function divide(
  { contents, rowOf }: CocoRows,
  { files, splitsOf, sinks, amend = (progress) => progress }: Division,
  context: Context,
): Promise<Checksum[]> {
  const { reader, owners } = contents;
  const { source } = reader;
  const bufferSize = Math.min(2 ** 19, Math.ceil(ALL_BUFFERS / files.length));
  const outputs = files.map((sink) => new Output(sink, bufferSize));
  /** Set within the arrays that are divided. */
  let closing: Uint8Array | undefined;

  function route(block: ElementBlock, images: Int32Array): void {
    if (block.firstRow + block.rows > images.length) throw inputChanged(source.name);
    block.kernel.wasm.includeCommas(block.rows);
    for (let element = 0; element < block.rows; element++) {
      const image = images[block.firstRow + element];
      for (const split of splitsOf(image < 0 ? -1 : rowOf[image])) {
        outputs[split].addElement(block.record(element));
      }
    }
  }

  async function divideArray(blocks: AsyncIterable<ElementBlock>, images: Int32Array): Promise<void> {
    closing = new Uint8Array();
    for (const output of outputs) {
      output.add(OPEN_ARRAY);
      output.hasElements = false;
    }
    for await (const block of blocks) {
      route(block, images);
      await sinks.settle?.(false);
      const { position: bytes, size: totalBytes } = source;
      context.progress(() => amend({ phase: "splitting", bytes, totalBytes, rows: rowOf.length }));
    }
    for (const output of outputs) output.add(output.hasElements ? closing : closing.subarray(-1));
    closing = undefined;
  }

  await reader.pass({
    arrays: {
      images: (blocks) => divideArray(blocks, owners.images.values),
      annotations: (blocks) => divideArray(blocks, owners.annotations.values),
    },
    onBytes(bytes: Uint8Array): void {
      if (closing) closing = closingOf(bytes);
      else for (const output of outputs) output.add(bytes);
    },
  });
  return outputs.map((output) => output.close());
}
