// Which rows go: those that a check matches directly with a row of a split that theirs gives way to.
import type { MatchKind, MatchList } from "../audit/match_list.ts";
import type { Precedence } from "../audit/precedence.ts";
import { definitionOf } from "../checks/list.ts";
import type { AuditedSplits, LeakCheck } from "../checks/matching/leak_check.ts";
import type { Listing } from "../checks/matching/listing.ts";
import { RowMarks } from "../checks/matching/row_marks.ts";

/** Rows of `split` that match a row of `other` under one check or, under "with", that share a key with such a row. */
export interface Matched {
  split: string;
  other: string;
  kind: MatchKind;
  columns: string[];
  rows: number;
}

/** A row, numbered within its split. */
export interface SplitRow {
  split: number;
  row: number;
}

type Reason = Pick<Matched, "kind" | "columns">;

interface SplitPairRemovals {
  split: number;
  other: number;
  check: Reason;
  rows: RowMarks;
}

export class Removals {
  /** By split. */
  readonly rows: RowMarks[];
  readonly precedence: Precedence;
  readonly #splits: AuditedSplits;
  readonly #list?: MatchList;
  /** A check of a later scan has the number of the one that it repeats. */
  readonly #checks: string[] = [];
  /** By check, and then by pair of splits. */
  readonly #byPair: Map<number, SplitPairRemovals>[] = [];

  constructor(splits: AuditedSplits, precedence: Precedence, list?: MatchList) {
    this.rows = splits.names.map(() => new RowMarks());
    this.#splits = splits;
    this.precedence = precedence;
    this.#list = list;
  }

  #numberOf({ kind, columns }: Reason): number {
    const name = JSON.stringify([kind, columns]);
    if (!this.#checks.includes(name)) this.#byPair[this.#checks.push(name) - 1] = new Map();
    return this.#checks.indexOf(name);
  }

  #removalsOf(number: number, check: Reason, split: number, other: number): SplitPairRemovals {
    const byPair = this.#byPair[number];
    const key = split * this.rows.length + other;
    if (!byPair.has(key)) byPair.set(key, { split, other, check, rows: new RowMarks() });
    return byPair.get(key)!;
  }

  /** It also takes the matches of splits of which neither gives way, to tell of them. */
  listingFor(check: LeakCheck): Listing {
    const { setOf } = this.#splits;
    const { givesWay } = this.precedence;
    const number = this.#numberOf(check);
    const addToList = this.#list?.adderFor(check, number);
    const reason = { kind: check.kind, columns: check.columns };
    return {
      isForRemoval: true,
      wants: (split, other) =>
        givesWay(split, other) || (split < other && setOf(split) === setOf(other) && !givesWay(other, split)),
      isGone: definitionOf(check.kind).needs.memory === "items"
        ? (split, row) => this.rows[split].has(row)
        : undefined,
      add: (split, row, other, otherRow, similarity, itemColumn): void => {
        if (!this.#removalsOf(number, reason, split, other).rows.add(row) || !givesWay(split, other)) return;
        this.rows[split].add(row);
        addToList?.(split, row, other, otherRow, similarity, itemColumn);
      },
    };
  }

  /** Removes a row for sharing `columns` with the row `leaking`, which matches one of the split `other`. */
  addShared(columns: string[], { split, row }: SplitRow, other: number, leaking: SplitRow): void {
    const reason: Reason = { kind: "with", columns };
    const number = this.#numberOf(reason);
    this.#removalsOf(number, reason, split, other).rows.add(row);
    this.rows[split].add(row);
    this.#list?.adderFor(reason, number)(split, row, leaking.split, leaking.row);
  }

  /** The rows that a split loses for a match of their own, for each check and other split. */
  leaksOf(split: number): Pick<SplitPairRemovals, "other" | "rows">[] {
    return this.#allPairs.filter((pair) =>
      pair.split === split && pair.check.kind !== "with" && this.precedence.givesWay(split, pair.other)
    );
  }

  get #allPairs(): SplitPairRemovals[] {
    return this.#byPair.flatMap((ofCheck) => [...ofCheck.values()]).sort((a, b) =>
      a.split - b.split || a.other - b.other
    );
  }

  /** For a split that is decided as it passes, so that memory does not grow with it. */
  forgetBefore(split: number, row: number): void {
    this.rows[split].forgetBefore(row);
    for (const byPair of this.#byPair) {
      for (const pair of byPair.values()) if (pair.split === split) pair.rows.forgetBefore(row);
    }
  }

  #describe({ split, other, check }: SplitPairRemovals, rows: number): Matched {
    const { names } = this.#splits;
    return { split: names[split], other: names[other], ...check, rows };
  }

  /** Why rows go. A row can have several reasons. */
  reasons(): Matched[] {
    return this.#allPairs.filter(({ split, other }) => this.precedence.givesWay(split, other))
      .map((pair) => this.#describe(pair, pair.rows.size));
  }

  /** The matches that stay, as neither split gives way to the other. */
  remaining(): Matched[] {
    return this.#allPairs.filter(({ split, other }) => !this.precedence.givesWay(split, other))
      .map((pair) => this.#describe(pair, pair.rows.countWithout(this.rows[pair.split])))
      .filter(({ rows }) => rows);
  }
}
