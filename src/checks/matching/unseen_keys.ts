// After a split by time, the held-out rows whose key training never saw. They are no leak, but a model does worse on them.
import type { AuditWarning } from "../../finding/warnings.ts";
import { roleOf } from "../../strategies/setup/split_roles.ts";
import { formatShare, plural, quoted } from "../../text.ts";
import type { AuditedSplits } from "./leak_check.ts";

export interface UnseenKeys {
  split: string;
  /** The split that is trained on. */
  training: string;
  rows: number;
  /** Of the rows of `split`. */
  share: number;
}

/** `count` gives the rows of a split whose key another lacks. Where no name says so, the first split is trained on. */
export function unseenKeys(
  { names, setOf }: AuditedSplits,
  sizes: number[],
  count: (split: number, training: number) => number,
): UnseenKeys[] {
  return names.flatMap((name, split) => {
    const set = [...names.keys()].filter((other) => setOf(other) === setOf(split));
    const training = set.find((other) => roleOf(names[other]) === "training") ?? set[0];
    if (split === training || !sizes[split]) return [];
    const rows = count(split, training);
    return [{ split: name, training: names[training], rows, share: rows / sizes[split] }];
  });
}

export function unseenKeyNotes(unseen: UnseenKeys[] = [], columns: string[]): AuditWarning[] {
  return unseen.slice(0, 10).map(({ split, training, rows, share }) => ({
    message: `${plural(rows, "row")} of ${split} (${formatShare(share)}) ${rows === 1 ? "has" : "have"} a ${
      columns.map(quoted).join(", ")
    } that ${training} never saw`,
  }));
}
