// The columns that hold pictures, files, sequences or vectors, and the flags that `inspect` proposes for them.
import type { Block } from "../formats/block.ts";
import type { Schema } from "../formats/columns.ts";
import { type Dataset, tablesOf } from "../formats/dataset.ts";
import { FirstCells } from "../keys/cells/first_cells.ts";
import { type ColumnKind, isOfAnnotations, type Recognition } from "../keys/cells/recognise.ts";
import type { StrategyOptions } from "../strategies/list.ts";
import { columnCalled } from "./sampled_columns.ts";
import { type Finding, flagsOf } from "./suspect.ts";

export class ColumnKinds {
  readonly #names: string[];
  readonly #dataset: Dataset;
  readonly #cells: FirstCells;
  #recognised?: Map<string, Recognition>;

  /** `schema` has the columns of --extract. */
  constructor(names: string[], dataset: Dataset, schema: Schema) {
    this.#names = names.filter((name) => columnCalled(name, schema));
    this.#dataset = dataset;
    this.#cells = new FirstCells(this.#names.map((name) => columnCalled(name, schema)!), dataset, schema);
  }

  see(block: Block): void {
    this.#cells.see(block);
  }

  /** By name. Ask for them after the last block. */
  get #kinds(): Map<string, Recognition> {
    if (!this.#recognised) {
      const kinds = this.#cells.recognise({ tables: tablesOf(this.#dataset.sources), folders: [] });
      this.#recognised = new Map(this.#names.map((name, i) => [name, kinds[i]]));
    }
    return this.#recognised;
  }

  #optionsFor(name: string, kind: ColumnKind): StrategyOptions {
    if (name !== this.#dataset.schema.contentColumn) return { similar: name, kind: [`${name}=${kind}`] };
    return kind === "picture" ? { similar: name } : { group: [name] };
  }

  /** What a column's profile says of its kind, which is nothing for text. */
  describe(name: string): { holds?: Exclude<ColumnKind, "text">; flags?: string[] } {
    const kind = this.#kinds.get(name)?.kind ?? "text";
    return kind === "text" ? {} : { holds: kind, flags: flagsOf(this.#optionsFor(name, kind)) };
  }

  /** Whether a finding would have words compared in a column that holds none. */
  takesForText({ split: { similar, kind } }: Finding): boolean {
    return similar !== undefined && !kind && this.describe(similar).holds !== undefined;
  }

  /**
   * The options for a suggested split. It leaves out vectors, since no threshold suits every model, and files that are
   * not there. The suspects say what a folder of samples needs.
   */
  proposals(): Pick<Finding, "split">[] {
    if (this.#dataset.schema.contentColumn) return [];
    const proposed = [...this.#kinds].filter(([name, { kind, files }]) =>
      kind !== "text" && kind !== "vector" && files !== "missing" && !isOfAnnotations(name)
    );
    return proposed.map(([name, { kind }]) => ({ split: this.#optionsFor(name, kind) }));
  }
}
