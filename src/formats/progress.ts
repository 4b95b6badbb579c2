import type { Progress } from "../context.ts";
import { sum } from "../text.ts";

/** Makes passes over one file after another look like a single pass. Call the result once for each file. */
export function overFiles(sizes: number[]): () => (progress: Progress) => Progress {
  const totalBytes = sum(sizes) || undefined;
  const rowsUpTo: number[] = [];
  let files = 0;
  let bytesSoFar = 0;
  return () => {
    const file = files++;
    const bytesBefore = bytesSoFar;
    let rowsBefore: number | undefined;
    bytesSoFar += sizes[file] || 0;
    return (progress) => {
      rowsBefore ??= rowsUpTo.findLast((rows, other) => other < file && rows !== undefined) ?? 0;
      rowsUpTo[file] = rowsBefore + progress.rows;
      return { ...progress, bytes: bytesBefore + progress.bytes, totalBytes, rows: rowsUpTo[file] };
    };
  };
}
