// Tables that name pictures. Row `i` shows picture `i % PICTURES`, so each test knows which rows are copies.
import { blots, doubled, mirrored, png } from "./drawn_pictures.ts";
import { assert, lines, range } from "./helper.ts";

export const PICTURES = 12;
/** The first two rows of a picture have the same bytes. The third is enlarged and mirrored. */
export const ROWS = range(3 * PICTURES);

export function pictureOf(row) {
  const pixels = blots(1 + row % PICTURES);
  return png(row < 2 * PICTURES ? pixels : doubled(mirrored(pixels)));
}

export function writePictures(folder, dir, rows = ROWS) {
  for (const row of rows) folder.write(`${dir}/${row}.png`, pictureOf(row));
}

/** A CSV table with the columns `row` and `image`. */
export function tableOf(rows, cellOf = (row) => `${row}.png`) {
  return lines("row,image", rows.map((row) => `${row},${cellOf(row)}`));
}

/** Takes the lines of each split, and fails unless they hold all rows, with those of one key together. */
export function assertTogether(splits, keyOf = (row) => row % PICTURES) {
  const rows = Object.values(splits).map((split) => split.map((line) => Number(/\d+/.exec(line)[0])));
  assert.deepEqual(rows.flat().sort((a, b) => a - b), ROWS);
  assert.ok(rows.every(({ length }) => length));
  const keys = rows.flatMap((split) => [...new Set(split.map(keyOf))]);
  assert.equal(keys.length, new Set(keys).size);
}
