// Rows that do not fit the dialect: which of them stop the run, and which are only reported.
import { DataError } from "../../errors.ts";
import { OddRowCounter } from "../block.ts";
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
  readonly counters: Record<"ragged" | "repeatedHeaders" | "swallowing" | "withCr", OddRowCounter> = {
    ragged: new OddRowCounter(),
    repeatedHeaders: new OddRowCounter(),
    swallowing: new OddRowCounter(),
    withCr: new OddRowCounter(),
  };
  /** Plain data, without the callbacks and streams that a caller's options may hold. */
  readonly given: ReadOptions;

  constructor(given: ReadOptions) {
    this.given = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== Object(value)));
  }

  /** Adds what another thread found in later rows. */
  merge(found: IrregularRows["counters"]): void {
    for (const [kind, counter] of Object.entries(this.counters)) {
      counter.merge(found[kind as keyof typeof found]);
    }
  }

  examine(block: TextBlock, head: Head): void {
    const { odd } = block.kernel;
    const harmless = Oddity.repeatsHeader | (head.dialect.delimiter === "\t" ? 0 : Oddity.multiline);
    const end = block.oddRows * 3;
    for (let i = 0; i < end && odd[i] < block.rows; i += 3) {
      const row = odd[i];
      const oddities = odd[i + 1];
      this.#count(block, row, oddities, head);
      if (oddities & ~harmless) this.#raiseDoubts(block, row, oddities, odd[i + 2], head);
    }
  }

  #count(block: TextBlock, row: number, oddities: number, head: Head): void {
    const { lineEnd, quote } = this.given;
    if (oddities & Oddity.repeatsHeader && isHeader(block, row, head.header)) {
      this.counters.repeatedHeaders.add(block, row);
    }
    if (oddities & Oddity.ragged) this.counters.ragged.add(block, row);
    if (oddities & Oddity.holdsCr && head.mode === Mode.lines && !lineEnd) {
      this.counters.withCr.add(block, row);
    }
    if (oddities & Oddity.multiline && !quote && maySwallowRows(block.record(row), head)) {
      this.counters.swallowing.add(block, row);
    }
  }

  #raiseDoubts(block: TextBlock, row: number, oddities: number, fields: number, head: Head): void {
    const { kernel } = block;
    const lastField = (): string => fieldsOf(kernel, kernel.starts[row], kernel.ends[row]).at(-1)!;
    const oddRow: OddRow = { record: block.record(row), oddities, fields, lastField };
    for (const check of textFormatOf(head.dialect).doubts) {
      const doubt = check(oddRow, head, this.given);
      if (doubt) throw new DataError(`${block.locate(row)}: ${doubt.message}`, doubt.hint);
    }
  }
}
