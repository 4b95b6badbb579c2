// The warning of a split that compares a column as text, as it does without --kind, though the column holds no text.
import type { Notice } from "../../context.ts";
import type { Block } from "../../formats/block.ts";
import { type Column, findOneColumn, type Schema } from "../../formats/columns.ts";
import type { Dataset } from "../../formats/dataset.ts";
import { shellFlag } from "../../shell.ts";
import { quoted } from "../../text.ts";
import type { FilePlaces } from "../key_reader.ts";
import { FirstCells } from "./first_cells.ts";
import { symbolsWarning } from "./symbols.ts";

export class KindNotice {
  readonly #column: Column;
  readonly #schema: Schema;
  readonly #cells: FirstCells;

  /** `schema` has the columns of --extract. */
  constructor(similar: string, dataset: Dataset, schema: Schema) {
    this.#column = findOneColumn(similar, schema, "--similar");
    this.#schema = schema;
    this.#cells = new FirstCells([this.#column], dataset, schema);
  }

  see(block: Block): void {
    this.#cells.see(block);
  }

  notices(places: FilePlaces): Notice[] {
    const [{ kind, files, symbols }] = this.#cells.recognise(places);
    if (symbols) return [{ level: "warning", ...symbolsWarning("--similar", this.#column.name) }];
    // The content of a folder is compared as pictures without being told.
    if (kind === "text" || this.#schema.contentColumn) return [];
    const { name } = this.#column;
    const holds = files && files !== "held" ? "name" : "hold";
    const flags = shellFlag("--kind", `${name}=${kind}`) + (files === "missing" ? " and --files DIR" : "");
    return [{
      level: "warning",
      message: `--similar compared ${
        quoted(name)
      } as text, but it seems to ${holds} ${kind}s, whose copies may be in two splits`,
      hint: `to compare them as ${kind}s, pass ${flags}`,
    }];
  }
}
