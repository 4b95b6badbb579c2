// One mend of splits that are open: decide, copy, and describe. Mending and verifying share it.
import type { Audit } from "../audit/audit_result.ts";
import type { OpenAudit } from "../audit/open_audit.ts";
import type { Precedence } from "../audit/precedence.ts";
import { labelTallyOf } from "../checks/labels.ts";
import type { Context } from "../context.ts";
import type { AuditedFile } from "../finding/audited_files.ts";
import { type MendedSplit, mendedSplit } from "../manifest/mended.ts";
import { type ClassShift, ClassShifts } from "./class_shifts.ts";
import { copyShard, NOT_WRITTEN, shardRecord, type ShardTarget, type Written } from "./copy_shard.ts";
import { decide, type Extras, type TakeFile } from "./decide.ts";
import type { Matched } from "./removals.ts";

/** What a mend found and did, beyond what its manifest records. */
export interface MendFindings {
  /** The audit of the splits before the mend. No row is removed because of its `suspects`. */
  audit: Audit;
  /** The removed rows, counted for each check and other split. A row can be counted in several entries. */
  removed: Matched[];
  /** The matches that remain, because neither of the two splits loses rows to the other. */
  remaining: Matched[];
  /** With `label` or `multilabel`: in each split that lost rows, the classes whose shares moved most. */
  classes: ClassShift[];
}

export interface MendTarget extends Omit<Extras, "takeFile"> {
  /** The manifest's folder. */
  dir: string;
  /** Nothing for a file that this run does not write. */
  of(file: AuditedFile): Omit<ShardTarget, "mayLose"> | undefined;
}

export async function writeMended(
  opened: OpenAudit,
  precedence: Precedence,
  target: MendTarget,
  context: Context,
): Promise<{ splits: MendedSplit[]; findings: MendFindings }> {
  const { plan } = opened;
  let shifts: ClassShifts | undefined;
  const written = new Map<AuditedFile, Written>();
  const takeFile: TakeFile = async (file, blocks) => {
    const own = target.of(file);
    if (!own) return;
    const mayLose = precedence.givers.includes(file.split);
    // It is made only now, as the audit may have put the label in bins.
    const labels = shifts ? undefined : labelTallyOf(plan);
    if (labels) shifts = new ClassShifts(labels);
    const counted = mayLose && shifts ? shifts.counted(blocks) : blocks;
    written.set(file, await copyShard(file, counted, { ...own, mayLose }));
  };
  const { audit, removals } = await decide(opened, precedence, { ...target, takeFile }, context);

  const bySplit = Map.groupBy(plan.files, ({ split }) => split);
  const splits = plan.splits.names.map((name, split) =>
    mendedSplit(
      name,
      bySplit.get(split)!.map((file) =>
        shardRecord(file, written.get(file) ?? NOT_WRITTEN, target.dir, opened.readsFiles)
      ),
    )
  );
  splits.forEach(({ name, rows, removed }, split) => {
    const isWritten = bySplit.get(split)!.some((file) => written.has(file));
    if (isWritten && (removed !== removals.rows[split].size || rows + removed !== audit.splits[split].rows)) {
      throw new Error(`the rows written for ${name} are not those that were decided`);
    }
  });
  const classes = splits.flatMap((own, split) => shifts?.of(split, own) ?? []);
  return {
    splits,
    findings: { audit, removed: removals.reasons(), remaining: removals.remaining(), classes },
  };
}
