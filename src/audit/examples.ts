// Finds the file, line and text of the rows that an audit gives as examples.
import { shorten } from "../text.ts";
import { type AuditedFile, blocksOf } from "./audited_files.ts";
import type { LeakCheck, Overlap } from "./leak_check.ts";

export interface Place {
  file: string;
  /** In a format without lines, the number of the row from 1. */
  line: number;
  /** Such as "data.csv, line 12". */
  where: string;
  /** The row, key, text or time, cut to 200 characters; a text that is like another, to 1,000. */
  value: string;
}

interface Wanted {
  row: number;
  check: LeakCheck;
  place: Place;
}

export class ExampleFinder {
  readonly #wanted = new Map<number, Wanted[]>();

  #want(split: number, row: number, check: LeakCheck): Place {
    const place = { file: "", line: 0, where: "", value: "" };
    const wanted = this.#wanted.get(split) ?? [];
    wanted.push({ row, check, place });
    this.#wanted.set(split, wanted);
    return place;
  }

  /** The places are filled in by `find`. */
  placesOf({ splits: [a, b], examples }: Overlap, check: LeakCheck): [Place, Place][] {
    return examples.map(([first, second]) => [this.#want(a, first, check), this.#want(b, second, check)]);
  }

  /** Reads each split only as far as its last example. */
  async find(files: AuditedFile[]): Promise<void> {
    for (const [split, wanted] of this.#wanted) {
      wanted.sort((a, b) => b.row - a.row);
      for await (const audited of blocksOf(files.filter((file) => file.split === split))) {
        const { block, file, firstRow } = audited;
        while (wanted.length && wanted.at(-1)!.row < firstRow + block.rows) {
          const { row: number, check, place } = wanted.pop()!;
          const row = number - firstRow;
          const value = shorten(check.valueAt(audited, row), check.kind === "similar" ? 1000 : 200);
          Object.assign(place, { file: file.name, line: block.line(row), where: block.locate(row), value });
        }
        if (!wanted.length) break;
      }
    }
  }
}
