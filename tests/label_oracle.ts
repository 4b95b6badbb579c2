// Iterative stratification (Sechidis, Tsoumakas and Vlahavas, 2011), written from the paper, and measures of a split.

/** The fold of each row. `rows` are lists of label numbers. */
export function iterativeStratification(rows, labels, folds, random) {
  const holders = Array.from({ length: labels }, () => new Set());
  const foldOf = [];
  rows.forEach((own, row) => own.forEach((label) => holders[label].add(row)));
  const room = new Array(folds).fill(rows.length / folds);
  const wanted = holders.map(({ size }) => new Array(folds).fill(size / folds));
  const most = (choices, values) =>
    choices.filter((fold) => values[fold] === Math.max(...choices.map((other) => values[other])));
  while (holders.some(({ size }) => size)) {
    const rarest = holders.reduce(
      (best, { size }, label) => size && (best < 0 || size < holders[best].size) ? label : best,
      -1,
    );
    for (const row of [...holders[rarest]]) {
      const tied = most(most([...room.keys()], wanted[rarest]), room);
      const fold = tied[Math.floor(random() * tied.length)];
      foldOf[row] = fold;
      room[fold]--;
      for (const label of rows[row]) {
        holders[label].delete(row);
        wanted[label][fold]--;
      }
    }
  }
  return foldOf;
}

/** How far labels are from their shares: in rows, and relative to the share; and how often a split lacks one. */
export function missesOf(rows, splitOf, shares) {
  const cells = new Map();
  rows.forEach((own, row) => {
    for (const label of new Set(own)) {
      if (!cells.has(label)) cells.set(label, shares.map(() => 0));
      cells.get(label)[splitOf[row]]++;
    }
  });
  const result = { worst: 0, total: 0, relative: 0, absent: 0 };
  for (const counts of cells.values()) {
    const size = counts.reduce((a, b) => a + b);
    counts.forEach((count, split) => {
      const miss = Math.abs(count - size * shares[split]);
      result.worst = Math.max(result.worst, miss);
      result.total += miss;
      result.relative += miss / (size * shares[split]);
      result.absent += Number(count === 0);
    });
  }
  return result;
}

/** The split of each row, from each split's records, which start with their number. */
export function splitsOfRows(records) {
  const splitOf = [];
  records.forEach((own, split) => own.forEach((record) => splitOf[/\d+/.exec(record)[0]] = split));
  return splitOf;
}
