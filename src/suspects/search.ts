// Runs every finder over a sample, and ranks what they find.
import { findCombinedGroup, findCopies } from "./copies.ts";
import { findGiveaways } from "./giveaways.ts";
import { findRareClasses, quantityByPlace } from "./label.ts";
import { findLinks } from "./links.ts";
import { ranked } from "./ranking.ts";
import { examineSequences, holdsSequences } from "./sequences.ts";
import { findStructure } from "./structure.ts";
import type { Finding } from "./suspect.ts";
import type { Table } from "./table.ts";
import { Target } from "./target.ts";
import { examineText, isFreeText } from "./texts.ts";

const MOST_TEXT_COLUMNS = 3;

/** The label column that the search for suspects used. */
export interface Label {
  columns: string[];
  isGuessed: boolean;
  /** Set if nothing but its place among the columns speaks for the guess. */
  isByPlace?: true;
}

export interface Search {
  label?: Label;
  /** The label, if it is one column. */
  target?: Target;
  /** The one that matters most first, and last the columns that give the label away and its rare classes. */
  findings: Finding[];
}

/** `labelNames` and `accepted` are those of sampled columns. */
export function search(table: Table, labelNames?: string[], accepted?: string[]): Search {
  if (!table.fields.length || table.sample.total < 2) return { findings: [] };
  const { labels, isLabelNamed, features, findings: structure, plainTime } = findStructure(
    table,
    labelNames,
    accepted,
  );
  const label = labels.length === 1 ? labels[0] : undefined;
  const links = findLinks(table, labels);
  const others = table.fields.filter((field) => !labels.includes(field));
  const sequences = others.filter((field) => holdsSequences(field, table));
  const texts = others.filter((field) => !sequences.includes(field) && isFreeText(field, table));
  const fieldsOf = (findings: Finding[]): string[] => findings.flatMap(({ columns }) => columns);
  const predicted = labels.length ? label : quantityByPlace(table, fieldsOf([...links, ...structure]));
  const target = predicted && new Target(predicted, table);
  const found = [
    ...links,
    ...structure,
    ...structure.some(({ kind, isStrong }) => kind === "group" && isStrong)
      ? []
      : findCombinedGroup(table, predicted),
    ...plainTime ? [plainTime()] : [],
    ...findCopies(table, label),
    ...texts.slice(0, MOST_TEXT_COLUMNS).flatMap((field) => examineText(field, table)),
    ...sequences.slice(0, MOST_TEXT_COLUMNS).map((field) => examineSequences(field, table)),
  ];
  const giveaways = target ? findGiveaways(target, table, found, { isSure: label !== undefined }) : [];
  const hidden = [predicted?.name, ...fieldsOf(giveaways)];
  const known = features.filter(({ field }) => !hidden.includes(field.name));
  const findings = [
    ...ranked(found, { table, target, features: known, isLabelNamed }),
    ...giveaways,
    ...labelNames && label ? [findRareClasses(label, table) ?? []].flat() : [],
  ];
  const columns = (predicted ? [predicted] : labels).map(({ name }) => name);
  return {
    label: columns.length
      ? { columns, isGuessed: !labelNames, ...!isLabelNamed && { isByPlace: true } }
      : undefined,
    target,
    findings,
  };
}
