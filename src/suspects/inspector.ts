// What `inspect` learns of a data set beyond how it is read.
import type { Block } from "../formats/block.ts";
import type { CellKind } from "../formats/cell_kinds.ts";
import type { Schema } from "../formats/columns.ts";
import type { Dataset } from "../formats/dataset.ts";
import type { ReadOptions } from "../formats/dialect.ts";
import type { ColumnKind } from "../keys/cells/recognise.ts";
import { withExtractions } from "../keys/derived/extract.ts";
import { ColumnKinds } from "./column_kinds.ts";
import { columnNamesOf, labelNamesOf, outermost } from "./sampled_columns.ts";
import { MOST_COLUMNS, Sampler } from "./sampler.ts";
import { type Label, search } from "./search.ts";
import { suggest, type Suggestion, tried } from "./suggestion.ts";
import { type Suspect, suspectOf } from "./suspect.ts";
import { Table } from "./table.ts";

export interface ColumnProfile {
  /** The name by which flags refer to the column. */
  name: string;
  /** Absent, like the counts, if some rows lack the column. */
  kind?: CellKind;
  /** Absent for text: the kind by which `similar` should compare it. */
  holds?: Exclude<ColumnKind, "text">;
  /** With `holds`: the arguments of `split` that keep its copies together. */
  flags?: string[];
  distinct?: number;
  /** The number of cells that are empty or hold a missing value such as NA. */
  empty?: number;
  /** Whether the counts are of all rows, and not estimates. */
  isExact: boolean;
}

interface Inspected {
  profiles: ColumnProfile[];
  label?: Label;
  suspects: Suspect[];
  suggestion: string[];
  suggestions: Suggestion[];
  columnsNotSearched: number;
}

function profilesOf({ sample, fields }: Table, kinds: ColumnKinds): ColumnProfile[] {
  return sample.columns.map(({ name }) => {
    const { kind, distinct, missing, isExact = false } = fields.find((field) => field.name === name) ?? {};
    return { name, kind, ...kinds.describe(name), distinct, empty: missing, isExact };
  });
}

export class Inspector {
  readonly #schema: Schema;
  readonly #sampler: Sampler;
  readonly #kinds: ColumnKinds;
  readonly #names: string[];
  readonly #labelNames?: string[];
  readonly #extract: string[];

  constructor(dataset: Dataset, label?: string[], extract: string[] = []) {
    const { schema } = dataset;
    this.#schema = withExtractions(schema, extract);
    this.#names = [...columnNamesOf(schema), ...this.#schema.extracted?.map(({ name }) => name) ?? []];
    this.#labelNames = labelNamesOf(label, this.#schema);
    this.#extract = extract;
    this.#sampler = new Sampler(this.#names, this.#labelNames);
    this.#kinds = new ColumnKinds(
      outermost(this.#names, MOST_COLUMNS, this.#labelNames),
      dataset,
      this.#schema,
    );
  }

  see(block: Block): void {
    this.#kinds.see(block);
    this.#sampler.see(block, this.#schema);
  }

  /** Takes what the suggested command is to read, and how. */
  finish(paths: string[], reading: ReadOptions): Inspected {
    const table = new Table(this.#sampler.finish());
    const { label, target, findings } = search(table, this.#labelNames);
    const seen = tried(
      findings.filter((finding) => !finding.isUnseen && !this.#kinds.takesForText(finding)),
      { table, target },
    );
    const suggestions = suggest(seen, this.#kinds.proposals(), { table, target }, {
      paths,
      reading,
      extract: this.#extract,
    });
    return {
      profiles: profilesOf(table, this.#kinds),
      label,
      suspects: seen.map(suspectOf),
      suggestion: suggestions[0].command,
      suggestions,
      columnsNotSearched: this.#names.length - table.fields.length,
    };
  }
}
