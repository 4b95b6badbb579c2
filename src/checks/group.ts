// --group: keys that are on both sides.
import type { AuditWarning } from "../finding/warnings.ts";
import { linkHint } from "../strategies/findings/combined_key.ts";
import { plural, quoted, sameNames } from "../text.ts";
import { type CheckDefinition, type CheckSetup, matchesThrough, type WantedCheck } from "./definition.ts";
import { AuditedColumns, distinct } from "./matching/audited_columns.ts";
import { firstPairs, type KeyCheck, keyCheck, nearKeyWarnings, sidesOf } from "./matching/key_check.ts";
import type { AuditedBlock, LeakCheck, Review } from "./matching/leak_check.ts";
import { unseenKeyNotes, type UnseenKeys, unseenKeys } from "./matching/unseen_keys.ts";
import type { TimeCheckOptions } from "./time.ts";

export interface GroupCheckOptions {
  /** Look for values of these columns that occur in more than one split. Empty keys match nothing. */
  group?: string | string[];
  /** Take the columns of that key in either order, so that (a, b) is (b, a). */
  unordered?: boolean;
  /** Treat keys and labels as equal if they differ only in case, or in leading or trailing zeros. */
  looseKeys?: boolean;
}

export interface GroupFacts {
  /** Set if two rows match only when all the key's columns are equal. */
  combined?: true;
  unordered?: true;
  /** Where times are checked too, also under `per`: the held-out rows whose key training never saw. */
  unseen?: UnseenKeys[];
}

/** `parts` has a check of each column of a combined key alone. What they find is a warning, and no leak. */
async function partWarnings(
  parts: KeyCheck[],
  isUnordered: boolean,
  review: Review,
): Promise<AuditWarning[]> {
  const names = parts.map(({ columns }) => columns[0]);
  const warnings: AuditWarning[] = [];
  for (const [i, part] of parts.entries()) {
    for (const overlap of firstPairs(await part.overlaps())) {
      const [subject, other] = sidesOf(overlap, review);
      warnings.push({
        message: `the key is the combination of ${names.map(quoted).join(", ")}, but ${subject} ` +
          `a value of ${quoted(names[i])} alone with ${other}`,
        hint: linkHint(names, "--group", isUnordered),
      });
    }
  }
  return warnings;
}

/** Distinct keys leave the verdict alone, as a check of ids is meant to find them so. */
async function notesOf(key: KeyCheck, isUnique: boolean): Promise<AuditWarning[]> {
  const noGroups = {
    message: `no two rows have the same ${key.columns.map(quoted).join(", ")}, so --group finds no groups`,
    hint: "if a group is named by part of a value, take that part: --extract 'key=COL:REGEX' --group key",
  };
  const empty = {
    message: `${plural(key.emptyKeys, "row has", "rows have")} an empty group key, which matches nothing`,
  };
  return [...!isUnique && await key.areDistinct() ? [noGroups] : [], ...key.emptyKeys ? [empty] : []];
}

function groupCheck(
  columns: AuditedColumns,
  { options: { looseKeys = false }, first, finder, isSuspect, splits }: CheckSetup<GroupCheckOptions>,
  { isUnique = false, isOverTime }: WantedCheck,
): LeakCheck<GroupFacts> {
  const whole = keyCheck(columns, looseKeys, finder);
  const each = columns.each(first);
  const parts = each.length > 1 && !isSuspect ? each.map((part) => keyCheck(part, looseKeys, finder)) : [];
  let alone: AuditWarning[] = [];
  let near: (() => AuditWarning[])[] = [];
  let notes: AuditWarning[] = [];
  let unseen: UnseenKeys[] | undefined;
  return {
    ...whole,
    keys: [columns],
    see(audited: AuditedBlock): void {
      for (const check of [whole, ...parts]) check.see(audited);
    },
    async review(review: Review): Promise<void> {
      alone = await partWarnings(parts, columns.unordered, review);
      near = await nearKeyWarnings(whole, review);
      const overlaps = await whole.overlaps();
      const rowsSeen = (split: number, training: number): number =>
        overlaps.find(({ splits }) => splits.includes(split) && splits.includes(training))
          ?.rows[Number(split > training)] ?? 0;
      if (isOverTime) {
        unseen = unseenKeys(
          splits,
          review.rows,
          (split, other) => review.rows[split] - rowsSeen(split, other),
        );
      }
      notes = [...await notesOf(whole, isUnique), ...unseenKeyNotes(unseen, columns.names)];
    },
    facts: () => ({
      ...parts.length > 0 && { combined: true },
      ...columns.unordered && { unordered: true },
      ...unseen && { unseen },
    }),
    warnings: () => [...alone, ...near.flatMap((warning) => warning())],
    notes: () => notes,
  };
}

export const GROUP: CheckDefinition<GroupCheckOptions, GroupFacts> = {
  kind: "group",
  flags: {
    group: {
      kind: "columns",
      isCombined: true,
      help: "find values of these columns that occur in more than one split",
    },
    unordered: {
      kind: "switch",
      needs: ["group"],
      help: "take the columns of that key in either order: (a, b) is (b, a)",
    },
    looseKeys: {
      kind: "switch",
      needs: ["group", "link", "label", "multilabel"],
      isInherited: true,
      help: "also treat keys as equal if they differ only in case or leading zeros",
    },
  },
  wanted(options, splitBy): WantedCheck[] {
    const { group, unordered } = options;
    const isOverTime = splitBy.time !== undefined || (options as TimeCheckOptions).time !== undefined;
    const asked: WantedCheck[] = group ? [{ kind: "group", columns: group, unordered, isOverTime }] : [];
    const recorded = splitBy.group ?? splitBy.hash;
    if (!recorded) return asked;
    const isSame = !group || sameNames(group.join().split(","), recorded);
    const own: WantedCheck = {
      kind: "group",
      columns: recorded,
      unordered: splitBy.unordered,
      isUnique: splitBy.unique,
    };
    if (!isSame) return [...asked, own];
    return [{ ...own, columns: group ?? recorded, unordered: splitBy.unordered || unordered }];
  },
  needs: { passes: 2 },
  start(wanted, setup): LeakCheck<GroupFacts>[] {
    const keys = wanted.map(({ columns, unordered }) =>
      new AuditedColumns("--group", columns, undefined, unordered)
    );
    return distinct(keys, setup.first).map((columns) =>
      groupCheck(columns, setup, wanted[keys.indexOf(columns)])
    );
  },
  wording: {
    title: ({ columns, combined, unordered }) =>
      `shared keys (${combined ? "the combination of " : ""}${columns.join(", ")}${
        unordered ? ", in either order" : ""
      })`,
    describe: matchesThrough("key"),
  },
};
