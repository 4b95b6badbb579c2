// The exact count of suspects: the checks that their flags would ask for, in a pass of their own.
import type { Context } from "../context.ts";
import { DataError, TtvError } from "../errors.ts";
import { hasColumn } from "../formats/columns.ts";
import { withExtractions } from "../keys/derived/extract.ts";
import { Misses } from "../keys/derived/misses.ts";
import { Folding } from "../keys/key_reader.ts";
import { TimeReader } from "../keys/times.ts";
import type { Counting } from "../suspects/suspect.ts";
import { AuditedColumns } from "../checks/matching/audited_columns.ts";
import { type AuditedFile, blocksOf } from "../finding/audited_files.ts";
import { keyCheck, rowCheck, textCheck } from "../checks/matching/fingerprints.ts";
import type { LeakCheck, Overlap } from "../checks/matching/leak_check.ts";
import { LinkCheck } from "../checks/link.ts";
import { OverlapFinder } from "../checks/matching/overlaps.ts";
import { PeriodCheck } from "../checks/time.ts";
import { RowComparison } from "../finding/row_comparison.ts";
import type { ScanPlan } from "./scan.ts";
import { similarCheck } from "../checks/similar.ts";

/** Nobody asked for the check, so a row that it cannot read ends only the check, and not the audit. */
export type Count = { check: LeakCheck; overlaps: Overlap[] } | { failure: string };

function withColumnsOf(countings: Counting[], file: AuditedFile): AuditedFile {
  if (file.dataset.isEmpty) return file;
  const isNew = (spec: string): boolean => !hasColumn(spec.split("=")[0], file.schema, "--extract");
  const specs = countings.flatMap(({ extract }) => extract ?? []).filter(isNew);
  return { ...file, schema: withExtractions(file.schema, specs), misses: new Misses() };
}

export class SuspectChecks implements Disposable {
  /** Those of the plan, with the columns that the suspects extract. */
  readonly files: AuditedFile[];
  readonly #countings: Counting[];
  readonly #plan: ScanPlan;
  readonly #context: Context;
  readonly #stack = new DisposableStack();
  readonly #finder: OverlapFinder;
  readonly #timeReaders = new Map<Counting, TimeReader>();
  readonly #failures = new Map<Counting, string>();

  constructor(countings: Counting[], plan: ScanPlan, context: Context) {
    this.files = plan.files.map((file) => withColumnsOf(countings, file));
    this.#countings = countings;
    this.#plan = plan;
    this.#context = context;
    const isShared = countings.some(({ link, similar }) => link || similar);
    this.#finder = this.#stack.use(
      new OverlapFinder(plan.splits, context, context.memory / (isShared ? 4 : 1)),
    );
  }

  #checkFor(counting: Counting): LeakCheck {
    const { group, unordered, link, text, similar, time, timeFormat, ignore } = counting;
    const { splits, looseKeys, similarity } = this.#plan;
    const context = this.#context;
    if (group) {
      return keyCheck(new AuditedColumns("--group", group, undefined, unordered), looseKeys, this.#finder);
    }
    if (text) return textCheck(new AuditedColumns("--text", text), this.#finder);
    if (similar) return similarCheck(new AuditedColumns("--similar", [similar]), similarity, splits, context);
    if (link) {
      const columns = new AuditedColumns("--link", link, looseKeys ? Folding.loose : Folding.sameKey);
      return new LinkCheck(
        [columns.each(this.files.find(({ dataset }) => !dataset.isEmpty)!)],
        splits,
        context,
      );
    }
    if (!time) return rowCheck(new RowComparison(this.files, ignore!), this.#finder);
    const reader = new TimeReader(timeFormat);
    this.#timeReaders.set(counting, reader);
    return new PeriodCheck(new AuditedColumns("--time", [time]), reader, splits, context);
  }

  async #attempt(counting: Counting, action: () => void | Promise<void>): Promise<void> {
    if (this.#failures.has(counting)) return;
    try {
      await action();
    } catch (error) {
      if (!(error instanceof TtvError) || this.#context.signal?.aborted) throw error;
      this.#failures.set(counting, error.message);
    }
  }

  /** In the order of the countings. */
  async run(): Promise<Count[]> {
    const checks = new Map<Counting, LeakCheck>();
    for (const counting of this.#countings) {
      await this.#attempt(counting, () => {
        checks.set(
          counting,
          this.#stack.adopt(this.#checkFor(counting), (check) => check[Symbol.dispose]?.()),
        );
      });
    }
    for await (const audited of blocksOf(checks.size ? this.files : [])) {
      for (const [counting, check] of checks) await this.#attempt(counting, () => check.see(audited));
    }
    for (const [counting, reader] of this.#timeReaders) {
      await this.#attempt(counting, () => {
        if (!reader.settle()) throw new DataError("its dates turn out to have the month first");
      });
    }
    const counts: Count[] = [];
    for (const counting of this.#countings) {
      const failure = this.#failures.get(counting);
      const check = checks.get(counting)!;
      counts.push(failure === undefined ? { check, overlaps: await check.overlaps() } : { failure });
    }
    return counts;
  }

  [Symbol.dispose](): void {
    this.#stack.dispose();
  }
}
