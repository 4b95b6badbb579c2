// Rows that do not fit the dialect: which of them stop the run, and which are only reported.
import { DataError } from "../../errors.ts";
import { Tally } from "../block.ts";
import type { ReadOptions } from "../dialect.ts";
import type { TextBlock } from "./block.ts";
import type { Head, OddRow } from "./format.ts";
import { textFormatOf } from "./kinds/list.ts";
import { countLines, fieldsOf, linesFit, Mode, Oddity } from "./syntax.ts";

/** Two stray quotes can make a valid CSV field of the rows between them. Two lines of two fields are no sign. */
function maySwallowRows(record: Uint8Array, { dialect, width }: Head): boolean {
  return linesFit(record, dialect, width) &&
    width + countLines(record, 0, record.length, dialect.lineEnd) > 4;
}

function isHeader({ kernel: { bytes, starts, ends } }: TextBlock, row: number, header: Uint8Array): boolean {
  const start = starts[row];
  return ends[row] - start === header.length && header.every((byte, i) => byte === bytes[start + i]);
}

/** Counts the rows that the kernel found odd, and stops the run at one that is in doubt. */
export class IrregularRows {
  readonly ragged: Tally = new Tally();
  readonly repeatedHeaders: Tally = new Tally();
  readonly swallowing: Tally = new Tally();
  readonly withCr: Tally = new Tally();
  readonly #given: ReadOptions;

  constructor(given: ReadOptions) {
    this.#given = given;
  }

  examine(block: TextBlock, head: Head): void {
    const { odd } = block.kernel;
    const harmless = Oddity.repeatsHeader | (head.dialect.delimiter === "\t" ? 0 : Oddity.multiline);
    const end = block.oddRows * 3;
    for (let i = 0; i < end && odd[i] < block.rows; i += 3) {
      const row = odd[i];
      const oddities = odd[i + 1];
      this.#tally(block, row, oddities, head);
      if (oddities & ~harmless) this.#raiseDoubts(block, row, oddities, odd[i + 2], head);
    }
  }

  #tally(block: TextBlock, row: number, oddities: number, head: Head): void {
    const { lineEnd, quote } = this.#given;
    if (oddities & Oddity.repeatsHeader && isHeader(block, row, head.header)) {
      this.repeatedHeaders.add(block, row);
    }
    if (oddities & Oddity.ragged) this.ragged.add(block, row);
    if (oddities & Oddity.holdsCr && head.mode === Mode.lines && !lineEnd) this.withCr.add(block, row);
    if (oddities & Oddity.multiline && !quote && maySwallowRows(block.record(row), head)) {
      this.swallowing.add(block, row);
    }
  }

  #raiseDoubts(block: TextBlock, row: number, oddities: number, fields: number, head: Head): void {
    const { kernel } = block;
    const lastField = (): string => fieldsOf(kernel, kernel.starts[row], kernel.ends[row]).at(-1)!;
    const oddRow: OddRow = { record: block.record(row), oddities, fields, lastField };
    for (const check of textFormatOf(head.dialect).doubts) {
      const doubt = check(oddRow, head, this.#given);
      if (doubt) throw new DataError(`${block.locate(row)}: ${doubt.message}`, doubt.hint);
    }
  }
}
