// Some rows of a crowd, with their signatures in the kernel, and for each key a list of the rows that have it.
import type { Pointer } from "../../kernel/exports.ts";
import { KeyTable } from "../key_table.ts";
import type { Aligner } from "./aligner.ts";

/** What a key of a row takes: its entry in the lists, and its share of the table of distinct keys. */
const BYTES_A_KEY = 48;

export class CrowdIndex {
  readonly keys: KeyTable = new KeyTable();
  /** Where each member's signature starts, and where the last one stops. */
  readonly signatureStarts: Pointer[];
  readonly #aligner: Aligner;
  readonly #memory: number;
  /** The numbers of each member's keys, end to end, and where each member's stop. */
  #ids = new Int32Array(1024);
  readonly #idEnds: number[] = [];

  constructor(aligner: Aligner, memory: number) {
    this.#aligner = aligner;
    this.#memory = memory;
    this.signatureStarts = [aligner.room];
  }

  get #entries(): number {
    return this.#idEnds.at(-1) ?? 0;
  }

  get isFull(): boolean {
    return this.signatureStarts.at(-1)! - this.#aligner.room + BYTES_A_KEY * this.#entries >= this.#memory;
  }

  /** Makes a row the next member. Members are numbered from 0. */
  add(row: number): void {
    const start = this.signatureStarts.at(-1)!;
    const stop = this.#aligner.load(row, start);
    const halves = this.#aligner.keysAt(start, stop);
    const entries = this.#entries + halves.length / 2;
    if (entries > this.#ids.length) {
      const larger = new Int32Array(2 * entries);
      larger.set(this.#ids);
      this.#ids = larger;
    }
    this.keys.add(halves, halves.length / 2, this.#ids.subarray(this.#entries));
    this.signatureStarts.push(stop);
    this.#idEnds.push(entries);
  }

  /** The members that have each key, in order and end to end. The list of key `id` is from `starts[id]` to the next. */
  lists(): { members: Int32Array; starts: Int32Array } {
    const { size, counts } = this.keys;
    const starts = new Int32Array(size + 1);
    for (let id = 0; id < size; id++) starts[id + 1] = starts[id] + counts[id];
    const next = starts.slice();
    const members = new Int32Array(this.#entries);
    let entry = 0;
    for (const [member, end] of this.#idEnds.entries()) {
      for (; entry < end; entry++) members[next[this.#ids[entry]]++] = member;
    }
    return { members, starts };
  }
}
