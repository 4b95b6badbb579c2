// From lots to the splits that are written.
import type { Block } from "../../formats/block.ts";
import { LEFT_OUT } from "../../formats/dataset.ts";
import { sum } from "../../text.ts";
import type { SizeOptions, Sizes } from "./sizes.ts";
import type { Lot } from "../strategy.ts";

export interface Routes {
  names: string[];
  /** Each layer sends each lot to a split, or leaves it out. With --pairs there is a layer for each fold. */
  layers: Uint16Array[];
}

export function pairNames(folds: number): string[] {
  return Array.from({ length: folds }, (_, fold) => [`fold${fold}-train`, `fold${fold}-test`]).flat();
}

function directRoutes(names: readonly string[], lots: Lot[]): Routes {
  const layer = Uint16Array.from(
    lots,
    ({ share, inGapAfter }) => share >= names.length || inGapAfter?.(share) ? LEFT_OUT : share,
  );
  return { names: [...names], layers: [layer] };
}

/** Fold i tests on share i and trains on the others. In time order it tests on share i + 1 and trains on the past. */
function pairRoutes(folds: number, lots: Lot[], inTimeOrder: boolean): Routes {
  const layers = Array.from(
    { length: folds },
    (_, fold) =>
      Uint16Array.from(lots, ({ share, inGapAfter }) => {
        if (share === fold + Number(inTimeOrder)) return 2 * fold + 1;
        return inTimeOrder && (share > fold || inGapAfter?.(fold)) ? LEFT_OUT : 2 * fold;
      }),
  );
  return { names: pairNames(folds), layers };
}

/** Without `lots`, lot i is share i, and the lot after the last share is left out. */
export function routesFor(
  { folds, pairs }: SizeOptions,
  { names }: Sizes,
  lots: Lot[] = [...names, ""].map((_, share) => ({ share })),
  inTimeOrder: boolean = false,
): Routes {
  return pairs ? pairRoutes(folds!, lots, inTimeOrder) : directRoutes(names, lots);
}

/** The lots that go to each split. */
export function lotsBySplit({ names, layers }: Routes): number[][] {
  const lots = names.map((): number[] => []);
  for (const layer of layers) layer.forEach((split, lot) => lots[split]?.push(lot));
  return lots;
}

/** Counts the rows that go to no split. */
export class LeftOutCount {
  /** With several layers: 1 for each lot that none of them takes. */
  readonly #isLeftOut?: Uint16Array;
  #count = 0;

  constructor({ layers }: Routes) {
    if (layers.length === 1) return;
    this.#isLeftOut = layers[0].map((_, lot) => Number(layers.every((layer) => layer[lot] === LEFT_OUT)));
  }

  add({ rows, lots }: Block): void {
    const isLeftOut = this.#isLeftOut;
    for (let row = 0; isLeftOut && row < rows; row++) this.#count += isLeftOut[lots[row]];
  }

  /** With one layer no row is written twice, so the count follows from those that were. */
  total(rows: number, written: readonly number[]): number {
    return this.#isLeftOut ? this.#count : rows - sum(written);
  }
}
