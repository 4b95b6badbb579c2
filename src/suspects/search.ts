// Runs every finder over a sample.
import { findCopies } from "./copies.ts";
import { findRareClasses } from "./label.ts";
import { findLinks } from "./links.ts";
import { examineSequences, holdsSequences } from "./sequences.ts";
import { findStructure } from "./structure.ts";
import type { Finding } from "./suspect.ts";
import type { Table } from "./table.ts";
import { examineText, isFreeText } from "./texts.ts";

const MOST_TEXT_COLUMNS = 3;

/** The label that a search went by. */
export interface Label {
  columns: string[];
  isGuessed: boolean;
}

export interface Search {
  label?: Label;
  /** The likeliest first. */
  findings: Finding[];
}

/** `labelNames` and `accepted` are those of sampled columns. */
export function search(table: Table, labelNames?: string[], accepted?: string[]): Search {
  if (!table.fields.length || table.sample.total < 2) return { findings: [] };
  const { labels, findings: structure } = findStructure(table, labelNames, accepted);
  const label = labels.length === 1 ? labels[0] : undefined;
  const links = findLinks(table, labels);
  const isLinked = ({ columns }: Finding): boolean => links[0]?.columns.includes(columns[0]);
  const features = table.fields.filter((field) => !labels.includes(field));
  const sequences = features.filter((field) => holdsSequences(field, table));
  const texts = features.filter((field) => !sequences.includes(field) && isFreeText(field, table));
  const findings = [
    ...links,
    ...structure.filter((finding) => !isLinked(finding)),
    ...findCopies(table, label),
    ...texts.slice(0, MOST_TEXT_COLUMNS).flatMap((field) => examineText(field, table)),
    ...sequences.slice(0, MOST_TEXT_COLUMNS).map((field) => examineSequences(field, table)),
    ...labelNames && label ? [findRareClasses(label, table) ?? []].flat() : [],
  ];
  const columns = labels.map(({ name }) => name);
  return { label: labels.length ? { columns, isGuessed: !labelNames } : undefined, findings };
}
