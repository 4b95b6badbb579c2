// What suspects and columns are called, the same in the terminal and on the page.
import type { Audit, CountedSuspect, Leak, SuspectCount } from "../audit/audit_result.ts";
import type { Inspection } from "../run/inspect.ts";
import { commandLine, shellFlag } from "../shell.ts";
import type { ColumnProfile } from "../suspects/inspector.ts";
import type { Label } from "../suspects/search.ts";
import type { Suspect } from "../suspects/suspect.ts";
import { formatCount, plural, quoted } from "../text.ts";

const LOOKED_FOR = "groups, links, times, and copies of rows and texts";

const TITLES: Record<Suspect["kind"], string> = {
  group: "group",
  link: "link",
  time: "time",
  text: "same texts",
  similar: "similar texts",
  rows: "equal rows",
  classes: "rare classes",
  giveaway: "give-away",
};

function butNotIn(columns: number): string {
  return columns ? `, but ${plural(columns, "column was", "columns were")} not searched` : "";
}

export function inspectionVerdict({ suspects: { length }, columnsNotSearched }: Inspection): string {
  const verdict = length ? `${plural(length, "suspect")} found` : `No suspect among ${LOOKED_FOR}`;
  return verdict + butNotIn(columnsNotSearched);
}

export function suspectTitle({ kind, columns, flags }: Pick<Suspect, "kind" | "columns" | "flags">): string {
  const areSequences = kind === "similar" &&
    flags.some((flag) => /=sequence$/.test(flag) && !flag.startsWith("--similar"));
  if (areSequences) return `similar sequences (${columns.join(", ")})`;
  if (!columns.length) return kind === "time" ? "time (the order of the file)" : TITLES[kind];
  return `${TITLES[kind]} (${columns.join(", ")})`;
}

const EFFECTS: Record<NonNullable<Suspect["effect"]>, string> = {
  large: "In the sample, this has a large effect on a model's score.",
  small: "In the sample, this has a small effect on a model's score.",
  none: "In the sample, this has no measurable effect on a model's score.",
};

function leaveOut(columns: string[]): string {
  return `If not, leave ${columns.length > 1 ? "them" : "it"} out of the model. No split cures this.`;
}

/** Its evidence, and what it does to a score. */
export function describeSuspect({ evidence, effect }: Pick<Suspect, "evidence" | "effect">): string {
  return effect ? `${evidence} ${EFFECTS[effect]}` : evidence;
}

/** Each command, under a heading. */
export function headedSuggestions({ suggestions }: Inspection): [heading: string, command: string][] {
  return suggestions.map(({ purpose, command }, i) => [
    i ? `Or ${purpose}:` : `A split to start from${purpose && suggestions.length > 1 ? `, ${purpose}` : ""}:`,
    `ttv ${commandLine(command)}`,
  ]);
}

/** What to pass, by the answer to its question. */
export function remediesOf(
  { kind, columns, flags, otherwise, obstacle, flaw }: Suspect,
): [condition: string, flags: string][] {
  if (kind === "giveaway") return [[leaveOut(columns), ""]];
  const remedies: [string, string][] = [[
    obstacle ? `If so, mend the data (${obstacle}), then:` : flaw ? `If so, though ${flaw}:` : "If so:",
    commandLine(flags),
  ]];
  if (otherwise) remedies.push(["To predict for known ones:", commandLine(otherwise)]);
  return remedies;
}

/** Its name, kind, distinct values and empty cells. */
export function profileCells({ name, kind, holds, distinct, empty, isExact }: ColumnProfile): string[] {
  if (!kind) return [name, holds ? `${holds}, not in every row` : "not in every row", "", ""];
  const show = (count: number): string => `${isExact || !count ? "" : "~"}${formatCount(count)}`;
  return [name, holds ?? (kind === "missing" ? "empty" : kind), show(distinct!), show(empty!)];
}

/** For each column that holds no text: what its flags do, and those flags. */
export function kindProposals(profiles: ColumnProfile[]): [purpose: string, flags: string][] {
  return profiles.filter(({ flags }) => flags).map(({ name, holds, flags }) => [
    `To keep ${holds === "file" ? "identical" : "similar"} ${holds}s in ${quoted(name)} together:`,
    commandLine(flags!),
  ]);
}

export function describeLabel({ columns, isGuessed, isByPlace }: Label): string {
  const names = columns.map(quoted).join(", ");
  if (isByPlace) {
    return `Is ${names} the label? That is only a guess from its place. If not, name the label with --label.`;
  }
  return isGuessed ? `The label is taken to be ${names}; --label names another.` : `The label is ${names}.`;
}

/** For an inspection, which asks for the label where it found none. */
export function labelLine({ label, profiles }: Inspection): string | undefined {
  if (label) return describeLabel(label);
  return profiles.length > 1
    ? "Which column is the label? Name it with --label, to have the suspects weighed and give-aways looked for."
    : undefined;
}

/** One suspect of an audit, with what each pair of splits shares under it. */
export interface ShownSuspect extends Pick<Suspect, "chart" | "sampleRows"> {
  title: string;
  evidence: string;
  question: string;
  /** What follows if the answer is yes. */
  consequence: string;
  /** It is empty for a give-away, whose question is the other way round. */
  flags: string;
  /** What to pass if the answer is no. It is empty if the suspect has no columns. */
  accept: string;
  pairs: Leak[];
}

/** Under the kind of the check that counted it. */
function asLeak(suspect: CountedSuspect): Leak {
  const isGroup = suspect.flags.some((word) => word.split("=")[0] === "--group");
  return { ...suspect, kind: isGroup ? "group" : suspect.kind as Leak["kind"] };
}

function acceptFlag(columns: string[]): string {
  return columns.length ? shellFlag("--accept", columns.join()) : "";
}

export function shownSuspects({ suspects, search }: Audit): ShownSuspect[] {
  const byFlags = Map.groupBy(
    suspects.filter(({ kind }) => kind !== "giveaway"),
    ({ flags }) => commandLine(flags),
  );
  const counted = Array.from(byFlags, ([flags, pairs]) => {
    const { question, accept, chart } = pairs[0];
    const consequence = "If so, it is a leak. Name it with";
    return {
      title: suspectTitle(pairs[0]),
      evidence: describeSuspect(pairs[0]),
      chart,
      question,
      consequence,
      flags,
      accept: acceptFlag(accept),
      pairs: pairs.map(asLeak),
    };
  });
  const uncounted = (search?.uncounted ?? []).map((suspect) => ({
    title: suspectTitle(suspect),
    evidence: `${suspect.evidence} It could not be counted: ${suspect.cause}.`,
    question: suspect.question,
    consequence: "If so, the split needs",
    flags: commandLine(suspect.flags),
    accept: acceptFlag(suspect.columns),
    pairs: [],
  }));
  const giveaways = suspects.filter(({ kind }) => kind === "giveaway").map((suspect) => ({
    ...suspect,
    title: suspectTitle(suspect),
    consequence: leaveOut(suspect.columns),
    flags: "",
    accept: acceptFlag(suspect.accept),
    pairs: [],
  }));
  return [...counted, ...uncounted, ...giveaways];
}

const OUTCOMES: Record<SuspectCount["outcome"], string> = {
  none: "",
  suspect: ", a suspect",
  accepted: ", accepted",
  chance: ", which may be chance",
  known: ", no more than are listed",
};

function describeCount({ flags, rows, outcome }: SuspectCount): string {
  return `${commandLine(flags)} (${rows ? plural(rows, "match", "matches") : "no match"}${
    OUTCOMES[outcome]
  })`;
}

export function describeSearch({ search }: Audit): string {
  if (!search) return "Suspects were not looked for.";
  const { counts, label, columnsNotSearched } = search;
  return [
    `Looked in a sample for ${LOOKED_FOR}${butNotIn(columnsNotSearched)}.`,
    ...counts.length ? [`Counted in all rows as with ${counts.map(describeCount).join("; ")}.`] : [],
    ...label?.isGuessed ? [describeLabel(label)] : [],
  ].join(" ");
}
