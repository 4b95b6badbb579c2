// Finds the matches among the sequences of crowded buckets, such as those of a large family. Relatives share many
// keys, so a search of one bucket after another would compare each pair many times. This goes through the rows
// instead, and compares each once with every row that shares any key with it.
import type { Context } from "../../context.ts";
import { CandidateLists, type Matching } from "../similar/matching.ts";
import type { Aligner } from "./aligner.ts";
import { CrowdIndex } from "./crowd_index.ts";

/** A signal is looked for after about so many letters have been read. */
const LETTERS_A_CHECKPOINT: number = 2 ** 22;

export interface CrowdSearch {
  aligner: Aligner;
  threshold: number;
  matching: Matching;
  /** What the index may take. */
  memory: number;
}

/** Returns a function that compares a row with the indexed ones, and says about how many letters that read. */
function proberOf(
  index: CrowdIndex,
  indexed: Int32Array,
  { aligner, threshold, matching }: CrowdSearch,
): (row: number) => number {
  const { keys, signatureStarts } = index;
  const { members, starts } = index.lists();
  const lists = new CandidateLists(members.map((member) => indexed[member]), matching);
  const lastTriedBy = new Int32Array(indexed.length).fill(-1);
  const lastIndexed = indexed.at(-1)!;

  /** Rows go in order, so the other has had its turn with this row. If it still wants it, they do not match. */
  const hasFailed = (row: number, other: number): boolean =>
    (row < indexed[0] || (other < row && row <= lastIndexed)) && matching.wants(other, row);

  const searchList = (row: number, from: number, to: number): number => {
    let letters = 0;
    for (let at = from; at < to; at++) {
      if (lastTriedBy[members[at]] === row) continue;
      at = lists.nextWanted(row, at, to);
      if (at >= to) break;
      const member = members[at];
      const other = indexed[member];
      if (lastTriedBy[member] === row) continue;
      lastTriedBy[member] = row;
      if (hasFailed(row, other)) continue;
      const similarity = aligner.similarityAt(signatureStarts[member], signatureStarts[member + 1]);
      if (similarity >= threshold) matching.record(row, other, similarity);
      letters += signatureStarts[member + 1] - signatureStarts[member];
    }
    return letters;
  };

  return (row) => {
    aligner.hold(row);
    const halves = aligner.heldKeys();
    let letters = 32 * halves.length;
    for (let half = 0; half < halves.length; half += 2) {
      const id = keys.idOf(halves[half], halves[half + 1]);
      if (id !== undefined) letters += searchList(row, starts[id], starts[id + 1]);
    }
    return letters;
  };
}

/** Takes ascending rows. The index is built a memory's worth at a time. */
export async function joinCrowd(rows: Int32Array, search: CrowdSearch, context: Context): Promise<void> {
  for (let next = 0; next < rows.length;) {
    const first = next;
    const index = new CrowdIndex(search.aligner, search.memory);
    for (; next < rows.length && !index.isFull; next++) {
      index.add(rows[next]);
      if (next % 256 === 0) await context.checkpoint();
    }
    const probe = proberOf(index, rows.subarray(first, next), search);
    let letters = 0;
    for (const row of rows) {
      letters += probe(row);
      if (letters < LETTERS_A_CHECKPOINT) continue;
      letters = 0;
      await context.checkpoint();
    }
  }
}
