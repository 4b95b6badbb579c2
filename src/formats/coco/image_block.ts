// A block of the images of a COCO file. Their JSON is put into the kernel when it is needed, and read as JSON Lines.
import type { Kernel } from "../../kernel/kernel.ts";
import type { KernelSlot } from "../../kernel/slot.ts";
import type { Block, RowSelection } from "../block.ts";
import type { Column } from "../columns.ts";
import { AS_JSON_LINES } from "../json/elements.ts";
import { fingerprintRows, readKeys } from "../text/row_keys.ts";
import { configure, Mode } from "../text/syntax.ts";
import type { CocoContents } from "./contents.ts";
import type { Labels } from "./labels.ts";

export const LABELS = "labels";

const MOST_ROWS = 8192;
const USUAL_SIZE: number = 2 ** 19;
const encoder = new TextEncoder();

export function withLabels(image: string, labels: string): string {
  return `${image.slice(0, -1)}, "${LABELS}": ${labels}}`;
}

export class ImageBlock implements Block {
  readonly rows: number;
  readonly firstRow: number;
  readonly input: string;
  readonly kernel: Kernel;
  readonly lots: Uint16Array;
  readonly #contents: CocoContents;
  /** Set if `labels` is a column. */
  readonly #labels?: Labels;
  /** Whether the records that lie in the kernel have their labels, and where each ends. */
  #written?: { hasLabels: boolean; ends: number[] };

  /** It takes as many images from `firstRow` on as make a block. */
  constructor(contents: CocoContents, firstRow: number, kernels: KernelSlot, labels?: Labels) {
    let size = 0;
    let row = firstRow;
    for (; row < contents.images.length && row - firstRow < MOST_ROWS && size < USUAL_SIZE; row++) {
      size += contents.images.sizeOf(row) + (labels?.sizeOf(row) ?? 0) + 2 * LABELS.length + 4;
    }
    this.rows = row - firstRow;
    this.firstRow = firstRow;
    this.input = contents.name;
    this.kernel = kernels.atLeast(size);
    this.lots = this.kernel.lots;
    this.#contents = contents;
    this.#labels = labels;
  }

  line(row: number): number {
    return this.#contents.lines.values[this.firstRow + row];
  }

  locate(row: number): string {
    return this.#contents.locate(this.firstRow + row);
  }

  text(row: number): string {
    return this.#contents.images.at(this.firstRow + row).slice(0, 4096).replace(/\r?\n\s*/g, " ");
  }

  #write(hasLabels: boolean): number[] {
    const { bytes, inputs: [start], capacity } = this.kernel;
    const ends: number[] = [];
    let end = start;
    for (let row = 0; row < this.rows; row++) {
      const image = this.#contents.images.at(this.firstRow + row);
      const record = hasLabels ? withLabels(image, this.#labels!.of(this.firstRow + row)) : image;
      end += encoder.encodeInto(`${record}\n`, bytes.subarray(end, start + capacity)).written;
      ends.push(end);
    }
    return ends;
  }

  /** Fills the kernel's row table. */
  #frame(hasLabels: boolean): void {
    const { kernel } = this;
    if (this.#written?.hasLabels !== hasLabels) this.#written = { hasLabels, ends: this.#write(hasLabels) };
    const { ends } = this.#written;
    configure(kernel, { mode: Mode.jsonLines, dialect: AS_JSON_LINES, width: 1 });
    kernel.starts[0] = kernel.inputs[0];
    kernel.starts.set(ends, 1);
    kernel.ends.set(ends);
  }

  readKeys(columns: readonly Column[]): void {
    this.#frame(this.#labels !== undefined);
    readKeys(this, columns, AS_JSON_LINES);
  }

  /** Of the image's own element, so that new annotations do not move it. */
  hashRows(seed: bigint): Int32Array {
    this.#frame(false);
    this.kernel.wasm.hashRecords(this.rows, seed);
    return this.kernel.words;
  }

  /** Many tools number the images of each split anew, so the id does not tell two images apart. */
  fingerprintRows(selection: RowSelection): void {
    this.#frame(false);
    fingerprintRows(this, { ...selection, ignoredPaths: [...selection.ignoredPaths, "id"] }, AS_JSON_LINES);
  }
}

/** Each block lasts until the next is asked for. */
export function* imageBlocks(
  contents: CocoContents,
  kernels: KernelSlot,
  labels?: Labels,
): Generator<ImageBlock> {
  for (let row = 0; row < contents.images.length;) {
    const block = new ImageBlock(contents, row, kernels, labels);
    row += block.rows;
    yield block;
  }
}
