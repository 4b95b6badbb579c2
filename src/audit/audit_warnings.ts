// What an audit finds that may be a leak, but that only the user can judge.
import { linkHint } from "../strategies/findings/combined_key.ts";
import { plural, quoted } from "../text.ts";
import type { AuditedFile } from "../finding/audited_files.ts";
import type { AuditWarning } from "../finding/warnings.ts";
import { HEADER_HINT } from "../finding/row_comparison.ts";
import type { ExampleFinder } from "../checks/matching/examples.ts";
import { bySplits, type Overlap } from "../checks/matching/leak_check.ts";
import type { KeyChecks, Scan } from "./scan.ts";

export type { AuditWarning };

const PAIRS_WARNED_OF = 10;

/** A splitter that takes the first row for a header copies it into every split. */
export function headerWarnings(files: AuditedFile[]): AuditWarning[] {
  const doubted = files.find(({ dataset }) => dataset.schema.headerIsDoubtful);
  if (!doubted) return [];
  return [{
    message: `the first line of ${doubted.name} may be a row, and then every split has it`,
    hint: HEADER_HINT,
  }];
}

/** "3 rows of test share", for the smaller of two splits, and the name of the other. */
function sidesOf({ splits, rows }: Overlap, scan: Scan, names: string[]): [subject: string, other: string] {
  const side = scan.rows[splits[0]] < scan.rows[splits[1]] ? 0 : 1;
  const subject = `${plural(rows[side], "row")} of ${names[splits[side]]} ${
    rows[side] === 1 ? "shares" : "share"
  }`;
  return [subject, names[splits[1 - side]]];
}

function firstPairs(overlaps: Overlap[]): Overlap[] {
  return overlaps.sort(bySplits).slice(0, PAIRS_WARNED_OF);
}

/** Asks `examples` for what the warnings quote. Call the result once it has found them. */
export async function keyWarnings(
  { whole, parts: keyParts }: KeyChecks,
  scan: Scan,
  names: string[],
  examples: ExampleFinder,
): Promise<() => AuditWarning[]> {
  const parts = keyParts.map(({ columns }) => columns[0]);
  const alone: AuditWarning[] = [];
  for (const [i, part] of keyParts.entries()) {
    for (const overlap of firstPairs(await part.overlaps())) {
      const [subject, other] = sidesOf(overlap, scan, names);
      alone.push({
        message: `the key is the combination of ${parts.map(quoted).join(", ")}, but ${subject} ` +
          `a value of ${quoted(parts[i])} alone with ${other}`,
        hint: linkHint(parts),
      });
    }
  }
  const near = firstPairs(await whole.nearMatches()).map((overlap) => ({
    overlap,
    places: examples.placesOf(overlap, whole)[0],
  }));
  return () => [
    ...alone,
    ...near.map(({ overlap, places }) => {
      const [subject, other] = sidesOf(overlap, scan, names);
      const pair = places.map(({ value, file, line }) => `${quoted(value)} (${file}, line ${line})`).join(
        " and ",
      );
      return {
        message: `${subject} a key with ${other} but for case, zeros or outer spaces, such as ${pair}`,
        hint: "if those are one key, pass --loose-keys",
      };
    }),
  ];
}
