// What `inspect` learns of a data set beyond how it is read.
import type { Block } from "../formats/block.ts";
import type { CellKind } from "../formats/cell_kinds.ts";
import type { Schema } from "../formats/columns.ts";
import type { ReadOptions } from "../formats/dialect.ts";
import { withExtractions } from "../keys/derived/extract.ts";
import { columnNamesOf, labelNamesOf } from "./sampled_columns.ts";
import { Sampler } from "./sampler.ts";
import { type Label, search } from "./search.ts";
import { suggest } from "./suggestion.ts";
import { type Suspect, suspectOf } from "./suspect.ts";
import { Table } from "./table.ts";

export interface ColumnProfile {
  /** As flags find it. */
  name: string;
  /** Absent, like the counts, if some rows lack the column. */
  kind?: CellKind;
  distinct?: number;
  /** Cells that are empty, or say so, as NA does. */
  empty?: number;
  /** Whether the counts are of all rows, and not estimates. */
  isExact: boolean;
}

interface Inspected {
  profiles: ColumnProfile[];
  label?: Label;
  suspects: Suspect[];
  suggestion: string[];
  columnsNotSearched: number;
}

function profilesOf({ sample, fields }: Table): ColumnProfile[] {
  return sample.columns.map(({ name }) => {
    const { kind, distinct, missing, isExact = false } = fields.find((field) => field.name === name) ?? {};
    return { name, kind, distinct, empty: missing, isExact };
  });
}

export class Inspector {
  readonly #schema: Schema;
  readonly #sampler: Sampler;
  readonly #names: string[];
  readonly #labelNames?: string[];
  readonly #extract: string[];

  constructor(schema: Schema, label?: string[], extract: string[] = []) {
    this.#schema = withExtractions(schema, extract);
    this.#names = [...columnNamesOf(schema), ...this.#schema.extracted?.map(({ name }) => name) ?? []];
    this.#labelNames = labelNamesOf(label, this.#schema);
    this.#extract = extract;
    this.#sampler = new Sampler(this.#names, this.#labelNames);
  }

  see(block: Block): void {
    this.#sampler.see(block, this.#schema);
  }

  /** Takes what the suggested command is to read, and how. */
  finish(paths: string[], reading: ReadOptions): Inspected {
    const table = new Table(this.#sampler.finish());
    const { label, findings } = search(table, this.#labelNames);
    const seen = findings.filter(({ isUnseen }) => !isUnseen);
    return {
      profiles: profilesOf(table),
      label,
      suspects: seen.map(suspectOf),
      suggestion: suggest(seen, paths, reading, this.#extract),
      columnsNotSearched: this.#names.length - table.fields.length,
    };
  }
}
