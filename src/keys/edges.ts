/** How many of the ascending `edges` are at most `value`. */
export function edgesUpTo(edges: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let width = edges.length; width > 1;) {
    const half = width >> 1;
    low += half * +(edges[low + half - 1] <= value);
    width -= half;
  }
  return low + +(low < edges.length && edges[low] <= value);
}
