// The one pass of an audit, which feeds every check that was asked for.
import type { Context } from "../context.ts";
import { DataError } from "../errors.ts";
import type { Column } from "../formats/columns.ts";
import { Folding } from "../keys/key_reader.ts";
import type { Checks } from "./check_options.ts";
import { AuditedColumns } from "../checks/matching/audited_columns.ts";
import { type AuditedBlock, type AuditedFile, blocksOf, passOver } from "../finding/audited_files.ts";
import type { RowComparison } from "../finding/row_comparison.ts";
import { ColumnStyles } from "./column_styles.ts";
import type { SearchPlan } from "./contains_plan.ts";
import { type KeyCheck, keyCheck, rowCheck, textCheck } from "../checks/matching/fingerprints.ts";
import { type LabelTally, labelTallyOf } from "../checks/labels.ts";
import type { AuditedSplits, LeakCheck } from "../checks/matching/leak_check.ts";
import { LinkCheck } from "../checks/link.ts";
import type { Listing } from "../checks/matching/listing.ts";
import { LookupCheck } from "../checks/matching/lookup_check.ts";
import { rowLookup, textLookup } from "../checks/contains.ts";
import { OverlapFinder } from "../checks/matching/overlaps.ts";
import { PeriodCheck } from "../checks/time.ts";
import { similarCheck } from "../checks/similar.ts";

export interface ScanPlan extends Checks, SearchPlan {
  splits: AuditedSplits;
  files: AuditedFile[];
  comparison: RowComparison;
  /** Whether the files may come from different programs. */
  areForeign: boolean;
}

/** What takes part in a scan beside its checks. */
export interface Observer {
  /** `index` is the check's place in `Scan.checks`. */
  listingFor(check: LeakCheck, index: number): Listing;
  /** Gets each block once the checks have seen it, and must take them all. */
  takeFile?(file: AuditedFile, blocks: AsyncIterable<AuditedBlock>): Promise<void>;
}

export interface KeyChecks {
  whole: KeyCheck;
  /** If the key has several columns: a check of each alone. What they find is a warning, and no leak. */
  parts: KeyCheck[];
  unordered?: boolean;
}

/** One of each that stands for the same columns, however they were named. */
function distinct(list: AuditedColumns[], file: AuditedFile): AuditedColumns[] {
  const labels = list.map((columns) => columns.readerFor(file).label);
  return list.filter((_, i) => labels.indexOf(labels[i]) === i);
}

export class Scan implements Disposable {
  /** By split. */
  readonly rows: number[];
  readonly checks: LeakCheck[];
  readonly keys: KeyChecks[];
  /** A check of each linked column alone, for values that nearly match. */
  readonly linked: KeyChecks[];
  readonly periods: PeriodCheck[];
  readonly lookups: LookupCheck[];
  readonly labels?: LabelTally;
  readonly styles?: ColumnStyles;
  readonly #files: AuditedFile[];
  readonly #finder: OverlapFinder;

  constructor(plan: ScanPlan, context: Context) {
    const { splits, files, looseKeys, comparison } = plan;
    const isShared = plan.link.length || plan.similar.length;
    const finder = new OverlapFinder(splits, context, isShared ? context.memory / 4 : context.memory);
    // Lists of columns are taken apart by the names in the first file that has any.
    const first = files.find(({ dataset }) => !dataset.isEmpty) ?? files[0];
    const folding = looseKeys ? Folding.loose : Folding.sameKey;
    this.rows = splits.names.map(() => 0);
    this.#files = files;
    this.#finder = finder;
    const eachOf = (flag: string, lists: string[]): AuditedColumns[] =>
      distinct(lists.flatMap((list) => new AuditedColumns(flag, [list]).each(first)), first);
    const checkRows = (): LeakCheck =>
      plan.corpus === undefined
        ? rowCheck(comparison, finder)
        : new LookupCheck(rowLookup(comparison, plan.corpus), splits.names.length);
    const rows = comparison.isPossible ? [checkRows()] : [];
    const keys = plan.keys.map(({ columns, unordered }) =>
      new AuditedColumns("--group", columns, undefined, unordered)
    );
    this.keys = distinct(keys, first).map(
      (columns) => {
        const whole = keyCheck(columns, looseKeys, finder);
        const parts = columns.each(first);
        return {
          whole,
          unordered: columns.unordered,
          parts: parts.length > 1 ? parts.map((part) => keyCheck(part, looseKeys, finder)) : [],
        };
      },
    );
    this.periods = plan.times.map(({ column, reader }) =>
      new PeriodCheck(new AuditedColumns("--time", [column]), reader, splits, context)
    );
    const kinds = plan.link.map((list) => new AuditedColumns("--link", [list], folding).each(first));
    this.linked = looseKeys
      ? []
      : kinds.flat().map((column) => ({ whole: keyCheck(column, false, finder), parts: [] }));
    this.checks = [
      ...rows,
      ...this.keys.map(({ whole }) => whole),
      ...eachOf("--text", plan.text).map((column) => textCheck(column, finder)),
      ...this.periods,
      ...kinds.length ? [new LinkCheck(kinds, splits, context)] : [],
      ...eachOf("--similar", plan.similar).map((column) =>
        similarCheck(column, plan.similarity, splits, context)
      ),
      ...eachOf("--contains", plan.contains).map((column) =>
        new LookupCheck(textLookup(column, plan.containsRule, plan.searches, context), splits.names.length)
      ),
    ];
    this.lookups = this.checks.filter((check) => check instanceof LookupCheck);
    if (comparison.mixture && this.checks.length === rows.length) {
      throw new DataError(
        `${comparison.mixture}, so their rows cannot be compared`,
        "name keys or texts to compare, as with --group or --text; or pass --format if one was misjudged",
      );
    }
    if (comparison.mixture) {
      const columns = [...keys, ...kinds.flat()];
      const columnsOf = (file: AuditedFile): Column[] =>
        columns.flatMap((key) => key.readerFor(file).columns);
      this.styles = new ColumnStyles({ columnsOf }, splits.names, "keys");
    } else if (plan.areForeign) this.styles = new ColumnStyles(comparison, splits.names, "rows");
    this.labels = labelTallyOf(plan, files);
  }

  async #holdItems(): Promise<void> {
    const holdersOf = ({ split }: AuditedFile): LookupCheck[] =>
      this.lookups.filter((check) => check.holds(split));
    for await (const audited of blocksOf(this.#files.filter((file) => holdersOf(file).length))) {
      for (const check of holdersOf(audited.file)) await check.hold(audited);
    }
    for (const check of this.lookups) await check.close();
  }

  async *#checked(blocks: AsyncIterable<AuditedBlock>): AsyncGenerator<AuditedBlock> {
    const checks = [
      ...this.checks,
      ...this.keys.flatMap(({ parts }) => parts),
      ...this.linked.map(({ whole }) => whole),
    ];
    for await (const audited of blocks) {
      this.rows[audited.file.split] += audited.block.rows;
      for (const check of checks) check.start?.(audited);
      for (const check of checks) await check.see(audited);
      this.labels?.see(audited);
      this.styles?.see(audited);
      yield audited;
    }
  }

  async run(observer?: Observer): Promise<void> {
    if (observer) this.checks.forEach((check, index) => check.listTo(observer.listingFor(check, index)));
    await this.#holdItems();
    for (const [file, blocks] of passOver(this.#files)) {
      if (observer?.takeFile) await observer.takeFile(file, this.#checked(blocks));
      else for await (const _ of this.#checked(blocks));
    }
  }

  [Symbol.dispose](): void {
    this.#finder[Symbol.dispose]();
    for (const check of this.checks) check[Symbol.dispose]?.();
  }
}
