// The file and line of every row under audit, noted as the rows pass.
import { SpillStore } from "../disk/spill_store.ts";
import { edgesUpTo } from "../keys/edges.ts";
import type { AuditedBlock } from "../checks/matching/leak_check.ts";

export interface RowPlace {
  split: string;
  file: string;
  /** In a format without lines, the number of the row from 1. */
  line: number;
  /** With --part, in a file that several parts read: the byte offset at which this part's line 1 starts. */
  fromByte?: number;
  /** In a folder of files: the path of the sample's own file. */
  sample?: string;
}

interface NotedBlock {
  file: AuditedBlock["file"];
  firstLine: number;
  /** Unless each row is one line: where the temporary file has each row's line, less the first. */
  offset?: number;
  fileOf?: (row: number) => string;
}

const CACHED_LINES = 1024;

export class RowPlaces implements Disposable {
  readonly #names: string[];
  /** By split. */
  readonly #splits: { rows: number; firstRows: number[]; blocks: NotedBlock[] }[];
  readonly #spill: SpillStore;

  constructor(names: string[], tempDir: string | undefined) {
    this.#names = names;
    this.#splits = names.map(() => ({ rows: 0, firstRows: [], blocks: [] }));
    this.#spill = new SpillStore(tempDir);
  }

  rowsIn(split: number): number {
    return this.#splits[split].rows;
  }

  /** Blocks of a later pass are passed over. */
  see({ block, file, firstRow }: AuditedBlock): void {
    const split = this.#splits[file.split];
    const { rows } = block;
    if (firstRow + rows <= split.rows) return;
    const firstLine = block.line(0);
    const noted: NotedBlock = { file, firstLine, fileOf: block.fileOf?.bind(block) };
    if (block.line(rows - 1) !== firstLine + rows - 1) {
      const lines = Int32Array.from({ length: rows }, (_, row) => block.line(row) - firstLine);
      noted.offset = this.#spill.write(new Uint8Array(lines.buffer));
    }
    split.rows = firstRow + rows;
    split.firstRows.push(firstRow);
    split.blocks.push(noted);
  }

  /** Returns a function that finds places. It is quickest for rows that are near each other. */
  finder(): (split: number, row: number) => RowPlace {
    const cache = new Int32Array(CACHED_LINES);
    let cached = -1;
    const storedAt = (offset: number): number => {
      const page = offset - offset % cache.byteLength;
      if (page !== cached) this.#spill.read(page, new Uint8Array(cache.buffer));
      cached = page;
      return cache[(offset - page) / 4];
    };
    return (split, row) => {
      const { firstRows, blocks } = this.#splits[split];
      const index = edgesUpTo(firstRows, row) - 1;
      const { file, firstLine, offset, fileOf } = blocks[index];
      const within = row - firstRows[index];
      const line = firstLine + (offset === undefined ? within : storedAt(offset + 4 * within));
      const fromByte = file.dataset.dialect.format !== "parquet" && file.dataset.facts[0]?.range?.[0];
      const place: RowPlace = { split: this.#names[split], file: file.name, line };
      if (fromByte) place.fromByte = fromByte;
      if (fileOf) place.sample = fileOf(within);
      return place;
    };
  }

  [Symbol.dispose](): void {
    this.#spill[Symbol.dispose]();
  }
}
