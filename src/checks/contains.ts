// --contains: held-out texts, called items, inside the texts of training splits.
import type { Context } from "../context.ts";
import type { AuditWarning } from "../finding/warnings.ts";
import type { ItemSearch } from "../keys/contains/item_search.ts";
import type { Containment } from "../keys/contains/match_worker.ts";
import { type ContainsOptions, optionsOf, type Rule, ruleOf } from "../keys/contains/rule.ts";
import { shellFlag } from "../shell.ts";
import { plural, quoted } from "../text.ts";
import type { CheckDefinition, CheckSetup } from "./definition.ts";
import { AuditedColumns, eachColumn } from "./matching/audited_columns.ts";
import type { Benchmark } from "./matching/benchmark.ts";
import type { AuditedBlock, LeakCheck, Review } from "./matching/leak_check.ts";
import { type AddRow, type Found, type Lookup, LookupCheck } from "./matching/lookup_check.ts";
import type { Place } from "./matching/place.ts";

export interface ContainsCheckOptions extends ContainsOptions {
  /** Look for the texts of held-out splits inside those of training splits. Each column is a check of its own. */
  contains?: string | string[];
}

export type ContainsFacts = ContainsOptions;

/** The characters that an example shows of a passage, and on each side of it. */
const PASSAGE = 1000;
const AROUND = 120;

function excerpt(
  { text, from, to }: { text: string; from: number; to: number },
): Pick<Place, "value" | "marked"> {
  const start = Math.max(from - AROUND, 0);
  const stop = Math.min(to, from + PASSAGE);
  const end = stop < to ? stop : Math.min(to + AROUND, text.length);
  const before = (start ? "…" : "") + text.slice(start, from);
  const value = before + text.slice(from, end) + (end < text.length ? "…" : "");
  return { value: value.toWellFormed(), marked: [before.length, before.length + stop - from] };
}

function textLookup(
  column: AuditedColumns,
  rule: Rule,
  looksIn: Lookup<Found>["looksIn"],
  context: Context,
): Lookup<Containment & Found> {
  let search: ItemSearch;
  /** The search and its kernel are loaded only by a run that needs them. */
  const start = async (): Promise<void> => {
    search ??= new (await import("../keys/contains/item_search.ts")).ItemSearch(rule, context);
  };
  let benchmark = -1;
  let finish: () => Promise<Containment[]>;
  return {
    kind: "contains",
    columns: column.names,
    looksIn,
    async startBlock({ block, file }: AuditedBlock): Promise<AddRow> {
      await start();
      if (file.split !== benchmark) search.startBenchmark();
      benchmark = file.split;
      column.readerFor(file).read(block);
      return (row) => search.addItem(block, row);
    },
    async close(): Promise<void> {
      await start();
      await search.close();
    },
    startFinding({ block, file }: AuditedBlock): void {
      finish = search.start(block, column.readerFor(file));
    },
    async find(): Promise<(Containment & Found)[]> {
      const found = await finish();
      return rule.coverage ? found.map((match) => ({ ...match, similarity: match.covered })) : found;
    },
    show: ({ block, file }, match) => excerpt(search.locate(block, match.row, column.readerFor(file), match)),
    valueAt({ block, file }: AuditedBlock, row: number): string {
      const reader = column.readerFor(file);
      reader.read(block);
      return search.textAt(block, row, reader);
    },
    [Symbol.dispose]: () => search?.[Symbol.dispose](),
  };
}

/** `run` is the fewest words that can be looked for. */
function shortItemWarnings(benchmarks: Benchmark[], run: number): AuditWarning[] {
  return benchmarks.filter(({ notChecked }) => notChecked).map(({ split, column, notChecked }) => ({
    message:
      `${plural(notChecked, "item")} of ${split} ${notChecked === 1 ? "has" : "have"} fewer than ${run} ` +
      `words in ${quoted(column)}, and ${notChecked === 1 ? "was" : "were"} not checked`,
    hint: `${shellFlag("--text", column)} finds the rows that are just such a text`,
  }));
}

class ContainsCheck extends LookupCheck<Containment & Found> implements LeakCheck<ContainsFacts> {
  readonly showsPassages = true;
  readonly #rule: Rule;
  #benchmarks: Benchmark[] = [];

  constructor(
    column: AuditedColumns,
    { options, searches, splits, context }: CheckSetup<ContainsCheckOptions>,
  ) {
    const rule = ruleOf(options);
    super(textLookup(column, rule, searches, context), splits.names.length);
    this.#rule = rule;
  }

  review({ names, rows }: Review): void {
    this.#benchmarks = [...names.keys()].filter((split) => this.holds(split)).map((split) => ({
      split: names[split],
      column: this.columns[0],
      items: rows[split],
      notChecked: this.notChecked[split],
      ...this.foundOf(split),
    }));
  }

  facts(): ContainsFacts {
    return optionsOf(this.#rule);
  }

  warnings(): AuditWarning[] {
    return shortItemWarnings(this.#benchmarks, this.#rule.run);
  }

  benchmarks(): Benchmark[] {
    return this.#benchmarks;
  }
}

export const CONTAINS: CheckDefinition<ContainsCheckOptions, ContainsFacts> = {
  kind: "contains",
  flags: {
    contains: {
      kind: "columns",
      value: "col",
      help: "find the texts of held-out splits inside those of training splits",
    },
    coverage: {
      kind: "number",
      needs: ["contains"],
      replaces: ["ngram"],
      help: "the share of such a text's words that must be there (default: 0.5)",
    },
    ngram: {
      kind: "count",
      needs: ["contains"],
      replaces: ["coverage"],
      help: "instead, take any one shared run of this many words for a match",
    },
  },
  validate: ruleOf,
  // What is a template depends on all items of a benchmark. Only a coverage goes by templates.
  wanted: ({ contains = [], ngram }) =>
    contains.map((list) => ({ kind: "contains", columns: [list], matchesAnew: ngram === undefined })),
  needs: { passes: 1, memory: "items" },
  start: (wanted, setup) =>
    eachColumn("--contains", wanted, setup.first).map((column) => new ContainsCheck(column, setup)),
  wording: {
    title: ({ columns, coverage, ngram }) =>
      `contained texts (${columns.join(", ")}, ${
        ngram ? `any ${ngram} words in a row` : `from ${coverage} of their words`
      })`,
    describe: ({ subject, isOne, rest }) => `${subject} ${isOne ? "is" : "are"} inside ${rest}`,
    closeness: (share) => `${Math.floor(share * 100 + 1e-9)}% of its words`,
  },
};
