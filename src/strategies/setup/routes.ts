// From lots to the splits that are written.
import { LEFT_OUT } from "../../formats/dataset.ts";
import type { SizeOptions, Sizes } from "./sizes.ts";
import type { Lot } from "../strategy.ts";

export interface Routes {
  names: string[];
  /** Each layer sends each lot to a split, or leaves it out. With --pairs there is a layer for each fold. */
  layers: Uint16Array[];
  /** The share that each lot counts toward. */
  shares: number[];
}

export function pairNames(folds: number): string[] {
  return Array.from({ length: folds }, (_, fold) => [`fold${fold}-train`, `fold${fold}-test`]).flat();
}

function directRoutes(names: readonly string[], lots: Lot[]): Omit<Routes, "shares"> {
  const layer = Uint16Array.from(
    lots,
    ({ share, isLeftOutWith }) => share >= names.length || isLeftOutWith?.(share) ? LEFT_OUT : share,
  );
  return { names: [...names], layers: [layer] };
}

/** Fold i tests on share i and trains on the others. In time order it tests on share i + 1 and trains on the past. */
function pairRoutes(folds: number, lots: Lot[], inTimeOrder: boolean): Omit<Routes, "shares"> {
  const layers = Array.from(
    { length: folds },
    (_, fold) =>
      Uint16Array.from(lots, ({ share, isLeftOutWith }) => {
        if (share === fold + Number(inTimeOrder)) return 2 * fold + 1;
        // A lot that is in no fold is left out of all, unless it says itself which folds it may train.
        if (share >= folds && !isLeftOutWith) return LEFT_OUT;
        return (inTimeOrder && share > fold) || isLeftOutWith?.(fold) ? LEFT_OUT : 2 * fold;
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
  const routes = pairs ? pairRoutes(folds!, lots, inTimeOrder) : directRoutes(names, lots);
  return { ...routes, shares: lots.map(({ share }) => share) };
}

/** The lots that go to each split. */
export function lotsBySplit({ names, layers }: Routes): number[][] {
  const lots = names.map((): number[] => []);
  for (const layer of layers) layer.forEach((split, lot) => lots[split]?.push(lot));
  return lots;
}
