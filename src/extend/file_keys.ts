// What is read of each file, earlier or of today, in order to recognise its rows.
import type { Context } from "../context.ts";
import { UsageError } from "../errors.ts";
import { type AuditedFile, inFile } from "../finding/audited_files.ts";
import { RowComparison } from "../finding/row_comparison.ts";
import { type Block, collect } from "../formats/block.ts";
import { stepOf } from "../formats/step.ts";
import type { ClusterColumns } from "../keys/clusters/clusters.ts";
import { KeyColumns } from "../keys/key_columns.ts";
import { Folding, KeyReader } from "../keys/key_reader.ts";
import type { RecordedOptions } from "../manifest/manifest.ts";
import { GROUP, groupColumnsOf } from "../strategies/group.ts";
import { listSome, quoted } from "../text.ts";
import { WORKER } from "./row_hash_worker.ts";
import type { HashedRows } from "./row_matching.ts";

export interface FileKeys extends ClusterColumns {
  /** What tells rows apart, unless whole rows do. */
  id?: KeyReader;
  hashRows(block: Block): HashedRows;
}

/** The earlier rows, or those of today. */
export interface Side {
  files: AuditedFile[];
  /** The tables from which the paths in its cells start. */
  tables: string[];
}

type Readers = Omit<FileKeys, "hashRows">;

function readersOf(options: RecordedOptions, columns: KeyColumns, tables: string[]): Readers {
  return {
    ...groupColumnsOf(options, columns, tables),
    id: options.id && columns.combined("id", options.id),
  };
}

/** The readers of --group, --link and --similar. */
export function groupReadersOf({ group, links, similar }: ClusterColumns): KeyReader[] {
  return [group ?? [], ...links, similar ?? []].flat();
}

/** One reader that sees the keys of both sides warns of a key that they spell in two ways. */
function sharedIfAlike(reader: KeyReader | undefined, ofToday: KeyReader | undefined): KeyReader | undefined {
  const isAlike = JSON.stringify(reader?.columns) === JSON.stringify(ofToday?.columns);
  return isAlike && !reader?.columns.some(({ derived }) => derived) ? ofToday : reader;
}

export class Keys {
  /** Set where rows are recognised as a whole. */
  readonly comparison?: RowComparison;
  readonly #readers = new Map<AuditedFile, Readers>();
  readonly #keys = new Map<AuditedFile, FileKeys>();

  constructor(
    today: Side & { columns: KeyColumns },
    earlier: Side,
    options: RecordedOptions,
    context: Context,
  ) {
    const { columns } = today;
    const files = [...today.files, ...earlier.files];
    const first = readersOf(options, columns, today.tables);
    const found = { ...options, ...columns.found };
    this.#readers.set(files[0], first);
    for (const file of files.slice(1)) {
      const tables = today.files.includes(file) ? today.tables : [...earlier.tables, ...today.tables];
      const own = inFile(file, () => readersOf(found, new KeyColumns(file.schema, found), tables));
      const group = sharedIfAlike(own.group, first.group);
      this.#readers.set(file, { ...own, group, id: sharedIfAlike(own.id, first.id) });
    }
    if (options.id) return;
    const comparison = new RowComparison(files, []);
    if (comparison.mixture && !GROUP.isAskedFor(options)) {
      throw new UsageError(
        `${comparison.mixture}, so --extend cannot recognise whole rows`,
        "name the columns that tell rows apart with --id",
      );
    }
    if (comparison.mixture) return;
    this.comparison = comparison;
    const unshared = new Set(comparison.differences.flatMap(({ lacks, adds }) => [...lacks, ...adds]));
    for (const { message } of comparison.warnings) context.notify("warning", message, "pass --id");
    if (!unshared.size) return;
    const names = listSome([...unshared].map(quoted), 5);
    context.notify("note", `rows are recognised without ${names}, which only some of the files have`);
  }

  /** Where the formats differ too much for whole rows, rows with the same keys of groups count as the same. */
  #keysAsId(file: AuditedFile): KeyReader {
    const columns = groupReadersOf(this.#readers.get(file)!).flatMap((reader) => reader.columns);
    const inOrder = columns.map((column) => ({ ...column, unordered: undefined }));
    return new KeyReader(inOrder, file.schema, Folding.sameKey);
  }

  #hasherOf(file: AuditedFile, id: KeyReader | undefined): FileKeys["hashRows"] {
    if (id) return (block) => ({ words: id.hashAndWatch(block, 0n).words, rows: block.rows });
    const step = stepOf(WORKER, this.comparison!.selectionOf(file));
    const hashRows = (block: Block): HashedRows => ({ words: collect(block, step).words, rows: block.rows });
    if (file.schema.contentColumn === undefined) return hashRows;
    // Files with the same content are told apart by their paths.
    const paths = new KeyColumns(file.schema, {}).combined("id", ["path"]);
    return (block) => {
      const { words } = paths.hash(block);
      return { ...hashRows(block), tagOf: (row) => words[2 * row] };
    };
  }

  of(file: AuditedFile): FileKeys {
    if (!this.#keys.has(file)) {
      const readers = this.#readers.get(file)!;
      const id = this.comparison ? undefined : readers.id ?? this.#keysAsId(file);
      this.#keys.set(file, { ...readers, id, hashRows: this.#hasherOf(file, id) });
    }
    return this.#keys.get(file)!;
  }
}
