// Finds the matches among the sequences of crowded buckets, such as those of a large family. Relatives share many
// keys, so a search of one bucket after another would compare each pair many times. This compares each pair at most
// once, and most not at all: close relatives are gathered into balls, and by the triangle inequality two balls whose
// centres are far enough apart hold no match. It finds just the pairs that the buckets would.
import type { Context } from "../../context.ts";
import { CandidateLists } from "../similar/matching.ts";
import { type Ball, CrowdIndex, type CrowdSearch, type Member } from "./crowd_index.ts";
import { allowedEdits } from "./rule.ts";

/** A signal is looked for after about so many letters have been compared. */
const LETTERS_A_CHECKPOINT: number = 2 ** 23;

/** Compares one ball after another with those of an index. */
class Prober {
  readonly #index: CrowdIndex;
  readonly #search: CrowdSearch;
  readonly #context: Context;
  readonly #entries: Int32Array;
  readonly #starts: Int32Array;
  readonly #centres: CandidateLists;
  /** By ball: the row of its centre, and its member if it has only one. They spare the hot loop the ball itself. */
  readonly #centreRows: Int32Array;
  readonly #loneRows: (Member | undefined)[];
  /** By ball and by key: the last turn that came to it. */
  readonly #ballTurns: Int32Array;
  readonly #keyTurns: Int32Array;
  #turn = 0;
  #own: Member[] = [];
  #letters = 0;

  constructor(index: CrowdIndex, search: CrowdSearch, context: Context) {
    const { matching } = search;
    const { entries, starts } = index.lists();
    const centres = Int32Array.from(index.balls, ({ members }) => members[0].row);
    this.#index = index;
    this.#search = search;
    this.#context = context;
    this.#centreRows = centres;
    this.#loneRows = index.balls.map(({ members }) => members.length === 1 ? members[0] : undefined);
    this.#entries = entries;
    this.#starts = starts;
    this.#ballTurns = new Int32Array(index.balls.length);
    this.#keyTurns = new Int32Array(index.keys.size);
    // A ball is all of one class, so its centre stands for it as a partner. A ball wants what any of its rows does.
    this.#centres = new CandidateLists(entries.map((ball) => centres[ball]), {
      classOf: (row) => matching.classOf(row),
      wants: (row, other) => this.#own.length === 1 ? matching.wants(row, other) : this.#anyWants(other),
    });
  }

  #anyWants(other: number): boolean {
    const { matching } = this.#search;
    if (matching.classOf(this.#own[0].row) === matching.classOf(other)) return false;
    return this.#own.some(({ row }) => matching.wants(row, other));
  }

  /** Adds the balls of a key's list that the current ball wants, unless another list had them. */
  #gather(id: number, found: number[]): void {
    const entries = this.#entries;
    const turns = this.#ballTurns;
    const turn = this.#turn;
    const end = this.#starts[id + 1];
    for (let at = this.#starts[id]; at < end; at++) {
      if (turns[entries[at]] === turn) continue;
      at = this.#centres.nextWanted(this.#own[0].row, at, end);
      if (at >= end || turns[entries[at]] === turn) continue;
      turns[entries[at]] = turn;
      found.push(entries[at]);
    }
  }

  #candidatesOf({ members }: Ball): number[] {
    const found: number[] = [];
    this.#own = members;
    this.#turn++;
    for (const member of members) {
      for (const id of this.#index.idsOf(member)) {
        if (this.#keyTurns[id] !== this.#turn) this.#gather(id, found);
        this.#keyTurns[id] = this.#turn;
      }
    }
    return found;
  }

  /**
   * How many more edits two sequences are apart than a match could have. It counts only as far as is needed to show
   * that this is more than `slack`, and allows for partners that are `slack` letters longer.
   */
  #excess(own: Member, other: Member, slack: number): number {
    const { aligner, threshold } = this.#search;
    const allowed = allowedEdits(Math.max(own.known, other.known) + slack, threshold);
    this.#letters += other.known;
    return aligner.edits(own, other, Math.min(allowed + slack, own.known >> 1)) - allowed;
  }

  /** `hadTurn` says that the other row was compared with this one, so if it still wants it they do not match. */
  #isOpen(row: number, other: number, hadTurn: boolean): boolean {
    const { matching } = this.#search;
    return !(hadTurn && matching.wants(other, row)) && matching.wants(row, other);
  }

  #compareRows(own: Member, other: Member): void {
    const { aligner, threshold, matching } = this.#search;
    const similarity = aligner.compare(own, other);
    this.#letters += other.known;
    if (similarity >= threshold && this.#index.shareKey(own, other)) {
      matching.record(own.row, other.row, similarity);
    }
  }

  #compareWithBall(own: Member, { members, radius }: Ball, hadTurn: boolean): void {
    const { matching } = this.#search;
    if (!matching.wants(own.row, members[0].row)) return;
    const excess = members.length > 1 ? this.#excess(own, members[0], radius) : 0;
    for (let i = 0; i < members.length && excess <= radius; i++) {
      const other = members[i];
      if (excess > other.distance) continue;
      if (this.#isOpen(own.row, other.row, hadTurn)) this.#compareRows(own, other);
      else if (!matching.wants(own.row, other.row)) return;
    }
  }

  #probeWithRow(own: Member, candidates: number[], ballsBefore: number): void {
    for (const number of candidates) {
      const hadTurn = number < ballsBefore;
      const lone = this.#loneRows[number];
      if (!lone) this.#compareWithBall(own, this.#index.balls[number], hadTurn);
      else if (this.#isOpen(own.row, this.#centreRows[number], hadTurn)) this.#compareRows(own, lone);
    }
  }

  /** The rows of the index's first `ballsBefore` balls have already been compared with those of `own`. */
  async probe(own: Ball, ballsBefore: number): Promise<void> {
    const { members, radius } = own;
    const { balls } = this.#index;
    const candidates = this.#candidatesOf(own);
    const excesses = members.length > 1
      ? candidates.map((number) => {
        const ball = balls[number];
        return this.#excess(members[0], ball.members[0], radius + ball.radius) - ball.radius;
      })
      : undefined;
    for (const member of members) {
      const inReach = excesses ? candidates.filter((_, i) => excesses[i] <= member.distance) : candidates;
      this.#probeWithRow(member, inReach, ballsBefore);
      this.#letters += 4 * member.known + candidates.length;
      if (this.#letters < LETTERS_A_CHECKPOINT) continue;
      this.#letters = 0;
      await this.#context.checkpoint();
    }
  }
}

/** The index is built a memory's worth at a time, and every row is compared with each filling. */
export async function joinCrowd(rows: Int32Array, search: CrowdSearch, context: Context): Promise<void> {
  for (let next = 0; next < rows.length;) {
    const first = next;
    const index = new CrowdIndex(search);
    for (; next < rows.length && !index.isFull; next++) {
      index.add(rows[next]);
      if (next % 64 === 0) await context.checkpoint();
    }
    const prober = new Prober(index, search, context);
    for (const row of rows.subarray(0, first)) await prober.probe(index.ballOf(row), Infinity);
    for (const [number, ball] of index.balls.entries()) await prober.probe(ball, number);
    for (const row of rows.subarray(next)) await prober.probe(index.ballOf(row), 0);
  }
}
