// Which rows go: those that a check matches directly with a row of a split that theirs gives way to.
import type { MatchList } from "../audit/match_list.ts";
import type { Precedence } from "../audit/precedence.ts";
import { definitionOf } from "../checks/list.ts";
import type { AuditedSplits, LeakCheck, LeakKind } from "../checks/matching/leak_check.ts";
import type { Listing } from "../checks/matching/listing.ts";
import { RowMarks } from "../checks/matching/row_marks.ts";

/** Rows of `split` that match a row of `other` under one check. */
export interface Matched {
  split: string;
  other: string;
  kind: LeakKind;
  columns: string[];
  rows: number;
}

interface Tally {
  split: number;
  other: number;
  check: Pick<LeakCheck, "kind" | "columns">;
  rows: RowMarks;
}

export class Removals {
  /** By split. */
  readonly rows: RowMarks[];
  readonly #splits: AuditedSplits;
  readonly #precedence: Precedence;
  readonly #list?: MatchList;
  /** A check of a later scan has the number of the one that it repeats. */
  readonly #checks: string[] = [];
  /** By check, and then by pair of splits. */
  readonly #tallies: Map<number, Tally>[] = [];

  constructor(splits: AuditedSplits, precedence: Precedence, list?: MatchList) {
    this.rows = splits.names.map(() => new RowMarks());
    this.#splits = splits;
    this.#precedence = precedence;
    this.#list = list;
  }

  #numberOf({ kind, columns }: LeakCheck): number {
    const name = JSON.stringify([kind, columns]);
    if (!this.#checks.includes(name)) this.#tallies[this.#checks.push(name) - 1] = new Map();
    return this.#checks.indexOf(name);
  }

  /** It also takes the matches of splits of which neither gives way, to tell of them. */
  listingFor(check: LeakCheck): Listing {
    const { names, setOf } = this.#splits;
    const { givesWay } = this.#precedence;
    const number = this.#numberOf(check);
    const tallies = this.#tallies[number];
    const addToList = this.#list?.adderFor(check, number);
    const { kind, columns } = check;
    return {
      isForRemoval: true,
      wants: (split, other) =>
        givesWay(split, other) || (split < other && setOf(split) === setOf(other) && !givesWay(other, split)),
      isGone: definitionOf(kind).needs.memory === "items"
        ? (split, row) => this.rows[split].has(row)
        : undefined,
      add: (split, row, other, otherRow, similarity, itemColumn): void => {
        const pair = split * names.length + other;
        if (!tallies.has(pair)) {
          tallies.set(pair, { split, other, check: { kind, columns }, rows: new RowMarks() });
        }
        if (!tallies.get(pair)!.rows.add(row) || !givesWay(split, other)) return;
        this.rows[split].add(row);
        addToList?.(split, row, other, otherRow, similarity, itemColumn);
      },
    };
  }

  get #allTallies(): Tally[] {
    return this.#tallies.flatMap((ofCheck) => [...ofCheck.values()]).sort((a, b) =>
      a.split - b.split || a.other - b.other
    );
  }

  /** For a split that is decided as it passes, so that memory does not grow with it. */
  forgetBefore(split: number, row: number): void {
    this.rows[split].forgetBefore(row);
    for (const tallies of this.#tallies) {
      for (const tally of tallies.values()) if (tally.split === split) tally.rows.forgetBefore(row);
    }
  }

  #describe({ split, other, check }: Tally, rows: number): Matched {
    const { names } = this.#splits;
    return { split: names[split], other: names[other], ...check, rows };
  }

  /** Why rows go. A row can have several reasons. */
  reasons(): Matched[] {
    return this.#allTallies.filter(({ split, other }) => this.#precedence.givesWay(split, other))
      .map((tally) => this.#describe(tally, tally.rows.size));
  }

  /** The matches that stay, as neither split gives way to the other. */
  remaining(): Matched[] {
    return this.#allTallies.filter(({ split, other }) => !this.#precedence.givesWay(split, other))
      .map((tally) => this.#describe(tally, tally.rows.countWithout(this.rows[tally.split])))
      .filter(({ rows }) => rows);
  }
}
