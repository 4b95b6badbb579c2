// One pass over the splits, which feeds a list of checks.
import type { CheckSetup, SearchPlan, WantedCheck } from "../checks/definition.ts";
import type { Labels } from "../checks/labels.ts";
import { type CheckFacts, CHECKS, definitionOf } from "../checks/list.ts";
import type { AuditedSplits, LeakCheck } from "../checks/matching/leak_check.ts";
import type { Listing } from "../checks/matching/listing.ts";
import { OverlapFinder } from "../checks/matching/overlaps.ts";
import type { Context } from "../context.ts";
import { DataError, TtvError } from "../errors.ts";
import { type AuditedBlock, type AuditedFile, blocksOf, passOver } from "../finding/audited_files.ts";
import type { RowComparison } from "../finding/row_comparison.ts";
import type { CheckOptions, ParsedChecks } from "./check_options.ts";

export interface ScanPlan extends SearchPlan {
  checks: WantedCheck[];
  /** With what they inherit from a manifest. */
  options: ParsedChecks;
  labels: Labels;
  splits: AuditedSplits;
  files: AuditedFile[];
  comparison: RowComparison;
  /** Whether the files may come from different programs. */
  areForeign: boolean;
  /** Nobody asked for the check of a suspect, so a row that it cannot read ends only that check, and not the scan. */
  areSuspects?: boolean;
}

/** What takes part in a scan beside its checks. */
export interface Observer {
  /** `index` is the check's place in `Scan.checks`. */
  listingFor(check: LeakCheck, index: number): Listing;
  /** Gets each block once the checks have seen it, and must take them all. */
  takeFile?(file: AuditedFile, blocks: AsyncIterable<AuditedBlock>): Promise<void>;
}

/** Something that sees every block after the checks. */
export interface Watcher {
  see(audited: AuditedBlock): unknown;
}

/** One list for each kind. Those that need no memory of their own come first, in the scan and in its reports. */
function byKind(checks: WantedCheck[]): WantedCheck[][] {
  return CHECKS.toSorted((a, b) => Number("memory" in a.needs) - Number("memory" in b.needs))
    .map(({ kind }) => checks.filter((check) => check.kind === kind))
    .filter(({ length }) => length);
}

export class Scan implements Disposable {
  /** By split. */
  readonly rows: number[];
  readonly #plan: ScanPlan;
  readonly #context: Context;
  readonly #stack: DisposableStack;
  /** Each check that is at work, and the first of the wanted ones that it was started for. */
  readonly #running = new Map<LeakCheck<CheckFacts>, WantedCheck>();
  readonly #failures = new Map<WantedCheck, string>();

  constructor(plan: ScanPlan, context: Context) {
    const { splits, files, checks, areSuspects: isSuspect = false } = plan;
    this.rows = splits.names.map(() => 0);
    this.#plan = plan;
    this.#context = context;
    using stack = new DisposableStack();
    const isShared = checks.some(({ kind }) => definitionOf(kind).needs.memory === "share");
    const finder = stack.use(new OverlapFinder(splits, context, context.memory / (isShared ? 4 : 1)));
    const first = files.find(({ dataset }) => !dataset.isEmpty) ?? files[0];
    const setup: CheckSetup<CheckOptions> = { ...plan, first, finder, isSuspect, context };
    for (const wanted of isSuspect ? checks.map((check) => [check]) : byKind(checks)) {
      try {
        for (const check of definitionOf(wanted[0].kind).start(wanted, setup)) {
          stack.defer(() => check[Symbol.dispose]?.());
          this.#running.set(check, wanted[0]);
        }
      } catch (error) {
        this.#fail(wanted[0], error);
      }
    }
    this.#stack = stack.move();
  }

  get checks(): LeakCheck<CheckFacts>[] {
    return [...this.#running.keys()];
  }

  /** For a suspect: its check, or why it could not be counted. */
  outcomeOf(wanted: WantedCheck): LeakCheck | string {
    return this.#failures.get(wanted) ?? this.checks.find((check) => this.#running.get(check) === wanted)!;
  }

  #fail(wanted: WantedCheck, error: unknown): void {
    if (!this.#plan.areSuspects || !(error instanceof TtvError) || this.#context.signal?.aborted) throw error;
    this.#failures.set(wanted, error.message);
  }

  async #forEach(action: (check: LeakCheck) => void | Promise<void>): Promise<void> {
    for (const [check, wanted] of this.#running) {
      try {
        if (!this.#failures.has(wanted)) await action(check);
      } catch (error) {
        this.#fail(wanted, error);
      }
    }
  }

  async #holdItems(): Promise<void> {
    const held = this.#plan.files.filter(({ split }) => this.checks.some((check) => check.holds?.(split)));
    for await (const audited of blocksOf(held)) {
      await this.#forEach((check) => check.holds?.(audited.file.split) ? check.hold!(audited) : undefined);
    }
    await this.#forEach((check) => check.close?.());
  }

  async *#checked(blocks: AsyncIterable<AuditedBlock>, watchers: Watcher[]): AsyncGenerator<AuditedBlock> {
    for await (const audited of blocks) {
      this.rows[audited.file.split] += audited.block.rows;
      await this.#forEach((check) => check.start?.(audited));
      await this.#forEach((check) => check.see(audited));
      for (const watcher of watchers) watcher.see(audited);
      yield audited;
    }
  }

  /** Returns false if it must be repeated, as a check has learnt too late how to read its column. */
  async run(observer?: Observer, watchers: Watcher[] = []): Promise<boolean> {
    if (observer) this.checks.forEach((check, index) => check.listTo(observer.listingFor(check, index)));
    await this.#holdItems();
    for (const [file, blocks] of passOver(this.#running.size ? this.#plan.files : [])) {
      const checked = this.#checked(blocks, watchers);
      if (observer?.takeFile) await observer.takeFile(file, checked);
      else for await (const _ of checked);
    }
    let isSettled = true;
    await this.#forEach((check) => {
      if (check.settle?.() ?? true) return;
      if (this.#plan.areSuspects) throw new DataError("its dates turn out to have the month first");
      isSettled = false;
    });
    return isSettled;
  }

  [Symbol.dispose](): void {
    this.#stack.dispose();
  }
}
