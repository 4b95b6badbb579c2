import { audit, type AuditOptions } from "../../audit/audit.ts";
import type { Audit } from "../../audit/audit_result.ts";
import { auditPage } from "../../report/html.ts";
import { shownSuspects } from "../../report/suspect_wording.ts";
import { auditVerdict, describeLeak, moodOf } from "../../report/wording.ts";
import { plural, printable, sum } from "../../text.ts";
import { splitsNamedBy } from "../audit_operands.ts";
import { addCheckFlags } from "../check_flags.ts";
import type { Console } from "../console.ts";
import { findings, suspectFindings } from "../findings.ts";
import { addExamples, addResourceFlags, collect, resourcesOf } from "../flags.ts";
import { expandNamedPaths } from "../operands.ts";
import { Command, type CommandUnknownOpts } from "../parser.ts";
import { addReadingFlags, readOptionsOf } from "../reading_flags.ts";
import type { ReportFlags } from "../reports.ts";
import { classTable, sizeTable, timeTable } from "../tables.ts";
import { type Channel, stderr, stdout } from "../terminal.ts";

const COLOURS = { good: "green", warn: "yellow", bad: "red" } as const;

function report(result: Audit, out: Channel): string[] {
  const { splits } = result;
  const total = sum(splits.map(({ rows }) => rows));
  return [
    out.paint(
      COLOURS[moodOf(result)],
      printable(auditVerdict(result)),
    ),
    "",
    ...findings(result, out),
    ...suspectFindings(result, out),
    "",
    ...sizeTable(
      splits,
      total,
      out,
      ({ files }) => files.length > 1 ? plural(files.length, "file") : files[0],
    ),
    ...classTable(result, out),
    ...timeTable(splits, out),
  ];
}

export function auditCommand(console: Console): CommandUnknownOpts {
  const command: CommandUnknownOpts = new Command("audit")
    .description(
      "Report what each pair of splits has in common: identical rows, and whatever else is asked for. With a " +
        "manifest, the columns that it was split by are checked too. Exits with 1 on a leak. " +
        "Groups, links, times and copies that were not named are listed as suspects.",
    )
    .usage("<manifest | folder | [name=]path...> [options]");
  addCheckFlags(command, console);
  command
    .option("--from <names>", "the splits that --contains searches, if none is named like train", collect)
    .option("--max-leak <limit>", "tolerate this many rows (25) or this share (0.1%) of the smaller split")
    .option("--strict", "exit with 1 on a suspect too")
    .option("--no-suspects", "do not look for leaks that were not named")
    .option("--list <file>", "write each leaking row and its match as a line of JSON; - is stdout")
    .option("--html <file>", "also write the result as a self-contained page");
  addReadingFlags(command);
  addResourceFlags(command);
  addExamples(command, [
    "ttv audit users/ --html report.html",
    "ttv audit train=users/train test=users/test --ignore id --group user --label label",
  ]);
  return command.action(async () => {
    const words = await expandNamedPaths(command.args);
    const flags = command.opts() as AuditOptions & ReportFlags;
    const named = splitsNamedBy(words, flags);
    const operands = named.inputs ?? named.splits?.flatMap(({ inputs }) => inputs);
    const { ReportFiles } = await import("../reports.ts");
    using reports = new ReportFiles(flags, auditPage, console, operands);
    const options = { ...flags, ...readOptionsOf(command), ...resourcesOf(command), ...named };
    const result = await console.watch((watching) => audit({ ...watching, ...options, ...reports.options }));
    reports.write(result);
    reports.publish();
    console.present(result, flags.list === "-" ? stderr : stdout, (out) => report(result, out));
    await console.offerPage(() => auditPage(result));
    if (!result.ok) {
      const leak = result.leaks.find(({ tolerated }) => !tolerated);
      const cause = leak ? describeLeak(leak) : shownSuspects(result).map(({ title }) => title).join("; ");
      console.fail(`${auditVerdict(result)}: ${cause}`);
    }
  });
}
