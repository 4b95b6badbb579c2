import { assert, lines, test } from "./helper.ts";

test("tables line up with emoji, Thai and Chinese", async (folder) => {
  // The columns that each takes in a terminal.
  const widths = { "👩‍👩‍👧": 2, "✅": 2, "🇯🇵": 2, "น้ำที่": 3, "猫": 2, "e\u0301": 1, "cat": 3 };
  folder.write("in.csv", lines("id,label", Object.keys(widths).map((label, id) => `${id},${label}`)));
  const { stderr } = await folder.split("in.csv -p all=1 --stratify label");
  for (const [label, width] of Object.entries(widths)) {
    assert.ok(
      stderr.includes(`\n  ${label}${" ".repeat("class".length - width)}   14.3%`),
      `${label} in\n${stderr}`,
    );
  }
});
