// Reads the vectors of one block after another, and refuses those that cannot be compared.
import { DataError } from "../../errors.ts";
import { type Block, collect, type Vectors } from "../../formats/block.ts";
import { type Step, stepOf } from "../../formats/step.ts";
import { formatCount, plural } from "../../text.ts";
import type { KeyReader } from "../key_reader.ts";
import type { KeyForms, Met } from "../key_worker.ts";
import { LONGEST_VECTOR } from "./kernel/exports.ts";
import { WORKER } from "./read_worker.ts";

const HINT = "a vector is a list of real numbers, such as [0.12, -0.5]; an empty cell matches nothing";
const HINT_FOR_DOTS =
  "NumPy shortens long arrays when it prints them; write the column as Parquet, or call tolist() first";

export class VectorReader {
  /** How many numbers every vector has. It is 0 until one has been read. */
  length = 0;
  #firstPlace = "";
  /** An audit has a reader for each file. */
  readonly #steps = new WeakMap<KeyReader, Step<Block, Met & KeyForms["vectors"]>>();

  #checkLength(length: number, place: string, label: string): void {
    const problem = `${place}: the vector in ${label} has ${plural(length, "number")}`;
    if (this.length) {
      throw new DataError(
        `${problem}, but the first has ${formatCount(this.length)} (${this.#firstPlace})`,
        "vectors can be compared only if one model made them all",
      );
    }
    if (length < 2 || length > LONGEST_VECTOR) {
      throw new DataError(`${problem}, but --similar takes from 2 to ${formatCount(LONGEST_VECTOR)}`, HINT);
    }
    this.length = length;
    this.#firstPlace = place;
  }

  read(block: Block, column: KeyReader): Vectors {
    const step = this.#steps.get(column) ?? stepOf(WORKER, { form: "vectors", columns: column.columns });
    this.#steps.set(column, step);
    const read = collect(block, step);
    column.note(block, read);
    const { bounds, flaw } = read;
    for (let row = 0; row < (flaw?.row ?? block.rows); row++) {
      const length = bounds[row + 1] - bounds[row];
      if (length && length !== this.length) this.#checkLength(length, block.locate(row), column.label);
    }
    if (!flaw) return read;
    const hint = flaw.problem.includes('"..."') ? HINT_FOR_DOTS : HINT;
    throw new DataError(`${block.locate(flaw.row)}: the vector in ${column.label} ${flaw.problem}`, hint);
  }
}
