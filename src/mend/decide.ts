// Runs the audit of a mend, and hands each file to be copied once its rows are decided. A corpus that is searched with
// --contains alone is decided block by block as it is read, and all other files after the audit.
import { runAudit } from "../audit/audit.ts";
import type { Audit } from "../audit/audit_result.ts";
import type { MatchList } from "../audit/match_list.ts";
import type { OpenAudit } from "../audit/open_audit.ts";
import type { Precedence } from "../audit/precedence.ts";
import { type Observer, Scan, type ScanPlan } from "../audit/scan.ts";
import { definitionOf } from "../checks/list.ts";
import type { RowMarks } from "../checks/matching/row_marks.ts";
import type { Context } from "../context.ts";
import { type AuditedBlock, type AuditedFile, passOver } from "../finding/audited_files.ts";
import { LotRing } from "../strategies/assigning/lot_ring.ts";
import type { Stretch } from "../strategies/strategy.ts";
import { sum } from "../text.ts";
import { Removals } from "./removals.ts";

export const KEPT = 0;
export const REMOVED = 1;

/** A block that is ready to be copied. Each row has one of the lots above. */
export interface DecidedBlock extends AuditedBlock {
  lots: Uint16Array;
}

/** Takes all blocks of a file, or none. */
export type TakeFile = (file: AuditedFile, blocks: AsyncIterable<DecidedBlock>) => Promise<void>;

/** What is done beside deciding. */
export interface Extras {
  takeFile?: TakeFile;
  list?: MatchList;
  /** Whether the audit looks for them. */
  suspects?: boolean;
}

export interface Decision {
  /** That of the splits as they were. */
  audit: Audit;
  removals: Removals;
}

function fillLots(removed: RowMarks, { firstRow, rows, lots }: Stretch): void {
  lots.fill(KEPT, 0, rows);
  removed.forEachIn(firstRow, firstRow + rows, (row) => lots[row - firstRow] = REMOVED);
}

/** For blocks whose rows the checks have just decided. */
async function* asTheyPass(
  blocks: AsyncIterable<AuditedBlock>,
  removals: Removals,
): AsyncGenerator<DecidedBlock> {
  for await (const audited of blocks) {
    const { block: { rows, lots }, file: { split }, firstRow } = audited;
    fillLots(removals.rows[split], { firstRow, rows, lots });
    removals.forgetBefore(split, firstRow);
    yield { ...audited, lots };
  }
}

/** For the blocks of a file whose rows are all decided, so that any thread can give them their lots. */
async function* asDecided(
  blocks: AsyncIterable<AuditedBlock>,
  removals: Removals,
  context: Context,
): AsyncGenerator<DecidedBlock> {
  let ring: LotRing | undefined;
  for await (const audited of blocks) {
    const { block, file: { split, dataset }, firstRow } = audited;
    const before = firstRow - block.firstRow;
    const draw = (stretch: Stretch): void =>
      fillLots(removals.rows[split], { ...stretch, firstRow: before + stretch.firstRow });
    ring ??= new LotRing(draw, dataset.rows, context);
    yield { ...audited, lots: ring.lotsOf(block) };
  }
}

/** How many rows have gone from the splits whose items are looked for. */
function itemsGone({ searches, splits: { names } }: ScanPlan, removals: Removals): number {
  const isHeld = (other: number): boolean => names.some((_, split) => searches(split, other));
  return sum(removals.rows.filter((_, split) => isHeld(split)).map(({ size }) => size));
}

/**
 * What is a template depends on all items of a benchmark, so after some have gone, the others may match anew.
 * This searches until no more go.
 */
async function searchAgain(
  plan: ScanPlan,
  removals: Removals,
  observer: Observer,
  context: Context,
): Promise<void> {
  const searchOnly = {
    ...plan,
    checks: plan.checks.filter(({ kind }) => definitionOf(kind).needs.passes === 1),
  };
  let before: number;
  do {
    before = itemsGone(plan, removals);
    using scan = new Scan(searchOnly, context);
    await scan.run(observer);
    for (const check of scan.checks) await check.overlaps();
  } while (itemsGone(plan, removals) > before);
}

export async function decide(
  opened: OpenAudit,
  precedence: Precedence,
  { takeFile, list, suspects }: Extras,
  context: Context,
): Promise<Decision> {
  const { plan } = opened;
  const { corpus, files } = plan;
  const removals = new Removals(plan.splits, precedence, list);
  async function* noted(blocks: AsyncIterable<AuditedBlock>): AsyncGenerator<AuditedBlock> {
    for await (const audited of blocks) {
      list?.see(audited);
      yield audited;
    }
  }
  const observer: Observer = {
    listingFor: (check) => removals.listingFor(check),
    async takeFile(file, blocks): Promise<void> {
      const rest = noted(blocks);
      if (file.split === corpus) await takeFile?.(file, asTheyPass(rest, removals));
      for await (const _ of rest);
    },
  };

  const { with: names } = opened.options;
  const shared = names && new (await import("./shared_keys.ts")).SharedKeys(names, plan, removals);
  const others = files.filter(({ split }) => split !== corpus);
  if (corpus !== undefined && precedence.givers.length > 1) {
    await searchAgain({ ...plan, files: others }, removals, observer, context);
  }
  const audit = await runAudit(opened, { observer, suspects: Boolean(suspects) }, context);
  const matchesAnew = corpus === undefined && plan.checks.some((check) => check.matchesAnew);
  // Items that go for their key can bring new matches to light, and the rows of those have keys in turn.
  let searchedWithout: number;
  do {
    if (matchesAnew && itemsGone(plan, removals)) await searchAgain(plan, removals, observer, context);
    searchedWithout = itemsGone(plan, removals);
    await shared?.remove();
  } while (matchesAnew && itemsGone(plan, removals) > searchedWithout);
  shared?.warn(context);
  if (suspects && !shared && corpus === undefined && removals.rows.some(({ size }) => size)) {
    const { copiesLeftWarnings } = await import("./copies_left.ts");
    for (const warning of await copiesLeftWarnings(plan, removals)) {
      audit.warnings.push(warning);
      context.notify("warning", warning.message, warning.hint);
    }
  }
  for (const [file, blocks] of passOver(others, "splitting")) {
    await takeFile?.(file, asDecided(blocks, removals, context));
  }
  return { audit, removals };
}
