// Random tables in random dialects.
import { inspect } from "../../src/mod.ts";
import { assert, test } from "../helper.ts";
import { recordsOf, streamOf } from "../in_process.ts";
import { fc, parseCsv } from "../libraries.ts";

const textOf = (units, maxLength) =>
  fc.array(fc.constantFrom(...units), { maxLength }).map((parts) => parts.join(""));

test("the sniffer reads any well-formed table as its writer meant it", async () => {
  const cell = textOf(["word", " ", ",", ";", "|", "é", '"', "\n", "#", "3"], 5);
  const dialect = fc.record({
    delimiter: fc.constantFrom(",", ";", "\t", "|"),
    escape: fc.constantFrom('""', '\\"'),
    always: fc.boolean(),
    end: fc.constantFrom("\n", "\r\n", "\r"),
    top: fc.constantFrom("", "\ufeff", "# made today\n", "Yearly report\n\n"),
    name: fc.constantFrom("data.csv", "data.txt", "stdin"),
  });
  const table = fc.integer({ min: 1, max: 4 }).chain((width) =>
    fc.array(fc.array(cell, { minLength: width, maxLength: width }), { minLength: 2, maxLength: 30 })
  );
  const property = fc.asyncProperty(
    table,
    dialect,
    async (cells, { delimiter, escape, always, end, top, name }) => {
      const rows = [
        ["id", ...cells[0].map((_, i) => `c${i}`)],
        ...cells.map((row, id) => [String(id), ...row]),
      ];
      const write = (text) =>
        always || text.includes(delimiter) || /["\n]/.test(text) ? `"${text.replaceAll('"', escape)}"` : text;
      const records = rows.map((row) => row.map(write).join(delimiter) + end);
      const content = top.replaceAll("\n", end) + records.join("");
      assert.deepEqual(
        parseCsv(records.join(""), { delimiter, escape: escape[0], record_delimiter: end }),
        rows,
      );
      assert.deepEqual(await recordsOf(content, { name }), records.slice(1));
      const seen = await inspect({ inputs: [streamOf(content, name)] });
      assert.deepEqual([seen.columns, ...seen.firstRows], rows.slice(0, 6));
    },
  );
  await fc.assert(property, { seed: 12, numRuns: 500 });
});
