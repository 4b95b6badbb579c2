// Jobs on JSON arrays, and on keys that are not a whole column.
import { dirname } from "node:path";
import { split } from "./commands.ts";
import { census, timed } from "./measure.ts";

const asJsonLines = (flags) => ({
  name: "ttv on JSON Lines",
  command: split(flags),
  input: "events.jsonl",
  most: 1.5,
});

export const SHAPE_JOBS = [
  { name: "JSON array", input: "events.json", command: split(), peers: [asJsonLines()] },
  {
    name: "JSON array, --hash user",
    input: "events.json",
    command: split("--hash user"),
    peers: [asJsonLines("--hash user")],
  },
  {
    name: "--extract",
    command: split("--extract 'number=user:^u(.*)' --group number"),
    peers: [{ name: "ttv's --group user", command: split("--group user"), most: 3 }],
  },
];

/** The arrays, which have an element on each line, must hold just the rows of the JSON Lines. */
export async function checkArrays(jsonLines, arrays) {
  const elements = `${arrays[0]}.elements`;
  timed(
    String.raw`sed -s '1s/^\[//; s/[],]$//; /^$/d' ${arrays.join(" ")} > ${elements}`,
    dirname(elements),
    {},
  );
  const [expected, found] = [await census([jsonLines], false), await census([elements], false)];
  if (found.lines !== expected.lines || found.total !== expected.total) {
    throw new Error(`the arrays hold ${JSON.stringify(found)}, not ${JSON.stringify(expected)}`);
  }
}
