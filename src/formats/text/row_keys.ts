// Reads the keys and fingerprints of framed records, in the kernel.
import type { Block, RowSelection } from "../block.ts";
import type { Column } from "../columns.ts";
import type { Dialect } from "../dialect.ts";
import { textFormatOf } from "./kinds/list.ts";

/** See `Block.readKeys`. */
export function readKeys(block: Block, columns: readonly Column[], dialect: Dialect): void {
  const { kernel, rows } = block;
  const { keys } = textFormatOf(dialect);
  const failed = kernel.wasm.extractKeys(
    rows,
    keys.passColumns(kernel, columns),
    columns.length,
    kernel.scratch,
    columns[0].asFile ?? false,
  );
  if (failed < rows) throw keys.failure(block, failed, columns[kernel.wasm.failure.value]);
}

/** See `Block.fingerprintRows`. */
export function fingerprintRows(block: Block, selection: RowSelection, dialect: Dialect): void {
  textFormatOf(dialect).keys.fingerprintRows(block, selection);
}
