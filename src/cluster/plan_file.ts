// A plan: where each part's rows start and, unless a rule decides them, the lot of every row.
import type { Context } from "../context.ts";
import { DataError } from "../errors.ts";
import { type Dataset, LEFT_OUT } from "../formats/dataset.ts";
import type { Part } from "../formats/parts.ts";
import type { InputRecord, PlanRecord, RecordedOptions } from "../manifest/manifest.ts";
import { FIGURES, SEED } from "../manifest/read.ts";
import { count, listOf, object, optional, type Shape, text } from "../manifest/shapes.ts";
import { type Figures, figuresOf } from "../strategies/assigning/figures.ts";
import { LotCounts } from "../strategies/assigning/lot_counts.ts";
import { LotRing } from "../strategies/assigning/lot_ring.ts";
import type { Assigner } from "../strategies/assigning/survey.ts";
import { routesOf, splitNames, strategyOf } from "../strategies/setup/options.ts";
import type { Routes } from "../strategies/setup/routes.ts";
import type { Planner } from "../strategies/strategy.ts";
import { flagOf, formatCount, sum } from "../text.ts";
import { FrameReader, type FrameWriter, type StoredBytes } from "./frames.ts";
import { readHeader, type RunHeader } from "./run_header.ts";
import { FRAME_ROWS, lotReader, writeLots } from "./stored_lots.ts";

/** What a planner has decided, besides the lots. */
export interface Decided {
  layers: number[][];
  shares: number[];
  figures: Figures;
}

export interface PlanHeader extends RunHeader {
  seed: string;
  /** `read` is the `readingOf` its survey. */
  parts: { rows: number; read: string[] }[];
  decided?: Decided;
}

const PLAN: Record<string, Shape> = {
  seed: SEED,
  parts: listOf(object({ rows: count, read: listOf(text) }), 1),
  decided: optional(object({ layers: listOf(listOf(count), 1), shares: listOf(count, 1), figures: FIGURES })),
};

/** Tells what a part has read from anything else that it could have. */
export function readingOf(inputs: readonly (Omit<InputRecord, "path"> | undefined)[]): string[] {
  return inputs.flatMap((input, index) =>
    input?.bytes === undefined ? [] : [index, input.bytes, input.crc32, input.rows].join()
  );
}

/** Assigns all rows, and stores their lots. `planned` is what the planner's survey returned. */
export async function decide(
  planner: Planner,
  { options, rows, planned }: { options: RecordedOptions; rows: number; planned?: number[] },
  frames: FrameWriter,
  context: Context,
): Promise<Decided> {
  const routes = routesOf(options, planner.lots?.());
  const counts = new LotCounts(routes);
  const room = new Uint16Array(FRAME_ROWS);
  for (let firstRow = 0; firstRow < rows; firstRow += FRAME_ROWS) {
    const lots = room.subarray(0, rows - firstRow);
    planner.assign({ firstRow, rows: lots.length, lots });
    counts.add(lots);
    writeLots(frames, lots, routes.shares.length);
    await context.checkpoint();
  }
  if (planned) counts.checkPlanned(planned);
  const findings = planner.findings?.() ?? {};
  context.notifyAll(findings.notices ?? []);
  const layers = routes.layers.map((layer) => [...layer]);
  return { layers, shares: routes.shares, figures: figuresOf(findings, routes, counts) };
}

/** With --pairs, layer i leads to the two splits of fold i. */
function areSoundLayers({ layers, shares }: Decided, options: RecordedOptions): boolean {
  const each = options.pairs ? 2 : splitNames(options).length;
  return layers.length === (options.pairs ? options.folds : 1) && shares.length < LEFT_OUT &&
    layers.every((layer, i) =>
      layer.length === shares.length &&
      layer.every((split) => split === LEFT_OUT || Math.floor(split / each) === i)
    );
}

/** What one part needs of a plan. */
export interface PartPlan {
  record: PlanRecord;
  /** Absent where the strategy is a rule. */
  assigner?(context: Context): Assigner;
  /** Throws unless the pass that has just ended read what was surveyed. */
  checkRead?(dataset: Dataset): void;
}

export class PlanFile implements Disposable {
  readonly header: PlanHeader;
  readonly crc32: string;
  readonly #frames: FrameReader;
  readonly #stored: StoredBytes;

  /** It owns `stored`. */
  constructor(name: string, stored: StoredBytes) {
    using stack = new DisposableStack();
    this.#stored = stack.use(stored);
    this.#frames = new FrameReader(name, "plan", stored);
    this.header = readHeader<PlanHeader>(this.#frames, PLAN);
    this.crc32 = this.#frames.crc32;
    const { decided, options } = this.header;
    if (decided ? !areSoundLayers(decided, options) : strategyOf(options).surveys) {
      throw this.#frames.invalid("its splits are not those of its options");
    }
    stack.move();
  }

  #madeForOther(what: string): DataError {
    return new DataError(
      `${this.#frames.name} was made for ${what}`,
      "give each step the same inputs and options; after a change, survey and plan again",
    );
  }

  checkOptions(given: RecordedOptions, seed: bigint | number | undefined, { count }: Part): void {
    const { options, parts } = this.header;
    const names = Object.keys({ ...given, ...options }) as (keyof RecordedOptions)[];
    const other = names.find((name) => JSON.stringify(given[name]) !== JSON.stringify(options[name]));
    if (other) throw this.#madeForOther(`other options: they differ in ${flagOf(other)}`);
    if (seed !== undefined && String(seed) !== this.header.seed) {
      throw this.#madeForOther(`the seed ${this.header.seed}`);
    }
    if (count !== parts.length) throw this.#madeForOther(`${formatCount(parts.length)} parts, not ${count}`);
  }

  checkInputs({ sources, dialect }: Dataset): void {
    const { inputs } = this.header;
    if (sources.length !== inputs.length) throw this.#madeForOther("another number of inputs");
    const changed = sources.find(({ size }, index) => size !== inputs[index].size);
    if (changed) throw this.#madeForOther(`other data: ${changed.name} has changed since it was surveyed`);
    if (JSON.stringify(dialect) !== JSON.stringify(this.header.dialect)) {
      throw this.#madeForOther("another reading of the input");
    }
  }

  #assigner({ layers, shares }: Decided, firstRow: number, rows: number, context: Context): Assigner {
    const names = [...splitNames(this.header.options)];
    const routes: Routes = { names, layers: layers.map((layer) => Uint16Array.from(layer)), shares };
    const ring = new LotRing(lotReader(this.#frames, shares.length, firstRow), rows, context);
    return { routes, lotsOf: (block) => ring.lotsOf(block), findings: () => ({}) };
  }

  /** For a part that starts at this row, and has no more than these. */
  from(firstRow: number, rows: number = sum(this.header.parts.map(({ rows }) => rows)) - firstRow): PartPlan {
    const { decided } = this.header;
    return {
      record: { crc32: this.crc32, firstRow, figures: decided?.figures },
      assigner: decided && ((context) => this.#assigner(decided, firstRow, rows, context)),
    };
  }

  of({ index }: Part): PartPlan {
    const { parts } = this.header;
    const { rows, read } = parts[index];
    const checkRead = ({ facts, sources }: Dataset): void => {
      const now = readingOf(facts);
      const other = [...now, ...read].find((entry) => !now.includes(entry) || !read.includes(entry));
      if (other === undefined) return;
      const name = sources[parseInt(other)]?.name ?? "an input";
      throw this.#madeForOther(`other data: ${name} has changed since it was surveyed`);
    };
    return { ...this.from(sum(parts.slice(0, index).map(({ rows }) => rows)), rows), checkRead };
  }

  [Symbol.dispose](): void {
    this.#stored[Symbol.dispose]();
  }
}
