// --contains: held-out texts, called items, inside the texts of training splits.
import { UsageError } from "../errors.ts";
import type { AuditedFile } from "../finding/audited_files.ts";
import type { AuditWarning } from "../finding/warnings.ts";
import type { ItemSearch } from "../keys/contains/item_search.ts";
import { WORDINGS, wordingsAt } from "../keys/contains/item_texts.ts";
import type { Containment } from "../keys/contains/match_worker.ts";
import { type ContainsOptions, optionsOf, type Rule, ruleOf } from "../keys/contains/rule.ts";
import type { KeyReader } from "../keys/key_reader.ts";
import { shellFlag } from "../shell.ts";
import { plural, quoted } from "../text.ts";
import type { CheckDefinition, CheckSetup, WantedCheck } from "./definition.ts";
import { AuditedColumns, eachColumn } from "./matching/audited_columns.ts";
import type { Benchmark } from "./matching/benchmark.ts";
import { type ItemColumn, itemColumnsOf, parseItems } from "./matching/item_columns.ts";
import type { AuditedBlock, LeakCheck, Review } from "./matching/leak_check.ts";
import {
  type AddRow,
  type ItemMatch,
  type ItemSource,
  type Lookup,
  LookupCheck,
} from "./matching/lookup_check.ts";
import type { Place } from "./matching/place.ts";

export interface ContainsCheckOptions extends ContainsOptions {
  /** Look for the texts of held-out splits inside those of training splits. Each column is a check of its own. */
  contains?: string | string[];
  /**
   * Each is "NAME=COLS": the columns in which the benchmark NAME has its items, each an item of its own. Columns with
   * "+" between them are joined into one item. Default: the column of `contains`.
   */
  items?: string | string[];
}

export type ContainsFacts = ContainsOptions;

/** The characters that an example shows of a passage, and on each side of it. */
const PASSAGE = 1000;
const AROUND = 120;
/** What benchmarks call the column of their items. */
const ITEM_NAME = /^(question|prompt|problem|goal|query|instruction|input|sentence|ctx|text)$/i;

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

/** By split: its columns under --items, if it has any. */
type ItemColumns = (ItemColumn[] | undefined)[];

/** A benchmark that lacks the column of the corpus most likely has its items in another. */
function readerOfItems(column: AuditedColumns, file: AuditedFile, split: string): KeyReader {
  try {
    return column.readerFor(file);
  } catch (error) {
    if (!(error instanceof UsageError) || error.hint) throw error;
    const likeliest = file.schema.names.find((name) => ITEM_NAME.test(name)) ?? "COLS";
    const flag = shellFlag("--items", `${split}=${likeliest}`);
    throw new UsageError(error.message, `say which columns hold the items of ${split}, as in ${flag}`);
  }
}

function textLookup(
  column: AuditedColumns,
  itemColumns: ItemColumns,
  rule: Rule,
  { searches, splits: { names }, context }: CheckSetup<ContainsCheckOptions>,
): Lookup<Containment & ItemMatch> {
  let search: ItemSearch;
  /** The search and its kernel are loaded only by a run that needs them. */
  const start = async (): Promise<void> => {
    search ??= new (await import("../keys/contains/item_search.ts")).ItemSearch(rule, context);
  };
  /** Each wording of each item column of a split is a set of its own. */
  const sets: string[] = [];
  const setOf = (...place: number[]): number => {
    if (!sets.includes(place.join())) sets.push(place.join());
    return sets.indexOf(place.join());
  };
  const sourcesOf = ({ block, file }: AuditedBlock, columns: ItemColumn, position: number): ItemSource[] => {
    const readers = columns.readersFor(file);
    const wordings = Array.from({ length: block.rows }, (_, row) => wordingsAt(block, row, readers));
    return Array.from({ length: WORDINGS }, (_, wording) => {
      const set = setOf(file.split, position, wording);
      const add: AddRow = (row) => search.addText(set, wordings[row][wording] ?? "");
      return { add, column: position, isRewording: wording > 0 };
    });
  };
  let finish: () => Promise<Containment[]>;
  return {
    kind: "contains",
    columns: column.names,
    looksIn: searches,
    itemColumnsOf: (split) => itemColumns[split]?.map(({ name }) => name),
    async startBlock(audited: AuditedBlock): Promise<ItemSource[]> {
      const { block, file } = audited;
      await start();
      const named = itemColumns[file.split];
      if (named) return named.flatMap((columns, position) => sourcesOf(audited, columns, position));
      readerOfItems(column, file, names[file.split]).read(block);
      const set = setOf(file.split);
      return [{ add: (row) => search.addItem(set, block, row) }];
    },
    async close(): Promise<void> {
      await start();
      await search.close();
    },
    startFinding({ block, file }: AuditedBlock): void {
      finish = search.start(block, column.readerFor(file));
    },
    async find(): Promise<(Containment & ItemMatch)[]> {
      const found = await finish();
      return rule.coverage ? found.map((match) => ({ ...match, similarity: match.covered })) : found;
    },
    show: ({ block, file }, match) => excerpt(search.locate(block, match.row, column.readerFor(file), match)),
    valueAt({ block, file }: AuditedBlock, row: number, itemColumn?: string): string {
      const named = itemColumns[file.split]?.find(({ name }) => name === itemColumn);
      if (named) return wordingsAt(block, row, named.readersFor(file))[0];
      const reader = column.readerFor(file);
      reader.read(block);
      return search.textAt(block, row, reader);
    },
    [Symbol.dispose]: () => search?.[Symbol.dispose](),
  };
}

/** `run` is the fewest words that can be looked for. */
function shortItemWarning(benchmark: Benchmark, run: number): AuditWarning {
  const { split, column, itemColumn, notChecked } = benchmark;
  return {
    message:
      `${plural(notChecked, "item")} of ${split} ${notChecked === 1 ? "has" : "have"} fewer than ${run} ` +
      `words in ${quoted(itemColumn ?? column)}, and ${notChecked === 1 ? "was" : "were"} not checked`,
    hint: itemColumn === undefined
      ? `${shellFlag("--text", column)} finds the rows that are just such a text`
      : `to find them, join another column to it, as in ${
        shellFlag("--items", `${split}=${itemColumn}+COL`)
      }`,
  };
}

class ContainsCheck extends LookupCheck<Containment & ItemMatch> implements LeakCheck<ContainsFacts> {
  readonly showsPassages = true;
  readonly #rule: Rule;
  readonly #itemColumns: ItemColumns;
  #benchmarks: Benchmark[] = [];
  #warnings: AuditWarning[] = [];

  constructor(column: AuditedColumns, itemColumns: ItemColumns, setup: CheckSetup<ContainsCheckOptions>) {
    const rule = ruleOf(setup.options);
    super(textLookup(column, itemColumns, rule, setup), setup.splits.names.length);
    this.#rule = rule;
    this.#itemColumns = itemColumns;
  }

  review({ names, rows }: Review): void {
    this.#benchmarks = [];
    this.#warnings = [];
    for (const split of names.keys().filter((split) => this.holds(split))) {
      const named = this.#itemColumns[split];
      for (const [position, own] of (named ?? [undefined]).entries()) {
        const benchmark: Benchmark = {
          split: names[split],
          column: this.columns[0],
          ...own && { itemColumn: own.name },
          items: rows[split],
          ...this.countsOf(split, position),
        };
        this.#benchmarks.push(benchmark);
        // What is too short by itself is looked for as part of the longer item.
        const isJoined = named?.some((other) => other.extends(own!));
        if (benchmark.notChecked && !isJoined) {
          this.#warnings.push(shortItemWarning(benchmark, this.#rule.run));
        }
      }
    }
  }

  facts(): ContainsFacts {
    return optionsOf(this.#rule);
  }

  warnings(): AuditWarning[] {
    return this.#warnings;
  }

  benchmarks(): Benchmark[] {
    return this.#benchmarks;
  }
}

function startChecks(wanted: WantedCheck[], setup: CheckSetup<ContainsCheckOptions>): ContainsCheck[] {
  const { splits: { names, benchmarks }, options: { items = [] }, searches } = setup;
  const files = setup.files.filter(({ dataset }) => !dataset.isEmpty);
  const itemColumns = names.map((name, split) => {
    const first = files.find((file) => file.split === split);
    return first && benchmarks?.has(split) ? itemColumnsOf(name, items, first) : undefined;
  });
  const isSearched = ({ split }: AuditedFile): boolean => names.some((_, other) => searches(split, other));
  const first = files.find(isSearched) ?? files.find(({ split }) => !benchmarks?.has(split));
  const columns = first
    ? eachColumn("--contains", wanted, first)
    : wanted.map(({ columns }) => new AuditedColumns("--contains", columns));
  return columns.map((column) => new ContainsCheck(column, itemColumns, setup));
}

export const CONTAINS: CheckDefinition<ContainsCheckOptions, ContainsFacts> = {
  kind: "contains",
  flags: {
    contains: {
      kind: "columns",
      value: "col",
      help: "find the texts of held-out splits inside those of training splits",
    },
    items: {
      kind: "texts",
      value: "name=cols",
      needs: ["contains"],
      since: 4,
      help: "the columns in which benchmark NAME has those texts; a+b joins two into one text",
    },
    coverage: {
      kind: "number",
      needs: ["contains"],
      replaces: ["ngram"],
      help: "with --contains, the share of a text's words that must be found (default: 0.5)",
    },
    ngram: {
      kind: "count",
      needs: ["contains"],
      replaces: ["coverage"],
      help: "instead of --coverage, count any shared run of n words as a match",
    },
  },
  validate(options): void {
    ruleOf(options);
    parseItems(options.items);
  },
  // What is a template depends on all items of a benchmark. Only a coverage goes by templates.
  wanted: ({ contains = [], ngram }) =>
    contains.map((list) => ({ kind: "contains", columns: [list], matchesAnew: ngram === undefined })),
  needs: { passes: 1, memory: "items" },
  start: startChecks,
  wording: {
    title: ({ columns, coverage, ngram }) =>
      `contained texts (${columns.join(", ")}, ${
        ngram ? `any ${ngram} words in a row` : `from ${coverage} of their words`
      })`,
    describe: ({ subject, isOne, rest }) => `${subject} ${isOne ? "is" : "are"} inside ${rest}`,
    closeness: (share) => `${Math.floor(share * 100 + 1e-9)}% of its words`,
  },
};
