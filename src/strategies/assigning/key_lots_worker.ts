// The steps that give the rows of a block their lots by a key. They also return what they made of the keys.
import type { Block } from "../../formats/block.ts";
import { edgesUpTo } from "../../keys/edges.ts";
import createKeyStep, {
  countEmpty,
  type EmptyKeys,
  hashBothWays,
  type Hashing,
  type KeyForms,
  type KeySetup,
  type Met,
  readKeys,
} from "../../keys/key_worker.ts";
import { ORDERS, Spelling } from "../../keys/time_format.ts";
import { ShareScale } from "../../keys/share_scale.ts";
import {
  type KnownSpellings,
  newSpellingsIn,
  type PointZeros,
  pointZerosIn,
} from "../../keys/spelling_watch.ts";
import { type Assigned, assigned } from "./lots_worker.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

type HashSetup = Pick<KeySetup, "columns"> & Hashing & {
  form: "hashes";
  bounds: readonly number[];
  known: KnownSpellings;
};

/** A row gets the lot of the stretch between two edges in which its time lies. */
type TimeSetup = KeySetup & {
  form: "times";
  edges: Float64Array;
  lotOfStretches: Uint16Array;
  /** A row is left out unless the time in these columns is before the next start of its lot. */
  until?: Pick<KeySetup, "columns"> & { nextStarts: number[] };
};

export type HashLots = Assigned & Met & EmptyKeys & { newSpellings?: Int32Array; pointZeros?: PointZeros };
export type TimeLots = Assigned & Met & KeyForms["times"];

function createHashStep(setup: HashSetup): (block: Block) => HashLots {
  const scale = new ShareScale(setup.bounds);
  return (block) => {
    const met = readKeys(block, setup.columns);
    const pointZeros = setup.folding ? undefined : pointZerosIn(block, setup.columns.length);
    const { words: exact, loose } = hashBothWays(block, setup);
    const newSpellings = loose && newSpellingsIn(block.rows, { exact, loose }, setup.known);
    scale.apply(block);
    return { ...met, ...countEmpty(block), newSpellings, pointZeros, ...assigned(block) };
  };
}

type TimesRead = (block: Block) => Met & KeyForms["times"] | undefined;

/** It returns nothing for times that have something new to tell of their spelling. */
function createTimesRead(setup: TimeSetup): TimesRead {
  const read = createKeyStep(setup) as TimesRead;
  return (block) => {
    const keys = read(block)!;
    const tellsOrder = !setup.order && keys.spellings & (ORDERS | Spelling.eitherOrder);
    return keys.failed < block.rows || tellsOrder ? undefined : keys;
  };
}

function createTimeStep(setup: TimeSetup): (block: Block) => TimeLots | undefined {
  const { edges, lotOfStretches, until } = setup;
  const readTimes = createTimesRead(setup);
  const readUntils = until && createTimesRead({ ...setup, columns: until.columns });
  return (block) => {
    const { lots, rows } = block;
    const keys = readTimes(block);
    const untils = readUntils?.(block);
    if (!keys || (until && !untils)) return undefined;
    for (let row = 0; row < rows; row++) lots[row] = lotOfStretches[edgesUpTo(edges, keys.values[row])];
    for (let row = 0; until && row < rows; row++) {
      if (untils!.values[row] >= until.nextStarts[lots[row]]) lots[row] = until.nextStarts.length;
    }
    return { ...keys, ...assigned(block) };
  };
}

export default function createKeyLotsStep(
  setup: HashSetup | TimeSetup,
): (block: Block) => Assigned | undefined {
  return setup.form === "hashes" ? createHashStep(setup) : createTimeStep(setup);
}

export const WORKER: Bundled<typeof createKeyLotsStep> = /* @__PURE__ */ bundled(
  "strategies/assigning/key_lots_worker.ts",
  createKeyLotsStep,
);
