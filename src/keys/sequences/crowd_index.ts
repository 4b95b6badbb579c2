// Some rows of a crowd, gathered into balls of close relatives, and for each key a list of the balls that have it.
import type { Pointer } from "../../kernel/exports.ts";
import { KeyTable } from "../key_table.ts";
import type { Matching } from "../similar/matching.ts";
import type { Aligner, Loaded } from "./aligner.ts";
import { allowedEdits } from "./rule.ts";

/** What a key takes in the table of distinct keys and the arrays beside it, and in one row's list of keys. */
const BYTES_A_KEY = 56;
const BYTES_AN_ENTRY = 16;
const BYTES_A_MEMBER = 250;
/** A ball's radius is at most this share of the edits that the threshold allows. */
const RADIUS = 1 / 3;
/** A row that fits none of so many balls starts one of its own. */
const BALLS_TRIED = 4;

export interface Member extends Loaded {
  /** Its edits from the centre of its ball. */
  distance: number;
  /** Where the numbers of its keys are among the index's `ids`. */
  firstId: number;
  idsEnd: number;
}

/** Rows of one class and one alphabet that are within `radius` edits of the first, which is the centre. */
export interface Ball {
  members: Member[];
  radius: number;
}

export interface CrowdSearch {
  aligner: Aligner;
  threshold: number;
  matching: Matching;
  /** What an index may take. */
  memory: number;
}

function withRoom(array: Int32Array<ArrayBuffer>, length: number): Int32Array<ArrayBuffer> {
  if (length <= array.length) return array;
  const larger = new Int32Array(2 * length);
  larger.set(array);
  return larger;
}

export class CrowdIndex {
  readonly keys: KeyTable = new KeyTable();
  readonly balls: Ball[] = [];
  /** The numbers of each member's keys, end to end. */
  ids: Int32Array<ArrayBuffer> = new Int32Array();
  readonly #search: CrowdSearch;
  /** For each key: 1 more than the number of the last ball that a row with this key went to. */
  #latestBalls = new Int32Array();
  #lettersEnd: Pointer;
  #entries = 0;
  #members = 0;

  constructor(search: CrowdSearch) {
    this.#search = search;
    this.#lettersEnd = search.aligner.room;
  }

  get isFull(): boolean {
    const letters = this.#lettersEnd - this.#search.aligner.room;
    const lists = BYTES_A_KEY * this.keys.size + BYTES_AN_ENTRY * this.#entries;
    return letters + lists + BYTES_A_MEMBER * this.#members >= this.#search.memory;
  }

  /** The balls that a row most likely fits: those with its rarest keys. */
  #likelyBalls(ids: Int32Array): number[] {
    const { counts } = this.keys;
    const rarest = new Map<number, number>();
    for (const id of ids) {
      const ball = this.#latestBalls[id] - 1;
      if (ball >= 0) rarest.set(ball, (rarest.get(ball) ?? 0) + 1 / Math.sqrt(counts[id]));
    }
    return [...rarest.keys()].sort((a, b) => rarest.get(b)! - rarest.get(a)!).slice(0, BALLS_TRIED);
  }

  /** Puts a row into a ball if it fits. A match with the centre is recorded first, as that can join their classes. */
  #enter(member: Member, ball: Ball): boolean {
    const { aligner, threshold, matching } = this.#search;
    const [centre] = ball.members;
    const most = Math.floor(RADIUS * allowedEdits(member.known, threshold));
    if (centre.alphabet !== member.alphabet) return false;
    const distance = aligner.edits(member, centre, most);
    if (distance > most) return false;
    if (matching.wants(member.row, centre.row) && this.shareKey(member, centre)) {
      matching.record(member.row, centre.row, aligner.compare(member, centre));
    }
    if (matching.classOf(member.row) !== matching.classOf(centre.row)) return false;
    member.distance = distance;
    ball.members.push(member);
    ball.radius = Math.max(ball.radius, distance);
    return true;
  }

  add(row: number): void {
    const { aligner } = this.#search;
    const { start, end, known, alphabet } = aligner.load(row, this.#lettersEnd);
    const member = { row, start, end, known, alphabet, distance: 0, firstId: this.#entries, idsEnd: 0 };
    const halves = aligner.keysOf(member);
    this.#lettersEnd = end;
    this.#members++;
    this.#entries += halves.length / 2;
    member.idsEnd = this.#entries;
    this.ids = withRoom(this.ids, this.#entries);
    const ids = this.idsOf(member);
    this.keys.add(halves, ids.length, ids);
    this.#latestBalls = withRoom(this.#latestBalls, this.keys.size);
    const ball = this.#likelyBalls(ids).find((ball) => this.#enter(member, this.balls[ball])) ??
      this.balls.push({ members: [member], radius: 0 }) - 1;
    for (const id of ids) this.#latestBalls[id] = ball + 1;
  }

  /** A row from outside the index as a ball of its own. It lasts until the next call. */
  ballOf(row: number): Ball {
    const { aligner } = this.#search;
    const loaded = aligner.loadInPassing(row);
    const halves = aligner.keysOf(loaded);
    let idsEnd = this.#entries;
    this.ids = withRoom(this.ids, idsEnd + halves.length / 2);
    for (let half = 0; half < halves.length; half += 2) {
      const id = this.keys.idOf(halves[half], halves[half + 1]);
      if (id !== undefined) this.ids[idsEnd++] = id;
    }
    const { start, end, known, alphabet } = loaded;
    return {
      members: [{ row, start, end, known, alphabet, distance: 0, firstId: this.#entries, idsEnd }],
      radius: 0,
    };
  }

  idsOf({ firstId, idsEnd }: Member): Int32Array {
    return this.ids.subarray(firstId, idsEnd);
  }

  shareKey(member: Member, other: Member): boolean {
    const theirs = this.idsOf(other);
    return this.idsOf(member).some((id) => theirs.includes(id));
  }

  /** Calls `visit` once for each key of each ball. */
  #forEachEntry(visit: (id: number, ball: number) => void): void {
    const latest = this.#latestBalls.fill(-1);
    for (const [ball, { members }] of this.balls.entries()) {
      for (const member of members) {
        for (const id of this.idsOf(member)) {
          if (latest[id] !== ball) visit(id, ball);
          latest[id] = ball;
        }
      }
    }
  }

  /** After the last row: the balls that have each key, end to end. Key `id` has those from `starts[id]` to the next. */
  lists(): { entries: Int32Array; starts: Int32Array } {
    const starts = new Int32Array(this.keys.size + 1);
    this.#forEachEntry((id) => starts[id + 1]++);
    for (let id = 0; id < this.keys.size; id++) starts[id + 1] += starts[id];
    const next = starts.slice();
    const entries = new Int32Array(starts[this.keys.size]);
    this.#forEachEntry((id, ball) => entries[next[id]++] = ball);
    return { entries, starts };
  }
}
