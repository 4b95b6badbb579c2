// Keys that are on both sides, and keys that nearly are.
import type { AuditWarning } from "../../finding/warnings.ts";
import { areSymbols } from "../../keys/cells/symbols.ts";
import { plural, quoted } from "../../text.ts";
import type { AuditedColumns } from "./audited_columns.ts";
import { adderTo } from "./fingerprints.ts";
import { type AuditedBlock, bySplits, type LeakCheck, type Overlap, type Review } from "./leak_check.ts";
import type { OverlapFinder } from "./overlaps.ts";

const PAIRS_WARNED_OF = 10;

export interface KeyCheck extends LeakCheck {
  /** Rows whose key is empty, and so matches nothing. */
  emptyKeys: number;
  /** Keys that would match but for their case or leading zeros. */
  nearMatches(): Promise<Overlap[]>;
  /** Whether no two rows have the same key. */
  areDistinct(): Promise<boolean>;
}

export function keyCheck(columns: AuditedColumns, loosely: boolean, finder: OverlapFinder): KeyCheck {
  const channel = finder.newChannel();
  const add = adderTo(
    finder,
    channel,
    (file) => ({ of: "keys", loosely, columns: columns.readerFor(file).columns }),
  );
  return {
    kind: "group",
    columns: columns.names,
    emptyKeys: 0,
    see(audited: AuditedBlock): void {
      const found = add(audited);
      columns.readerFor(audited.file).note(audited.block, found);
      this.emptyKeys += found.emptyRows;
    },
    listTo: (listing) => finder.listTo(channel, listing),
    overlaps: () => finder.matches(channel),
    nearMatches: () => finder.nearMatches(channel),
    areDistinct: () => finder.areDistinct(channel),
    valueAt: columns.valueAt,
  };
}

/** "3 rows of test share", for the smaller of two splits, and the name of the other. */
export function sidesOf({ splits, rows }: Overlap, review: Review): [subject: string, other: string] {
  const side = review.rows[splits[0]] < review.rows[splits[1]] ? 0 : 1;
  const verb = rows[side] === 1 ? "shares" : "share";
  return [
    `${plural(rows[side], "row")} of ${review.names[splits[side]]} ${verb}`,
    review.names[splits[1 - side]],
  ];
}

export function firstPairs(overlaps: Overlap[]): Overlap[] {
  return overlaps.sort(bySplits).slice(0, PAIRS_WARNED_OF);
}

/** Asks for the examples that the warnings quote. Call each result once they have been found. */
export async function nearKeyWarnings(check: KeyCheck, review: Review): Promise<(() => AuditWarning[])[]> {
  return firstPairs(await check.nearMatches()).map((overlap) => {
    const [places] = review.placesOf(overlap, check);
    const [subject, other] = sidesOf(overlap, review);
    return () => {
      // Case tells molecules apart: c1ccccc1 is benzene, and C1CCCCC1 is cyclohexane.
      const [own, theirs] = places.map(({ value }) => value);
      if (own.trim() !== theirs.trim() && areSymbols([own, theirs], "")) return [];
      const pair = places.map(({ value, file, line }) => `${quoted(value)} (${file}, line ${line})`);
      return [{
        message: `${subject} a key with ${other} but for case, zeros or outer spaces, such as ${
          pair.join(" and ")
        }`,
        hint: "if those are one key, pass --loose-keys",
      }];
    };
  });
}
