// In a table that is not divided by commas, "1,234" may be a fraction or a thousand. The column must show which.
import { DataError } from "../errors.ts";
import type { Block } from "./block.ts";

/** What the kernel's `findDecimalMark` looks for. */
const Mark = { decimalComma: 1, commaBeforeThree: 2, point: 4 } as const;

/** For each mark, the first row that has it, or -1. Call it after the kernel's `readNumbers`. */
export function firstRowsOfMarks({ kernel, rows }: Block): number[] {
  return Object.values(Mark).map((mark) => kernel.wasm.findDecimalMark(rows, mark));
}

/** Watches the numbers of one column, which are read as if each comma were a decimal mark. */
export class DecimalMarks {
  /** The first number with each mark, as a message names it. */
  readonly #firsts = new Map<number, { where: string; value: string }>();
  readonly #isSettled: boolean;

  /** `isSettled` says that a comma is known to be the decimal mark. */
  constructor(isSettled: boolean) {
    this.#isSettled = isSettled;
  }

  /** `valueOf` gives the key of a row, quoted. */
  check(block: Block, firstRows: number[], valueOf: (row: number) => string): void {
    Object.values(Mark).forEach((mark, i) => {
      if (firstRows[i] < 0 || this.#firsts.has(mark)) return;
      this.#firsts.set(mark, { where: block.locate(firstRows[i]), value: valueOf(firstRows[i]) });
    });
    const sure = this.#firsts.get(Mark.decimalComma);
    const unsure = this.#firsts.get(Mark.commaBeforeThree);
    const point = this.#firsts.get(Mark.point);
    const comma = sure ?? unsure;
    if (comma && point) {
      throw new DataError(
        `${comma.where}: ${comma.value} has a comma, and ${point.value} (${point.where}) a point, ` +
          "so one of them may group thousands",
        "write the column with one decimal mark and no thousands separators",
      );
    }
    if (unsure && !sure && !this.#isSettled) {
      throw new DataError(
        `${unsure.where}: the comma in ${unsure.value} could be a decimal mark, or group thousands`,
        "pass --decimal-comma if it is the decimal mark; else remove the thousands separators",
      );
    }
  }
}
