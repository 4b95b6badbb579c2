import { findManifest } from "../../manifest/find.ts";
import { isMended } from "../../manifest/mended.ts";
import { verificationPage } from "../../report/html.ts";
import type { Check, Verification } from "../../verify/check.ts";
import { verify } from "../../verify/verify.ts";
import type { AnyManifest } from "../../verify/check.ts";
import { verifyVerdict } from "../../report/wording.ts";
import { plural, printable } from "../../text.ts";
import type { Console } from "../console.ts";
import { addExamples, addResourceFlags, collect, resourcesOf } from "../flags.ts";
import { mendedTable } from "../mend_summary.ts";
import { expandPath, expandPaths } from "../operands.ts";
import { Command, type CommandUnknownOpts } from "../parser.ts";
import { splitTables } from "../summary.ts";
import { type Channel, stdout, type Style } from "../terminal.ts";

const MARKS: Record<Check["status"], [Style, string]> = {
  passed: ["green", "passed "],
  failed: ["red", "FAILED "],
  skipped: ["yellow", "skipped"],
};
const MOST_PROBLEMS = 10;

function report(verification: Verification<AnyManifest>, manifestPath: string, out: Channel): string[] {
  const checks = verification.checks.flatMap(({ status, summary, problems }) => [
    `  ${out.paint(...MARKS[status])}  ${printable(summary)}`,
    ...problems.slice(0, MOST_PROBLEMS).map((problem) => `           - ${printable(problem)}`),
    ...problems.length > MOST_PROBLEMS
      ? [`           and ${plural(problems.length - MOST_PROBLEMS, "more problem")}`]
      : [],
  ]);
  const { manifest } = verification;
  const tables = !verification.ok
    ? []
    : isMended(manifest)
    ? mendedTable(manifest, manifestPath, out)
    : ["", ...splitTables({ manifest, manifestPath }, out)];
  return [
    out.paint(verification.ok ? "green" : "red", verifyVerdict(verification)),
    "",
    ...checks,
    ...tables,
  ];
}

export function verifyCommand(console: Console): CommandUnknownOpts {
  const command = new Command("verify")
    .description(
      "Check that a manifest's files are there and unchanged, that no other chunk sits among them, that they hold " +
        "exactly the input's rows, and that the strategy's guarantee holds. Exits with 1 if not.",
    )
    .argument("<manifest>", "the .ttv.json file that split, mend or merge wrote, or its folder")
    .optionsGroup("Checking:")
    .option(
      "--input <path...>",
      "where the inputs are now, in their order (default: where the manifest says)",
      collect,
    )
    .option("--html <file>", "also write the result as a self-contained page");
  addResourceFlags(command);
  addExamples(command, [
    "ttv verify users/",
    "ttv verify chunks/data.ttv.json --input data.csv",
  ]);
  return command.action(async (given, { input: patterns, html }) => {
    const manifest = findManifest(await expandPath(given));
    const input = patterns && await expandPaths(patterns);
    const { ReportFiles } = await import("../reports.ts");
    using reports = new ReportFiles({ html }, verificationPage, console);
    console.followsManifest = true;
    const verification = await console.watch((watching) =>
      verify<AnyManifest>({
        ...watching,
        ...resourcesOf(command),
        ...reports.options,
        manifest,
        inputs: input,
      })
    );
    reports.write(verification);
    reports.publish();
    console.present(verification, stdout, (out) => report(verification, manifest, out));
    await console.offerPage(() => verificationPage(verification));
    if (!verification.ok) console.fail(verification.checks.flatMap(({ problems }) => problems)[0]);
  });
}
