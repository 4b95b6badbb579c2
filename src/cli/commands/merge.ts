import { isMended } from "../../manifest/mended.ts";
import { readAnyManifest } from "../../manifest/read.ts";
import { merge, mergeMended } from "../../run/merge.ts";
import { plural } from "../../text.ts";
import type { Console } from "../console.ts";
import { addExamples } from "../flags.ts";
import { mendedTable } from "../mend_summary.ts";
import { expandPaths } from "../operands.ts";
import { Command, type CommandUnknownOpts } from "../parser.ts";
import { summary } from "../summary.ts";
import { stderr } from "../terminal.ts";

export function mergeCommand(console: Console): CommandUnknownOpts {
  const command = new Command("merge")
    .description(
      "Check that all parts of a split or mend with --part are there, agree in their options, and cover every input byte " +
        "once, then write one manifest for all their files.",
    )
    .argument("<manifest...>", "the manifest of every part")
    .optionsGroup("Writing:")
    .option("-f, --force", "replace an earlier merge, and remove chunks of other runs")
    .option("--no-sync", "do not wait for the disk; a late write error can then be missed");
  addExamples(command, [
    "ttv split data.csv -p train=0.9,test=0.1 --hash user --part 0/2 -o parts/",
    "ttv split data.csv -p train=0.9,test=0.1 --hash user --part 1/2 -o parts/",
    "ttv merge parts/data.part-*.ttv.json",
  ]);
  return command.action(async (operands, { force, sync }) => {
    const manifests = await expandPaths(operands);
    if (isMended(readAnyManifest(manifests[0]))) {
      const { manifest, manifestPath } = await console.watch((watching) =>
        mergeMended({ ...watching, manifests, force, sync })
      );
      console.present(manifest, stderr, (out) => [
        out.paint("bold", `Merged ${plural(manifest.parts!, "part")}`),
        ...mendedTable(manifest, manifestPath, out),
      ]);
      return;
    }
    const result = await console.watch((watching) => merge({ ...watching, manifests, force, sync }));
    const { parts, rows } = result.manifest;
    console.present(
      result.manifest,
      stderr,
      (out) => summary(`Merged ${plural(parts!, "part")} with ${plural(rows, "row")}`, result, out),
    );
  });
}
