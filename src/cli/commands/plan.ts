import { plan, type PlanResult } from "../../run/plan.ts";
import { rowsSetAside } from "../../strategies/strategy.ts";
import { plural, printable } from "../../text.ts";
import type { Console } from "../console.ts";
import { addExamples, addResourceFlags, resourcesOf } from "../flags.ts";
import { expandPaths } from "../operands.ts";
import { Command, type CommandUnknownOpts } from "../parser.ts";
import { classTable, sizeTable, table, timeTable } from "../tables.ts";
import { type Channel, stderr } from "../terminal.ts";

function summary({ path, seed, parts, rows, figures }: PlanResult, out: Channel): string[] {
  const tables = figures
    ? [
      ...sizeTable(figures.splits, rows - rowsSetAside(figures), out, () => ""),
      ...classTable(figures, out),
      ...timeTable(figures.splits, out),
      "",
    ]
    : [];
  return [
    out.paint("bold", `Planned ${plural(rows, "row")} in ${plural(parts, "part")}`),
    "",
    ...tables,
    ...table(
      [["seed", seed], ["plan", path]].map(([label, value]) => [out.paint("dim", label), printable(value)]),
    ),
  ];
}

export function planCommand(console: Console): CommandUnknownOpts {
  const command = new Command("plan")
    .description(
      "Decide a split from what split --part --survey has found, as a run on one machine would. It reads no data.",
    )
    .argument("<survey...>", "the survey of every part")
    .optionsGroup("Writing:")
    .option("-f, --force", "overwrite a file at the plan's path even if it is not a plan");
  addResourceFlags(command);
  addExamples(command, [
    "ttv split data.csv -p 0.9,0.1 --group user --part 0/2 --survey -o cluster/",
    "ttv split data.csv -p 0.9,0.1 --group user --part 1/2 --survey -o cluster/",
    "ttv plan cluster/data.part-*.survey",
    "ttv split data.csv -p 0.9,0.1 --group user --part 0/2 --plan cluster/data.plan -o cluster/",
    "ttv split data.csv -p 0.9,0.1 --group user --part 1/2 --plan cluster/data.plan -o cluster/",
    "ttv merge cluster/data.part-*.ttv.json",
  ]);
  return command.action(async (operands, { force }) => {
    const surveys = await expandPaths(operands);
    const result = await console.watch((watching) =>
      plan({ ...watching, ...resourcesOf(command), surveys, force })
    );
    console.present(result, stderr, (out) => summary(result, out));
  });
}
