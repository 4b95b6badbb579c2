// Gives the file of each row of a column: its bytes, or the path that opens it. It counts those that it cannot find.
import type { Notice } from "../../context.ts";
import { type Block, OddRowCounter } from "../../formats/block.ts";
import { HOLDS_BYTES } from "../../formats/columns.ts";
import { decodeText, plural, quoted } from "../../text.ts";
import type { KeyReader } from "../key_reader.ts";
import { type FileCell, fileInText } from "./file_cell.ts";
import { FileFinder } from "./file_finder.ts";

/** A row has no file if its cell is empty, or names one that was not found. */
export type RowFile = FileCell | undefined;

/** The bytes are a copy, so that a thread is sent no more than them. */
function cellOf(block: Block, column: KeyReader, row: number): RowFile {
  const { bytes, bounds, empty, nested } = column.texts(block);
  if (empty[row]) return undefined;
  const key = bytes.slice(bounds[row], bounds[row + 1]);
  return nested[row] === HOLDS_BYTES ? key : fileInText(decodeText(key));
}

export class FileCells {
  readonly #missing = new OddRowCounter();
  readonly #ambiguous = new OddRowCounter();
  #label = "";
  /** That of the latest reader. The readers of an audit come one after another. */
  #latest?: { column: KeyReader; finder: FileFinder };

  #finderFor(column: KeyReader): FileFinder {
    if (this.#latest?.column !== column) {
      this.#latest = { column, finder: new FileFinder(column.files!.places, column.columns[0].name) };
    }
    return this.#latest.finder;
  }

  #find(name: string, block: Block, column: KeyReader, row: number): string | undefined {
    const found = this.#finderFor(column).find(name);
    if (found.length === 1) return found[0];
    const counter = found.length ? this.#ambiguous : this.#missing;
    const choice = found.length ? `, which may be ${found[0]} or ${found[1]}` : "";
    counter.where ||= `${quoted(name)} (${block.locate(row)})${choice}`;
    counter.count++;
    this.#label ||= column.label;
    return undefined;
  }

  /** `column` is the content of a folder, or a reader that `asFiles` made. */
  fileAt(block: Block, column: KeyReader, row: number): RowFile {
    if (column.isOfFiles) return block.fileOf!(row);
    const cell = cellOf(block, column, row);
    if (cell === undefined) return undefined;
    const file = typeof cell === "string" ? this.#find(cell, block, column, row) : cell;
    column.files![file === undefined ? "notFound" : "found"]++;
    return file;
  }

  /** The files of every row of a block, `size` rows at a time, each time with the first of those rows. */
  *batches(block: Block, column: KeyReader, size: number): Generator<[files: RowFile[], first: number]> {
    for (let first = 0; first < block.rows; first += size) {
      const length = Math.min(size, block.rows - first);
      yield [Array.from({ length }, (_, i) => this.fileAt(block, column, first + i)), first];
    }
  }

  warnings(): Omit<Notice, "level">[] {
    const problems: [OddRowCounter, string][] = [
      [this.#missing, "a file that was not found"],
      [this.#ambiguous, "a file that several folders have"],
    ];
    return problems.filter(([{ count }]) => count).map(([{ count, where }, problem]) => ({
      message: `${
        plural(count, "row was", "rows were")
      } not compared, as ${this.#label} names ${problem}, such as ${where}`,
      hint: "name the folder that holds the files with --files DIR",
    }));
  }
}
