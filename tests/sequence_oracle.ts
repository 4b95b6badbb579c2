// The similarity of sequences as the manual defines it, by the plain table of distances, and sequences to try it on.
import { generator, range } from "./helper.ts";

export const BASES = "ACGT";
export const RESIDUES = "ACDEFGHIKLMNPQRSTVWY";

export function editDistance(a, b) {
  const column = Int32Array.from(range(a.length + 1));
  for (let j = 0; j < b.length; j++) {
    let diagonal = column[0]++;
    for (let i = 1; i <= a.length; i++) {
      const left = column[i];
      column[i] = Math.min(left + 1, column[i - 1] + 1, diagonal + Number(a[i - 1] !== b[j]));
      diagonal = left;
    }
  }
  return column[a.length];
}

export const otherStrand = (dna) => [...dna].reverse().map((base) => "TGCA"[BASES.indexOf(base)]).join("");

/** Makes random sequences, and copies with some substitutions, insertions and deletions. */
export function sequenceMaker(seed) {
  const random = generator(seed);
  const below = (bound) => Math.floor(random() * bound);
  const make = (letters, length) => range(length).map(() => letters[below(letters.length)]).join("");
  const edit = (letters, sequence, edits) => {
    const result = [...sequence];
    for (const _ of range(edits)) {
      const [removed, added] = [[1, 1], [1, 1], [1, 0], [0, 1]][below(4)];
      result.splice(below(result.length), removed, ...make(letters, added));
    }
    return result.join("");
  };
  return { below, make, edit };
}

/** Pairs of DNA and of protein, from 8 letters to 700, whose similarity is near one of some thresholds. */
export function pairsNearThreshold(thresholds) {
  const { make, edit } = sequenceMaker(3);
  return [BASES, RESIDUES].flatMap((letters) =>
    thresholds.flatMap((threshold) =>
      range(50).map((step) => {
        const length = 8 + step + Math.floor(step ** 3 / 180);
        const first = make(letters, length);
        const second = edit(letters, first, Math.round(1.25 * (1 - threshold) * length));
        return [first, letters === BASES && step % 2 ? otherStrand(second) : second];
      })
    )
  );
}
