// Groups, times and the label, which are told apart from each other. The note of `split` needs no more than this.
import { describeGroup, findGroups } from "./groups.ts";
import { labelByName, labelByPlace } from "./label.ts";
import { featuresOf } from "./likeness.ts";
import type { Finding } from "./suspect.ts";
import type { Field, Table } from "./table.ts";
import { findOrder, findTime, isTime } from "./times.ts";

const MOST_GROUPS = 2;

export interface Structure {
  labels: Field[];
  /** The likeliest first. */
  findings: Finding[];
}

/** Without the names of the label's columns, it guesses one. An `accepted` column takes no other group's place. */
export function findStructure(table: Table, labelNames?: string[], accepted: string[] = []): Structure {
  const { fields } = table;
  const features = featuresOf(table);
  const named = labelNames
    ? fields.filter(({ name }) => labelNames.includes(name))
    : [labelByName(table) ?? []].flat();
  const times = fields.filter((field) => isTime(field, table));
  const contents = fields.filter(({ name }) => name === table.sample.contentColumn);
  const candidates = findGroups(table, features, [...named, ...times, ...contents]);
  const labels = labelNames || named.length ? named : [labelByPlace(table, candidates, times) ?? []].flat();
  // A folder in a path, or a name beside a number, can be the label again.
  const likely = candidates.filter(({ field, likeness }) =>
    !labels.some((label) =>
      label === field || (label.distinct === field.distinct && !likeness.some(({ field }) => field !== label))
    )
  );
  const beyond = likely.filter(({ field }) => !accepted.includes(field.name)).slice(MOST_GROUPS);
  const groups = likely.filter((group) => !beyond.includes(group));
  const time = findTime(table, features, labels) ?? (groups.length ? undefined : findOrder(table, features));
  const [first, ...others] = groups.map((group) => describeGroup(group, table));
  const leading = time?.isStrong && !first?.isStrong ? [time, first] : [first, time];
  return { labels, findings: [...leading, ...others].filter((finding) => finding !== undefined) };
}
