// Groups that are made by chains: of rows that share a key, a linked value, or a near-duplicate cell.
// Keys and texts spill to temporary files within --memory; beyond that it takes up to 13 bytes a row.
import type { Context, Notice } from "../../context.ts";
import { DataError } from "../../errors.ts";
import { type Block, OddRowCounter } from "../../formats/block.ts";
import { formatCount, plural, quoted } from "../../text.ts";
import { EqualKeys } from "../equal_keys.ts";
import type { ClusterSummary, Grouping } from "../grouping.ts";
import { countEmptyKeys, type KeyReader } from "../key_reader.ts";
import { type Kind, TEXT, usualKindOf } from "../similar/kinds.ts";
import type { Matching, SimilarSearch } from "../similar/matching.ts";
import { startNearDuplicates } from "../similar/threshold.ts";
import { addLinks, describeLink, type LinkColumns } from "./links.ts";
import { RowSets } from "./row_sets.ts";
import { StrongestTies, type Tie } from "./ties.ts";

export interface ClusterColumns {
  group?: KeyReader;
  links: LinkColumns;
  similar?: KeyReader;
  /** The kind that --kind gives that column. */
  kind?: Kind;
  similarity?: number;
  /** Whether the texts are only read, for the plan of a cluster run to compare. */
  isPart?: boolean;
}

/** Not one of the files is there that the column of --similar names. */
export class FilesNotFound extends DataError {}

const TIES_NAMED = 3;

/** Rows are numbered in 31 bits. */
export function checkClusterRows(rows: number): void {
  if (rows < 2 ** 31) return;
  throw new DataError(`--link and --similar take at most ${formatCount(2 ** 31 - 1)} rows`);
}

function joining(sets: RowSets, ties: StrongestTies): Matching {
  const recordSame = (rows: Int32Array): void => {
    sets.joinAll(rows);
    ties.add(rows[0], rows.length);
  };
  return {
    classOf: (row) => sets.firstOf(row),
    wants: (row, other) => sets.firstOf(row) !== sets.firstOf(other),
    record(row: number, other: number): void {
      sets.join(row, other);
      ties.add(row, 2);
    },
    recordSame,
    pickOriginals(rows: Int32Array): number[] {
      recordSame(rows);
      return [rows[0]];
    },
  };
}

export class Clusters implements Grouping {
  readonly key?: Grouping["key"];
  readonly #columns: ClusterColumns;
  readonly #context: Context;
  readonly #keys: EqualKeys;
  /** The part of the memory that texts get. */
  readonly #textMemory: number;
  #texts?: SimilarSearch;
  #rows = 0;
  #ids: Int32Array = new Int32Array();
  #sizes: Int32Array = new Int32Array();
  #largest = 0;
  /** Those of the largest cluster, and what each turned out to be. */
  #ties: (Tie & { name?: string })[] = [];

  constructor(columns: ClusterColumns, context: Context) {
    const { group, links, similar } = columns;
    this.key = group && { reader: group, empty: new OddRowCounter() };
    this.#columns = columns;
    this.#context = context;
    this.#textMemory = !similar ? 0 : group || links.length ? 0.7 * context.memory : context.memory;
    this.#keys = new EqualKeys(0.7 * (context.memory - this.#textMemory), context);
  }

  async add(block: Block): Promise<void> {
    const { group, links, similar, similarity, kind } = this.#columns;
    checkClusterRows(this.#rows + block.rows);
    if (group) {
      const { words, empty } = group.hashAndWatch(block, 0n);
      countEmptyKeys(block, empty, this.key!.empty);
      for (let row = 0; row < block.rows; row++) {
        this.#keys.add(words[2 * row], words[2 * row + 1], this.#rows + row);
      }
    }
    addLinks(this.#keys, block, links, this.#rows);
    this.#rows += block.rows;
    if (!similar) return;
    this.#texts ??= await startNearDuplicates(similar, similarity, this.#textMemory, this.#context, kind);
    if (this.#columns.isPart) this.#texts.survey(block, similar);
    else await this.#texts.add(block, similar);
  }

  #refuseWithoutFiles(): void {
    const files = this.#columns.similar?.files;
    if (!files?.notFound || files.found) return;
    const [{ message, hint }] = this.#texts!.warnings();
    throw new FilesNotFound(`no file was found: ${message}`, hint);
  }

  async settle(): Promise<Int32Array> {
    const sets = new RowSets(this.#rows);
    const ties = new StrongestTies();
    await this.#keys.forEachBucket((rows, low) => {
      sets.joinAll(rows);
      ties.add(rows[0], rows.length, low);
    });
    await this.#texts?.find(joining(sets, ties));
    this.#refuseWithoutFiles();
    const { ids, sizes } = sets.number();
    for (let id = 0; id < sizes.length; id++) if (sizes[id] > sizes[this.#largest]) this.#largest = id;
    this.#ties = ties.strongest().filter(({ row }) => ids[row] === this.#largest).slice(0, TIES_NAMED);
    this.#ids = ids;
    this.#sizes = sizes;
    return sizes;
  }

  reader(): (rows: number) => Int32Array {
    let next = 0;
    return (rows) => {
      next += rows;
      return this.#ids.subarray(next - rows, next);
    };
  }

  describe(): string {
    return "this row's cluster";
  }

  #nameOf({ low }: Tie, block: Block, row: number): string {
    const { group, links, similar } = this.#columns;
    const link = low === undefined ? undefined : describeLink(block, row, links, low);
    if (link) return link;
    if (low !== undefined) return `the key ${quoted(group!.text(block, row))}`;
    const kind = this.#columns.kind ?? usualKindOf(similar!);
    return `${kind.plural} like ${kind === TEXT ? quoted(similar!.text(block, row)) : block.locate(row)}`;
  }

  /** Sees every block of a later pass, to learn what the ties of the largest cluster are. */
  revisit(block: Block): void {
    for (const tie of this.#ties) {
      const row = tie.row - block.firstRow;
      if (row >= 0 && row < block.rows) tie.name = this.#nameOf(tie, block, row);
    }
  }

  /** After that pass. */
  summary(): ClusterSummary & { ties: string[] } {
    const ties = this.#ties.map(({ name, row, rows }) =>
      `${name ?? `what row ${formatCount(row + 1)} has`} (${plural(rows, "row")})`
    );
    const notFound = this.#columns.similar?.files?.notFound;
    const largest = this.#sizes[this.#largest] ?? 0;
    return { count: this.#sizes.length, largest, ...notFound ? { filesNotFound: notFound } : {}, ties };
  }

  notices(): Notice[] {
    return this.#texts?.warnings().map((warning) => ({ level: "warning", ...warning })) ?? [];
  }

  [Symbol.dispose](): void {
    this.#keys[Symbol.dispose]();
    this.#texts?.[Symbol.dispose]();
  }
}
