// --time with --before: cuts at given times. Each split takes the rows before its time that no earlier one took.
// One pass, no memory, so it runs with --part.
import type { Context } from "../context.ts";
import { UsageError } from "../errors.ts";
import { type Block, collect } from "../formats/block.ts";
import { type Step, stepOf } from "../formats/step.ts";
import { emptyGapNotices } from "../keys/durations.ts";
import { addTimesByLot } from "../keys/periods.ts";
import { TimeReader } from "../keys/times.ts";
import { zoneNotices } from "../keys/time_zones.ts";
import { plural } from "../text.ts";
import type { Setup, StrategyDefinition, Written } from "./definition.ts";
import { labelsAreKnownInTime } from "./guarantees/time_order.ts";
import { watch } from "./guarantees/watcher.ts";
import { parseSpec, type Sizes } from "./setup/sizes.ts";
import { timeOrderNotices } from "./setup/split_roles.ts";
import { type Findings, joinFindings, type Pass, type Rule } from "./strategy.ts";
import { claimsOfReach, TIME, timeFiguresOf, type TimeOptions } from "./time.ts";
import { describePeriods, periodsOf, reachOf, Timeline } from "./algorithms/timeline.ts";
import { type TimeLots, WORKER } from "./assigning/key_lots_worker.ts";

export interface BeforeOptions extends TimeOptions {
  /** With `time`, in place of sizes: where each split ends, such as "train=2023-01-01,test=rest". */
  before?: string;
}

/** The splits and their ends, as written. */
class Cuts implements Sizes {
  readonly names: readonly string[];
  readonly texts: readonly string[];

  constructor(spec: string) {
    // A time may hold a comma, as in "Jan 1, 2023".
    const items = spec.split(/,(?=[^,=]*=)/);
    const { names, values } = parseSpec("--before", items, "train=2023-01-01,test=rest");
    if (values.slice(0, -1).includes("rest")) {
      throw new UsageError("--before: only the last split can take the rest");
    }
    this.names = names;
    this.texts = values;
  }

  weights(): bigint[] {
    throw new Error("cuts in time have no shares");
  }

  /** The first time after each split, in the units of a column of which `times` has read some rows. */
  valuesIn(times: TimeReader, sample: Float64Array): number[] {
    const values = this.texts.map((text, i) =>
      text === "rest" ? Infinity : times.parseGiven(text, sample, `--before: ${this.names[i]}=${text}`)
    );
    const late = values.findIndex((value, i) => i > 0 && value <= values[i - 1]);
    if (late < 0) return values;
    throw new UsageError(
      `--before: ${this.names[late]} must end later than ${this.names[late - 1]}`,
      "name the splits from the earliest to the latest",
    );
  }
}

/** Places the cuts once the first rows have shown how the column spells its times. */
function timelineOf(
  cuts: Cuts,
  options: BeforeOptions,
  times: TimeReader,
  sample: Float64Array,
  context: Context,
): Timeline {
  const values = cuts.valuesIn(times, sample);
  const finite = values.filter(Number.isFinite);
  if (!finite.length) return new Timeline(values);
  return new Timeline(values, reachOf(options, times, [finite[0], finite.at(-1)!], context));
}

/** Rows are assigned straight to their splits, so that the lots are known before any row is. */
function create({ options, sizes, columns, context, input }: Setup<BeforeOptions>): Rule {
  const cuts = sizes as Cuts;
  const keys = columns.single("time", options.time!);
  const untilKeys = options.until === undefined ? undefined : columns.single("until", options.until);
  const splits = cuts.names.length;
  const times = new TimeReader(options.timeFormat, input.isPart);
  const periods = periodsOf(splits + 1);
  let timeline: Timeline | undefined;
  let step: Step<Block, unknown> | undefined;
  times.learnOrderFrom(cuts.texts);

  /** For the first block, and any other that tells how the times are spelled. */
  function learnAndCut(block: Block): unknown {
    if (untilKeys) times.read(block, untilKeys);
    const values = times.read(block, keys);
    if (times.isInDoubt) throw times.orderNeeded(block);
    timeline ??= timelineOf(cuts, options, times, values, context);
    const { edges, splitOfLots: lotOfStretches, nextStarts } = timeline;
    const until = untilKeys && { columns: untilKeys.columns, nextStarts };
    step = stepOf(WORKER, {
      form: "times",
      ...times.reading,
      columns: keys.columns,
      edges,
      lotOfStretches,
      until,
    });
    return collect(block, step);
  }

  return {
    async lookAhead(pass: Pass): Promise<void> {
      if (!input.canRepeat || input.isPart || options.timeFormat !== undefined) return;
      // It reads only until a date shows whether day or month comes first.
      for await (const block of pass()) {
        times.read(block, keys);
        if (untilKeys) times.read(block, untilKeys);
        if (!times.isInDoubt) break;
      }
      times.settle();
    },
    lotsOf(block: Block): Uint16Array {
      const cut = ((step && collect(block, step)) ?? learnAndCut(block)) as TimeLots;
      keys.note(block, cut);
      times.learn(block, keys, cut);
      addTimesByLot(periods, cut.lots, cut.values);
      return cut.lots;
    },
    findings(): Findings {
      const notices = timeOrderNotices(cuts.names);
      const zone = columns.schema.zones?.[keys.columns[0].name];
      notices.push(...zoneNotices(cuts.texts, { label: keys.label, offset: times.offset, zone }));
      const leftOut = periods[splits].rows;
      if (!leftOut && !input.isPart) notices.push(...emptyGapNotices(options.gap));
      if (leftOut && cuts.texts.at(-1) !== "rest") {
        notices.push({
          level: "note",
          message: `no split takes the rows from ${cuts.texts.at(-1)} on; ${
            plural(leftOut, "row is", "rows are")
          } left out`,
          hint: "to keep the later rows, end with a split that takes the rest",
        });
      }
      const findings = joinFindings(describePeriods(periods, times), { notices });
      // Parts must record the same options, whichever rows they saw.
      return input.isPart ? { ...findings, timeFormat: undefined } : findings;
    },
  };
}

async function check(written: Written<BeforeOptions>): Promise<string[]> {
  const { options, recorded, context } = written;
  const cuts = written.sizes as Cuts;
  const figures = timeFiguresOf(written);
  const { periods, times } = figures;
  times.learnOrderFrom(cuts.texts);
  const miscounts = await watch(written, figures);
  if (!periods.size) return miscounts;
  const sample = Float64Array.from([...periods.values()].flatMap(({ least, most }) => [least, most]));
  const timeline = timelineOf(cuts, options, times, sample, context);
  const strays = [...periods].flatMap(([split, { least, most }]) =>
    [least, most].filter((time) => timeline.splitAt(time) !== split)
      .map((time) =>
        `${recorded.splits[split].name} has a row of ${times.show(time)}, which is not in its period`
      )
  );
  const late = labelsAreKnownInTime(written, figures, (split) => timeline.nextStarts[split]);
  return [...strays, ...late, ...miscounts];
}

export const BEFORE: StrategyDefinition<BeforeOptions, "before"> = {
  name: "before",
  flags: [{
    option: "before",
    kind: "spec",
    since: 2,
    needs: ["time"],
    help: "with --time, in place of sizes: where each split ends, such as train=2023-01-01,test=rest",
  }],
  conflicts: [
    [["before"], ["prop", "rows", "folds"], "each of them sets the sizes"],
    [["before"], ["per"], "the same times cut every value, so there are no sizes to apply within each"],
  ],
  isAskedFor: ({ before }) => before !== undefined,
  sizes: ({ before }) => new Cuts(before!),
  surveys: false,
  standsAlone: true,
  // No draw depends on it, but the parts of a cluster run must agree on one.
  usualSeed: ({ shuffle }) => shuffle ? undefined : 42n,
  describe: (options) => `${TIME.describe(options)}, cut at given times`,
  create,
  guarantee: {
    claim: (options) =>
      `every row is in the period of its split${options.gap ? `, ${options.gap} before the next` : ""}` +
      claimsOfReach(options),
    figures: () => ["time"],
    check,
  },
};
