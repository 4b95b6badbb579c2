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

/** Adding to one count row after row would wait for each sum in turn, so neighbouring rows have their own. */
const LANES = 4;

export class LotCounts {
  readonly #routes: Routes;
  /** `LANES` counts for each lot. */
  readonly #lanes: Float64Array;

  constructor(routes: Routes) {
    this.#routes = routes;
    this.#lanes = new Float64Array(LANES * routes.shares.length);
  }

  add(lots: Uint16Array): void {
    const lanes = this.#lanes;
    let row = 0;
    for (; row + LANES <= lots.length; row += LANES) {
      lanes[LANES * lots[row]]++;
      lanes[LANES * lots[row + 1] + 1]++;
      lanes[LANES * lots[row + 2] + 2]++;
      lanes[LANES * lots[row + 3] + 3]++;
    }
    for (; row < lots.length; row++) lanes[LANES * lots[row]]++;
  }

  /** By lot. */
  #rows(): number[] {
    return Array.from(
      this.#routes.shares,
      (_, lot) => sum(this.#lanes.subarray(LANES * lot, LANES * (lot + 1))),
    );
  }

  get total(): number {
    return sum(this.#lanes);
  }

  /** The rows that go to no split. */
  get leftOut(): number {
    return sum(
      this.#rows().filter((_, lot) => this.#routes.layers.every((layer) => layer[lot] === LEFT_OUT)),
    );
  }

  get bySplit(): number[] {
    const rows = this.#rows();
    return lotsBySplit(this.#routes).map((lots) => sum(lots.map((lot) => rows[lot])));
  }

  /** Takes the rows that each share was to get. */
  checkPlanned(planned: readonly number[]): void {
    const rows = planned.map(() => 0);
    this.#rows().forEach((count, lot) => rows[this.#routes.shares[lot]] += count);
    refuseUnequal("the rows that were assigned are not those that were planned", rows, planned);
  }

  /** Takes the rows that each split has got. */
  checkWritten(written: readonly number[]): void {
    refuseUnequal("the rows that were written are not those that were assigned", written, this.bySplit);
  }
}
