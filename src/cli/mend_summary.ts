// A mend as people read it.
import { join, splitPath } from "../disk/paths.ts";
import type { MendedSplit, MendManifest } from "../manifest/mended.ts";
import type { MendResult } from "../mend/mend_result.ts";
import { REMOVED_FOLDER } from "../output/kept_names.ts";
import {
  classShiftTables,
  mendedSizes,
  mendVerdict,
  SUSPECTS_STAY,
  titleOfMatched,
} from "../report/mend_wording.ts";
import { shownSuspects } from "../report/suspect_wording.ts";
import { checkTitle, describeBenchmark } from "../report/wording.ts";
import { formatCount, plural, printable, shorten } from "../text.ts";
import { suspectFindings } from "./findings.ts";
import { table } from "./tables.ts";
import type { Channel } from "./terminal.ts";

const MOST_LINES = 30;
const MOST_CLASSES = 10;

function titled(
  heading: string[],
  rows: string[][],
  align: string,
  out: Channel,
  most: number = MOST_LINES,
): string[] {
  if (!rows.length) return [];
  const shown = rows.slice(0, most).map((row) => row.map(printable));
  const more = rows.length > most ? [`  and ${formatCount(rows.length - most)} more`] : [];
  return ["", ...table([heading.map((text) => text && out.paint("dim", text)), ...shown], align), ...more];
}

/** Without `manifestPath`, no file is named. */
export function mendedTable(
  manifest: MendManifest,
  manifestPath: string | undefined,
  out: Channel,
): string[] {
  const filesOf = ({ shards }: MendedSplit): string => {
    const [first, ...more] = shards.flatMap(({ files }) => files);
    if (!first || manifestPath === undefined) return "";
    return join(splitPath(manifestPath).dir, first.path) +
      (more.length ? ` and ${formatCount(more.length)} more` : "");
  };
  const rows = mendedSizes(manifest).map(({ split, cells }) => [split.name, ...cells, filesOf(split)]);
  return titled(["split", "before", "removed", "", "after", manifestPath ? "files" : ""], rows, "lrrrr", out);
}

export function mendSummary(result: MendResult, isDryRun: boolean, out: Channel): string[] {
  const { manifest, manifestPath, removed, audit } = result;
  const reasons = removed.map((matched) => [
    `${plural(matched.rows, "row")} of ${matched.split}`,
    matched.other,
    titleOfMatched(result, matched),
  ]);
  const shifts = classShiftTables(result).flatMap(({ split, rows: all }) => {
    const rows = all.map(([name, ...cells]) => [shorten(name, 32), ...cells]);
    return titled(
      [`class in ${printable(split)}`, "before", "after", "removed"],
      rows.slice(0, MOST_CLASSES),
      "lrrr",
      out,
    );
  });
  const benchmarks = (audit.benchmarks ?? []).map((benchmark) => [describeBenchmark(benchmark)]);
  const places = [
    ...removed.length ? [["removed", join(splitPath(manifestPath).dir, `${REMOVED_FOLDER}/`)]] : [],
    ["manifest", manifestPath],
  ];
  const footer = [["checked", audit.checks.map(checkTitle).join("; ")], ...isDryRun ? [] : places]
    .map(([label, text]) => [out.paint("dim", label), printable(text)]);
  return [
    out.paint("bold", printable(`${isDryRun ? "Dry run: " : ""}${mendVerdict(result, isDryRun)}`)),
    ...mendedTable(manifest, isDryRun ? undefined : manifestPath, out),
    ...titled(["removed", "matching", "by"], reasons, "rll", out),
    ...titled(["looked for"], benchmarks, "l", out),
    ...shifts,
    ...shownSuspects(audit).length ? ["", `  ${SUSPECTS_STAY}`, ...suspectFindings(audit, out)] : [],
    "",
    ...table(footer),
  ];
}
