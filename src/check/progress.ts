import type { Progress } from "../context.ts";
import { sum } from "../text.ts";

/** Makes passes over one file after another look like a single pass. Call the result once for each file. */
export function overFiles(sizes: number[]): () => (progress: Progress) => Progress {
  const totalBytes = sum(sizes) || undefined;
  let index = 0, bytesBefore = 0, rows = 0;
  return () => {
    const bytes = bytesBefore, rowsBefore = rows;
    bytesBefore += sizes[index++] || 0;
    return (progress) => ({
      ...progress,
      bytes: bytes + progress.bytes,
      totalBytes,
      rows: rows = rowsBefore + progress.rows,
    });
  };
}
