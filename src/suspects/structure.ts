// Groups, times and the label, which are told apart from each other. The note of `split` needs no more than this.
import { describeGroup, findGroups, type Group } from "./groups.ts";
import { labelByName, labelByPlace } from "./label.ts";
import { type Feature, featuresOf } from "./likeness.ts";
import type { Finding } from "./suspect.ts";
import type { Field, Table } from "./table.ts";
import { describeTime, findOrder, findTime, isPartOfDate, isTime, timesOf } from "./times.ts";

const MOST_GROUPS = 2;
/** A key with fewer times than this has no series. */
const LEAST_SERIES = 8;

export interface Structure {
  labels: Field[];
  /** Whether they were given, or have the name of a label. */
  isLabelNamed: boolean;
  features: Feature[];
  /** The likeliest first. */
  findings: Finding[];
  /** Gives a time along which no column changes. The label may still do so. */
  plainTime?(): Finding;
}

/** Without the names of the label's columns, it guesses one. An `accepted` column takes no other group's place. */
export function findStructure(table: Table, labelNames?: string[], accepted: string[] = []): Structure {
  const { fields } = table;
  const features = featuresOf(table);
  const named = labelNames
    ? fields.filter(({ name }) => labelNames.includes(name))
    : [labelByName(table) ?? []].flat();
  const timeFields = fields.filter((field) => isTime(field, table));
  const contents = fields.filter(({ name }) => name === table.sample.contentColumn);
  const candidates = findGroups(table, features, [...named, ...timeFields, ...contents])
    .filter(({ field }) => !isPartOfDate(field, timeFields));
  const isLabelNamed = Boolean(labelNames || named.length);
  const labels = isLabelNamed ? named : [labelByPlace(table, candidates, timeFields) ?? []].flat();
  // A folder in a path, or a name beside a number, can be the label again.
  const likely = candidates.filter(({ field, likeness }) =>
    !labels.some((label) =>
      label === field || (label.distinct === field.distinct && !likeness.some(({ field }) => field !== label))
    )
  );
  const beyond = likely.filter(({ field }) => !accepted.includes(field.name)).slice(MOST_GROUPS);
  const groups = likely.filter((group) => !beyond.includes(group));

  const times = timesOf(timeFields.filter((field) => !labels.includes(field)), table);
  const telling = findTime(times, timeFields, table, features);
  const time = telling?.time ?? times[0];
  const hasSeries = ({ crossedWith, field }: Group): boolean =>
    Boolean(time?.parts.includes(crossedWith!)) && table.sample.total >= LEAST_SERIES * field.distinct &&
    time.parts[0].distinct <= 4 * table.sample.total / field.distinct;
  const isPanel = groups.some(hasSeries);
  const order = telling || isPanel
    ? { ...describeTime(time, telling?.likeness ?? [], table), leads: isPanel }
    : groups.length
    ? undefined
    : findOrder(table, features);
  const [first, ...others] = groups.map((group) => describeGroup(group, table, isPanel ? undefined : time));
  const leading = order?.isStrong && !first?.isStrong ? [order, first] : [first, order];
  return {
    labels,
    isLabelNamed,
    features,
    findings: [...leading, ...others].filter((finding) => finding !== undefined),
    plainTime: time && !order ? () => ({ ...describeTime(time, [], table), needsEffect: true }) : undefined,
  };
}
