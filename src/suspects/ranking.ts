// Orders the suspects by what they do to a score, drops those that chance explains, and adds their evidence.
import { barsOverTime, exampleRows, groupSizes, tiedRows } from "./evidence.ts";
import type { Feature } from "./likeness.ts";
import type { Finding } from "./suspect.ts";
import type { Table } from "./table.ts";
import type { Target } from "./target.ts";
import type { Together } from "./ties.ts";
import { weigh } from "./weigh.ts";

/** Copies that are fewer than this, and do nothing to a score, are left to an audit. */
const FEW_COPIES = 0.01;
const FEW_TEXTS = 6;

interface Setting {
  table: Table;
  target?: Target;
  /** What a model may go by. */
  features: Feature[];
  /** Whether the label was given, or has the name of one. If not, a suspect is never dropped for lack of an effect. */
  isLabelNamed: boolean;
}

function isOfCopies({ kind }: Finding): boolean {
  return kind === "rows" || kind === "text" || kind === "similar";
}

function hasEffect({ effect }: Finding): boolean {
  return effect === "small" || effect === "large";
}

/** Copies lie within a group and next to each other in time, and would lend those their effect. So they are set aside. */
function weighed(findings: Finding[], { features, target }: Setting): Finding[] {
  const weighOne = (finding: Finding, copies?: Together): Finding => {
    const ties = finding.isUnseen ? undefined : finding.ties?.();
    return { ...finding, ...ties && target && weigh(ties, features, target, copies) };
  };
  const fineness = ({ kind, fields }: Finding): number => kind === "rows" ? 0 : fields![0].distinct;
  const [finest] = findings.filter((finding) => isOfCopies(finding) && !finding.isUnseen && finding.ties)
    .sort((a, b) => fineness(b) - fineness(a));
  const copies = finest?.ties?.() as Together | undefined;
  return findings.map((finding) =>
    weighOne(
      finding,
      isOfCopies(finding) && (finding.kind === "rows" || finding.columns[0] === finest?.columns[0])
        ? undefined
        : copies,
    )
  );
}

/** Nothing, if it is no suspect after all. */
function judged(finding: Finding, { isLabelNamed }: Setting): Finding[] {
  if (hasEffect(finding)) return [finding];
  if (finding.needsEffect) return [];
  if (finding.effect === undefined) return [finding];
  if (!isOfCopies(finding)) return finding.isStrong || !isLabelNamed ? [finding] : [];
  const { reach, rows } = finding.ties!() as Together;
  // Unlike rows, texts are never equal by chance, and the sample cannot tell how much a model would learn of them.
  const areFew = reach! < FEW_COPIES && (finding.kind === "rows" || rows.length < FEW_TEXTS);
  return !areFew ? [finding] : finding.audit ? [{ ...finding, isUnseen: true }] : [];
}

function withEvidence(finding: Finding, { table, target }: Setting): Finding {
  const { kind, fields = [], alike = [], isUnseen } = finding;
  const ties = isUnseen ? undefined : finding.ties?.();
  if (!ties) return finding;
  const others = kind === "rows" ? table.fields : alike.slice(0, 3);
  const shown = [...fields, ...others, ...target ? [target.field] : []].filter(({ name }) =>
    name !== table.sample.contentColumn
  );
  const sizes = kind === "group" && fields.length === 1 ? groupSizes(fields[0], table) : undefined;
  return {
    ...finding,
    sampleRows: exampleRows(tiedRows(ties, table), shown, table),
    chart: "times" in ties ? target && barsOverTime(ties.times, fields, target, table) : sizes,
  };
}

export function ranked(findings: Finding[], setting: Setting): Finding[] {
  const kept = weighed(findings, setting).flatMap((finding) => judged(finding, setting));
  const linked = kept.find(({ kind, isUnseen }) => kind === "link" && !isUnseen)?.columns ?? [];
  // Whoever has a series for each key mostly forecasts it, whatever new keys would do to a score.
  const lossOf = (finding: Finding): number =>
    finding.leads ? Infinity : hasEffect(finding) ? finding.loss! : 0;
  return kept.filter(({ kind, columns }) => kind !== "group" || !linked.includes(columns[0]))
    .sort((a, b) => lossOf(b) - lossOf(a) || 0).map((finding) => withEvidence(finding, setting));
}
