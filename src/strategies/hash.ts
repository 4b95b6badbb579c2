// --hash and --hash-row: a row's split depends on its key and the seed alone, so a key keeps its split when
// data is added, removed or reordered. One pass, no memory.
import type { Notice } from "../context.ts";
import { type Block, collect, OddRowCounter } from "../formats/block.ts";
import { stepOf } from "../formats/step.ts";
import type { KeyReader } from "../keys/key_reader.ts";
import type { PointZeros } from "../keys/spelling_watch.ts";
import { quoted } from "../text.ts";
import { type HashLots, WORKER as KEY_WORKER } from "./assigning/key_lots_worker.ts";
import { WORKER } from "./assigning/lots_worker.ts";
import { CombinedKeyWatch, describeKey } from "./findings/combined_key.ts";
import type { Setup, StrategyDefinition, Written } from "./definition.ts";
import { MOST_PROBLEMS, watch } from "./guarantees/watcher.ts";
import { emptyKeyNotices } from "./findings/notices.ts";
import { routesFor } from "./setup/routes.ts";
import type { Shares } from "./setup/sizes.ts";
import type { Findings, Rule } from "./strategy.ts";

export interface HashOptions {
  /** Decide by a hash of these columns alone. */
  hash?: string[];
  /** Decide by a hash of the whole record alone. */
  hashRow?: boolean;
}

/** A program that meets one missing value may write a column of whole numbers as 7.0, and the next time as 7. */
function pointZeroNotices({ columns, label }: KeyReader, { some, all }: PointZeros): Notice[] {
  const spelled = columns.filter((_, i) => i < 32 && (some & all) >> i & 1);
  if (!spelled.length) return [];
  // The fields of a key in either order are sorted, and so no longer tell which column they are from.
  const where = columns[0].unordered ? label : spelled.map(({ name }) => quoted(name)).join(", ");
  return [{
    level: "warning",
    message: `every key in ${where} is spelled like 7.0, which does not hash as 7 does, ` +
      "so keys will change splits if another export writes them as whole numbers",
    hint:
      "pass --loose-keys, which hashes 7.0 as 7; one missing value makes pandas write whole numbers this way",
  }];
}

function create({ options, sizes, seed, columns }: Setup<HashOptions>): Rule {
  const { bounds } = sizes as Shares;
  if (!options.hash) {
    const step = stepOf(WORKER, { by: "hash", bounds, seed });
    return { lotsOf: (block) => collect(block, step)!.lots, findings: () => ({}) };
  }
  const keys = columns.combined("hash", options.hash);
  const reading = { ...keys.hashing(seed), columns: keys.columns, known: keys.knownSpellings };
  const step = stepOf(KEY_WORKER, { form: "hashes", ...reading, bounds });
  const emptyKeys = new OddRowCounter();
  const combined = new CombinedKeyWatch(keys, "--hash", sizes.names.length);
  const pointZeros = { some: 0, all: -1 };
  return {
    lotsOf(block: Block): Uint16Array {
      const hashed = collect(block, step) as HashLots;
      keys.note(block, hashed);
      if (hashed.newSpellings) keys.watchNew(block, hashed.newSpellings);
      if (hashed.emptyRows) emptyKeys.add(block, hashed.firstEmpty, hashed.emptyRows);
      pointZeros.some |= hashed.pointZeros?.some ?? 0;
      pointZeros.all &= hashed.pointZeros?.all ?? 0;
      combined.see(block, hashed.lots);
      return hashed.lots;
    },
    findings: (): Findings => ({
      notices: [
        ...emptyKeyNotices(keys, emptyKeys),
        ...pointZeroNotices(keys, pointZeros),
        ...combined.notices(),
      ],
    }),
  };
}

/** It runs the strategy itself, so it finds a misplaced row but not a fault in the hash. */
function keysHashToTheirSplit(written: Written<HashOptions>): Promise<string[]> {
  const { options, sizes, recorded } = written;
  const strategy = create(written);
  const problems: string[] = [];
  const { layers } = routesFor(options, sizes);
  return watch(written, {
    see(block: Block, split: number): void {
      if (problems.length === MOST_PROBLEMS) return;
      const layer = layers[options.pairs ? split >> 1 : 0];
      const row = strategy.lotsOf(block).findIndex((lot) => layer[lot] !== split);
      if (row < 0) return;
      problems.push(`${block.locate(row)}: this row's key does not hash to ${recorded.splits[split].name}`);
    },
    problems: () => problems,
  });
}

const HASHES: string[] = ["hash", "hashRow"];
const STATELESS = "a hash decides each row without seeing the others";

export const HASH: StrategyDefinition<HashOptions, "hash"> = {
  name: "hash",
  flags: [
    {
      option: "hash",
      kind: "columns",
      help: "assign rows by a hash of these columns, so that a row keeps its split as the data changes",
    },
    { option: "hashRow", kind: "switch", help: "assign rows by a hash of the whole row" },
  ],
  conflicts: [
    [["hash"], ["hashRow"], "a row has one key"],
    [HASHES, ["rows", "exact"], `${STATELESS}, so it cannot make sizes exact`],
    [HASHES, ["stratify"], `${STATELESS}, so it cannot balance classes`],
    [HASHES, ["group"], "--hash COLS already keeps rows with one key together"],
    [HASHES, ["link", "similar"], `${STATELESS}, so it cannot follow a chain of rows`],
    [HASHES, ["time", "sequential"], `${STATELESS}, so it cannot keep an order`],
  ],
  isAskedFor: ({ hash, hashRow }) => Boolean(hash || hashRow),
  surveys: false,
  standsAlone: true,
  usualSeed: () => 42n,
  describe: ({ hash }) => `by hash of ${hash ? describeKey(hash) : "the row"}`,
  create,
  guarantee: { claim: () => "every key hashes to its split", check: keysHashToTheirSplit },
};
