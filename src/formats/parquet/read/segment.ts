// Divides a file into segments, each one large row group or a run of small ones, and those into windows of rows.
import type { RandomFile } from "../../../sources/source.ts";
import { sum } from "../../../text.ts";
import type { ColumnChunk, Footer, RowGroup } from "../metadata/footer.ts";
import type { Leaf, TableSchema } from "../metadata/schema.ts";
import type { Workspace } from "../workspace.ts";
import { type StoredLeaf, storedLeavesOf } from "./stored_leaves.ts";

/** Consecutive row groups of an open file. */
export interface Segment {
  workspace: Workspace;
  file: RandomFile;
  footer: Footer;
  /** Those of the table, and where the file has each. */
  leaves: Leaf[];
  stored: StoredLeaf[];
  groups: RowGroup[];
  /** By row group, then by the file's own leaves. */
  chunks: ColumnChunk[][];
  rows: number;
  /** Whether its columns cannot all keep a page between windows, so that each further window costs work. */
  isCrowded: boolean;
}

/** Rows of a segment, for each of which a few bytes are held while its columns are read in turn. */
export interface Window {
  segment: Segment;
  /** Within the segment. */
  firstRow: number;
  rows: number;
}

const SEGMENT_CHUNKS = 20_000;
/** Small row groups share a window up to these. */
const SHARED_ROWS: number = 2 ** 17;
const SHARED_BYTES: number = 8 * 2 ** 20;
const WINDOW_ROWS: number = 2 ** 21;
/** A window's rows wait together for their row groups to be cut, so a small one keeps them off the disk. */
const WINDOW_BYTES: number = 16 * 2 ** 20;
/** What the columns of a segment may hold between their turns, besides the one that holds most. */
export const RESTING_BYTES: number = 32 * 2 ** 20;
const USUAL_PAGE: number = 2 ** 20;

function fitsWindow({ rows, bytes }: RowGroup): boolean {
  return rows <= WINDOW_ROWS && bytes <= WINDOW_BYTES;
}

/** A part may have been given row groups that do not follow each other. */
function mayShareSegment(last: RowGroup, next: RowGroup): boolean {
  return fitsWindow(last) && fitsWindow(next) && next.firstRow === last.firstRow + last.rows;
}

export function* segmentsOf(
  groups: RowGroup[],
  { file, footer }: Pick<Segment, "file" | "footer">,
  table: TableSchema,
  workspace: Workspace,
): Generator<Segment> {
  if (!groups.length) return;
  const common = { workspace, file, footer, leaves: table.leaves, stored: storedLeavesOf(table, footer) };
  for (let next = 0; next < groups.length;) {
    const taken = [groups[next++]];
    const most = SEGMENT_CHUNKS / footer.schema.leaves.length;
    while (next < groups.length && taken.length < most && mayShareSegment(groups[next - 1], groups[next])) {
      taken.push(groups[next++]);
    }
    const chunks = taken.map((group) => footer.chunksOf(group));
    const isCrowded = sum(chunks[0].map((chunk) => Math.min(chunk.bytes, USUAL_PAGE))) > RESTING_BYTES;
    yield { ...common, groups: taken, chunks, rows: sum(taken.map((group) => group.rows)), isCrowded };
  }
}

function* windowsOfWholeGroups(segment: Segment): Generator<Window> {
  let window = { segment, firstRow: 0, rows: 0 };
  let bytes = 0;
  for (const group of segment.groups) {
    if (window.rows && (window.rows + group.rows > SHARED_ROWS || bytes + group.bytes > SHARED_BYTES)) {
      yield window;
      window = { segment, firstRow: window.firstRow + window.rows, rows: 0 };
      bytes = 0;
    }
    window.rows += group.rows;
    bytes += group.bytes;
  }
  yield window;
}

export function* windowsOf(segment: Segment): Generator<Window> {
  if (segment.groups.length > 1) return yield* windowsOfWholeGroups(segment);
  const windows = Math.ceil(segment.groups[0].bytes / WINDOW_BYTES);
  const usualRows = Math.min(Math.ceil(segment.rows / windows), WINDOW_ROWS);
  for (let firstRow = 0; firstRow < segment.rows;) {
    const rows = Math.min(segment.isCrowded ? WINDOW_ROWS : usualRows, segment.rows - firstRow);
    yield { segment, firstRow, rows };
    firstRow += rows;
  }
}
