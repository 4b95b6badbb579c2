import type { Place } from "../../audit/examples.ts";
import { type Audit, audit, auditPage } from "../../mod.ts";
import { markDifferences } from "../../report/differences.ts";
import { auditVerdict, checkTitle, describeLeak, formatSimilarity, isOfCheck } from "../../report/wording.ts";
import { plural, printable, shorten, sum } from "../../text.ts";
import { splitsNamedBy } from "../audit_operands.ts";
import type { Console } from "../console.ts";
import { addExamples, addResourceFlags, collect, decimalNumber, resourcesOf } from "../flags.ts";
import { checkPagePath, writePage } from "../page.ts";
import { Command, type CommandUnknownOpts } from "../parser.ts";
import { addReadingFlags, readOptionsOf } from "../reading_flags.ts";
import { classTable, sizeTable, timeTable, widthOf } from "../tables.ts";
import { type Channel, stdout } from "../terminal.ts";

const MOST_LEAKS = 10;
/** Words and the spaces between them. */
const CONTEXT_PIECES = 10;

/** Two similar texts, one above the other, from just before the first word that differs. */
function alignedTexts([a, b]: [Place, Place], out: Channel): string[] {
  return markDifferences(a.value, b.value).map((pieces) => {
    const first = Math.max(0, pieces.findIndex(({ changed }) => changed) - CONTEXT_PIECES);
    let line = first ? "…" : "";
    let room = out.width - 14;
    for (const { text, changed } of pieces.slice(first)) {
      const shown = shorten(printable(text), room);
      line += changed ? out.paint("yellow", shown) : shown;
      room -= widthOf(shown);
      if (room <= 1) return line.endsWith("…") ? line : `${line}…`;
    }
    return line;
  });
}

function example(places: [Place, Place], similarity: number | undefined, out: Channel): string[] {
  const [a, b] = places;
  const where = `${a.where} and ${b.where}`;
  const values = similarity === undefined
    ? [[...new Set([a.value, b.value])].map((value) => printable(shorten(value, 80))).join("  /  ")]
    : alignedTexts(places, out);
  const note = similarity === undefined ? where : `${formatSimilarity(similarity)}: ${where}`;
  return [...values.map((value) => `          ${value}`), out.paint("dim", printable(`            ${note}`))];
}

function findings({ checks, leaks }: Audit, out: Channel): string[] {
  return checks.flatMap((check) => {
    const found = leaks.filter((leak) => isOfCheck(leak, check));
    const mark = !found.length
      ? out.paint("green", "none")
      : out.paint(found.every(({ tolerated }) => tolerated) ? "yellow" : "red", "LEAK");
    const details = found.slice(0, MOST_LEAKS).flatMap((leak) => [
      `        ${printable(describeLeak(leak))}${leak.tolerated ? " (tolerated)" : ""}`,
      ...leak.examples.flatMap((places, i) => example(places, leak.similarities?.[i], out)),
    ]);
    const more = found.length > MOST_LEAKS
      ? [`        and ${plural(found.length - MOST_LEAKS, "more pair")}`]
      : [];
    return [`  ${mark}  ${printable(checkTitle(check))}`, ...details, ...more];
  });
}

function report(result: Audit, out: Channel): string[] {
  const { splits } = result;
  const total = sum(splits.map(({ rows }) => rows));
  return [
    out.paint(
      !result.ok ? "red" : result.warnings.length ? "yellow" : "green",
      printable(auditVerdict(result)),
    ),
    "",
    ...findings(result, out),
    "",
    ...sizeTable(
      splits,
      total,
      out,
      ({ files }) => files.length > 1 ? plural(files.length, "file") : files[0],
    ),
    ...classTable(splits, result.classes, out),
    ...timeTable(splits, out),
  ];
}

export function auditCommand(console: Console): CommandUnknownOpts {
  const command = new Command("audit")
    .summary("measure the leakage and balance of any tool's splits")
    .description(
      "Report what each pair of splits has in common: identical rows, and whatever else is asked for. With a " +
        "manifest, the columns that it was split by are checked too. Exits with 1 on a leak.",
    )
    .usage("<manifest | folder | [name=]path...> [options]")
    .argument(
      "<splits...>",
      "a manifest; a folder with one, or with train, test and the like; or a PATH or NAME=PATH for each split",
    )
    .optionsGroup("Checking:")
    .option("--ignore <cols>", "leave these columns, such as an id, out when comparing rows", collect)
    .option("--group <cols>", "find keys that are on both sides", collect)
    .option("--unordered", "take the columns of that key in either order: (a, b) is (b, a)")
    .option("--link <cols>", "find chains of rows that share a value in any of these columns", collect)
    .option("--loose-keys", "also take keys for equal that differ in case or leading zeros")
    .option("--text <col>", "find texts that are the same but for case, spacing and punctuation", collect)
    .option("--similar <col>", "find texts that are near-duplicates", collect)
    .option(
      "--similarity <x>",
      "the least similarity of near-duplicates, 0.5 to 1 (default: 0.7)",
      decimalNumber,
    )
    .option("--time <col>", "find overlapping periods", collect)
    .option("--time-format <format>", "as for split")
    .option("--label <col>", "show class shares, and classes that a split lacks", collect)
    .option(
      "--multilabel <cols>",
      "likewise for several 0/1 columns, or one that holds a list of labels",
      collect,
    )
    .option("--label-separator <text>", "as for split")
    .option("--rename <old=new>", "one name for a column that the files name differently", collect)
    .option("--extract <name=col:regex>", "as for split", collect)
    .option("--max-leak <limit>", "tolerate this many rows (25) or this share (0.1%) of the smaller split")
    .option("--html <file>", "also write the result as a self-contained page");
  addReadingFlags(command);
  addResourceFlags(command);
  addExamples(command, [
    "ttv audit users/ --html report.html",
    "ttv audit train=users/train test=users/test --ignore id --group user --label label",
  ]);
  return command.action(async (words, flags) => {
    const named = splitsNamedBy(words);
    checkPagePath(flags.html, named.splits?.flatMap(({ inputs }) => inputs as string[]) ?? words);
    const options = { ...flags, ...readOptionsOf(command), ...resourcesOf(command), ...named };
    const result = await console.watch((watching) => audit({ ...watching, ...options }));
    console.present(result, stdout, (out) => report(result, out));
    if (flags.html !== undefined) writePage(flags.html, auditPage(result));
    if (!result.ok) {
      console.fail(
        `${auditVerdict(result)}: ${describeLeak(result.leaks.find(({ tolerated }) => !tolerated)!)}`,
      );
    }
  });
}
