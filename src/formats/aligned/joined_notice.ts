// Spots inputs that belong side by side, such as the two languages of a corpus, in a run without --aligned. Joined
// end to end, a sentence could land in one split and its translation in another.
import type { Notice } from "../../context.ts";
import { listSome, plural } from "../../text.ts";
import { differingParts, namesRows, namesSides } from "./names.ts";

export const ALIGNED_HINT = "to read them side by side, as the columns of one table, pass --aligned";

export function seemAligned(names: readonly string[]): boolean {
  const parts = differingParts(names);
  return namesSides(parts) && !namesRows(parts);
}

/** `inputs` have no header. */
export function joinedNotice(
  inputs: { name: string; rows: number }[],
  areReads: boolean,
): Notice | undefined {
  // Each file of one side has the rows of its partner, whatever other pairs were given.
  for (const [rows, alike] of Map.groupBy(inputs, (input) => input.rows)) {
    const names = alike.map(({ name }) => name);
    const arePairedReads = areReads && differingParts(names).sort().join() === "1,2";
    if (rows < 2 || names.length < 2 || !(arePairedReads || seemAligned(names))) continue;
    return {
      level: "warning",
      message: `${listSome(names, 4)} have ${plural(rows, "row")} each and seem to be aligned row by row, ` +
        "but are joined end to end, so partners can land in different splits",
      hint: ALIGNED_HINT,
    };
  }
  return undefined;
}
