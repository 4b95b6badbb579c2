// What `inspect` shows of Parquet. It decodes every page, so that it finds what a split would.
import { formatCount, listSome, shorten } from "../../text.ts";
import type { Preview } from "../dataset.ts";
import type { ParquetBlock } from "./block.ts";
import type { TableColumns } from "./columns.ts";
import { describeField } from "./metadata/schema.ts";
import type { Partition } from "./partition.ts";
import { Scanner } from "./read/scanner.ts";

const ROWS_SHOWN = 5;

function firstRowsOf(block: ParquetBlock, { outermost }: TableColumns, most: number): string[][] {
  const rows = Math.min(block.rows, most);
  const columns = outermost.map((column) =>
    block.valuesOf(column, 0, rows, false).map((text) => shorten(text, 200))
  );
  return Array.from({ length: rows }, (_, row) => columns.map((values) => values[row]));
}

export async function previewParquet(
  blocks: AsyncIterable<ParquetBlock>,
  columns: TableColumns,
  partitions: Partition[],
  see?: (block: ParquetBlock) => void,
): Promise<Preview> {
  const firstRows: string[][] = [];
  const codecs = new Set<string>();
  const writers = new Set<string>();
  let groups = 0;
  using scanner = new Scanner(columns.stored.flatMap(({ field }) => field!.leaves));
  for await (const block of blocks) {
    if (firstRows.length < ROWS_SHOWN) {
      firstRows.push(...firstRowsOf(block, columns, ROWS_SHOWN - firstRows.length));
    }
    see?.(block);
    if (block.offset) continue;
    const { window } = block.origin;
    const { segment } = window;
    await segment.workspace.runSteps(scanner.scan(window, true));
    if (window.firstRow) continue;
    groups += segment.groups.length;
    for (const { codec } of segment.chunks.flat()) codecs.add(codec);
    writers.add(shorten(segment.footer.metadata.text(6) ?? "", 100));
  }
  const keys = [...partitions[0].values.keys()];
  const types = columns.stored.map(({ name, field }) =>
    `${name}: ${describeField(field!).replaceAll("required ", "")}`
  );
  const details = {
    "types": listSome(types.map((type) => shorten(type, 100)), 40),
    "partitions": keys.length
      ? `${formatCount(new Set(partitions.map(({ path }) => path)).size)}, by ${keys.join(", ")}`
      : "",
    "codecs": [...codecs].join(", "),
    "row groups": formatCount(groups),
    "written by": listSome([...writers].filter(Boolean), 3),
  };
  return {
    encoding: "utf-8",
    byteOrderMark: false,
    lineEnds: "LF",
    columns: columns.schema.comparableColumns,
    firstRows,
    details: Object.fromEntries(Object.entries(details).filter(([, value]) => value)),
  };
}
