// Counts the rows of each lot, so that a run can prove that it wrote what it assigned, and assigned what it planned.
import { LEFT_OUT } from "../../formats/dataset.ts";
import { sum } from "../../text.ts";
import { lotsBySplit, type Routes } from "../setup/routes.ts";

function refuseUnequal(what: string, found: readonly number[], expected: readonly number[]): void {
  if (found.length === expected.length && found.every((rows, i) => rows === expected[i])) return;
  throw new Error(
    `${what}: ${found.slice(0, 20).join(", ")} in place of ${expected.slice(0, 20).join(", ")}`,
  );
}

export class LotCounts {
  readonly #routes: Routes;
  readonly #rows: Float64Array;

  constructor(routes: Routes) {
    this.#routes = routes;
    this.#rows = new Float64Array(routes.shares.length);
  }

  add(lots: Uint16Array): void {
    const rows = this.#rows;
    for (let row = 0; row < lots.length; row++) rows[lots[row]]++;
  }

  get total(): number {
    return sum(this.#rows);
  }

  /** The rows that go to no split. */
  get leftOut(): number {
    return sum(this.#rows.filter((_, lot) => this.#routes.layers.every((layer) => layer[lot] === LEFT_OUT)));
  }

  get bySplit(): number[] {
    return lotsBySplit(this.#routes).map((lots) => sum(lots.map((lot) => this.#rows[lot])));
  }

  /** Takes the rows that each share was to get. */
  checkPlanned(planned: readonly number[]): void {
    const rows = planned.map(() => 0);
    this.#routes.shares.forEach((share, lot) => rows[share] += this.#rows[lot]);
    refuseUnequal("the rows that were assigned are not those that were planned", rows, planned);
  }

  /** Takes the rows that each split has got. */
  checkWritten(written: readonly number[]): void {
    refuseUnequal("the rows that were written are not those that were assigned", written, this.bySplit);
  }
}
