// Fills the main kernel's key table with the text of chosen columns. See `Block.readKeys`.
import type { Kernel } from "../../../kernel/kernel.ts";
import { Kind } from "../kernel/exports.ts";
import { sum } from "../../../text.ts";
import { CellBuffer, type Cells, lengthOf } from "../cells.ts";
import type { TableColumn } from "../columns.ts";
import type { Field, Leaf } from "../metadata/schema.ts";
import type { Workspace } from "../workspace.ts";
import { Assembler } from "./assembler.ts";
import { keysTooLong } from "./key_cells.ts";
import { isSpeltByKernel, LONGEST_SCALAR, ValueSpeller } from "./value_text.ts";

/** The rows whose keys are wanted. */
export interface KeySource {
  readonly rows: number;
  readonly input: string;
  readonly kernel: Kernel;
  cellsOf(leaf: Leaf): Cells;
  partitionValue(key: string): string | null;
}

const encoder = new TextEncoder();

/** Texts are laid out as cells are. */
function textsFrom(strings: string[], { heap }: Workspace): CellBuffer {
  const texts = new CellBuffer(heap);
  const bytes = encoder.encode(strings.join(""));
  const isAscii = bytes.length === sum(strings.map(({ length }) => length));
  heap.bytes.set(bytes, texts.content.reserve(bytes.length));
  const bounds = heap.u32(texts.offsets.clear(4 * strings.length + 4), strings.length + 1);
  strings.forEach((text, row) => {
    bounds[row + 1] = bounds[row] + (isAscii ? text : encoder.encode(text)).length;
  });
  return texts;
}

function textsOfField(field: Field, source: KeySource, workspace: Workspace): CellBuffer {
  const { rows } = source;
  const [leaf] = field.leaves;
  if (field.form !== "value" || !isSpeltByKernel(leaf)) {
    using speller = new ValueSpeller(workspace);
    const assembler = new Assembler(field, (leaf) => source.cellsOf(leaf), speller);
    return textsFrom(Array.from({ length: rows }, (_, row) => assembler.textOf(row)), workspace);
  }
  const cells = source.cellsOf(leaf);
  const texts = new CellBuffer(workspace.heap);
  texts.content.reserve(leaf.kind === Kind.bytes ? lengthOf(cells, workspace.heap) : rows * LONGEST_SCALAR);
  texts.offsets.reserve(4 * rows + 4);
  const { kind, scale, isUtc } = leaf;
  workspace.forColumn(leaf).writeTexts(
    cells.start,
    cells.bounds,
    rows,
    kind,
    scale,
    isUtc,
    texts.start,
    texts.bounds,
  );
  return texts;
}

function textsOf({ name, field }: TableColumn, source: KeySource, workspace: Workspace): CellBuffer {
  if (field) return textsOfField(field, source, workspace);
  const value = (source.partitionValue(name) ?? "").replace(/^[ \t]+|[ \t]+$/g, "");
  return textsFrom(new Array(source.rows).fill(value), workspace);
}

function joined(a: CellBuffer, b: CellBuffer, rows: number, { heap, wasm }: Workspace): CellBuffer {
  const texts = new CellBuffer(heap);
  texts.content.reserve(a.offsets.u32[rows] + b.offsets.u32[rows] + rows);
  texts.offsets.reserve(4 * rows + 4);
  wasm.joinTexts(a.start, a.bounds, b.start, b.bounds, rows, texts.start, texts.bounds);
  return texts;
}

export function writeKeys(columns: readonly TableColumn[], source: KeySource, workspace: Workspace): void {
  const { rows, kernel } = source;
  const { keys, empty, nested, scratch } = kernel;
  using stack = new DisposableStack();
  const parts = columns.map((column) => stack.use(textsOf(column, source, workspace)));
  const texts = parts.reduce((a, b) => stack.use(joined(a, b, rows, workspace)));
  const bounds = texts.offsets.u32;
  const { name, field } = columns.at(-1)!;
  if (bounds[rows] > kernel.capacity) throw keysTooLong(source.input, name);
  kernel.bytes.set(texts.content.bytes.subarray(0, bounds[rows]), scratch);
  keys[0] = scratch;
  const separators = columns.length - 1;
  for (let row = 0; row < rows; row++) {
    keys[row + 1] = scratch + bounds[row + 1];
    empty[row] = Number(bounds[row + 1] - bounds[row] === separators);
  }
  nested.fill(0, 0, rows);
  if (!field || field.form === "value") return;
  const last = parts.at(-1)!.offsets.u32;
  for (let row = 0; row < rows; row++) nested[row] = Number(last[row + 1] > last[row]);
}
