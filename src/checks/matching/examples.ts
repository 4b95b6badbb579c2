// Finds the file, line and text of the rows that an audit gives as examples.
import { type AuditedFile, blocksOf } from "../../finding/audited_files.ts";
import { shorten } from "../../text.ts";
import type { LeakCheck, Overlap } from "./leak_check.ts";
import { HELD_FILES, type Place, placeAt } from "./place.ts";

interface WantedExample {
  row: number;
  check: LeakCheck;
  place: Place;
  itemColumn?: string;
}

export class ExampleFinder {
  readonly #wanted = new Map<number, WantedExample[]>();

  #want(split: number, row: number, check: LeakCheck, itemColumn?: string): Place {
    const place = { file: "", line: 0, where: "", value: "" };
    const wanted = this.#wanted.get(split) ?? [];
    wanted.push({ row, check, place, itemColumn });
    this.#wanted.set(split, wanted);
    return place;
  }

  /** The places are filled in by `find`. */
  placesOf({ splits: [a, b], examples, places, itemColumns }: Overlap, check: LeakCheck): [Place, Place][] {
    return examples.map((
      [first, second],
      i,
    ) => [
      places?.[i][0] ?? this.#want(a, first, check, itemColumns?.[i]),
      places?.[i][1] ?? this.#want(b, second, check, itemColumns?.[i]),
    ]);
  }

  /** Reads each split only as far as its last example. */
  async find(files: AuditedFile[]): Promise<void> {
    for (const [split, wanted] of this.#wanted) {
      wanted.sort((a, b) => b.row - a.row);
      for await (const audited of blocksOf(files.filter((file) => file.split === split))) {
        const { block, file, firstRow } = audited;
        while (wanted.length && wanted.at(-1)!.row < firstRow + block.rows) {
          const { row: number, check, place, itemColumn } = wanted.pop()!;
          const row = number - firstRow;
          const value = shorten(
            check.valueAt(audited, row, itemColumn),
            check.showsPassages ? 1000 : 200,
          );
          Object.assign(place, placeAt(block, row, file.name), { value });
          const shown = check.fileAt?.(audited, row);
          if (typeof shown === "string") place.sample = shown;
          else if (shown) HELD_FILES.set(place, shown);
        }
        if (!wanted.length) break;
      }
    }
  }
}
