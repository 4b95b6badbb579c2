import { absenceOf, kindOf } from "../src/formats/cell_kinds.ts";
import { assert } from "./helper.ts";

const CELLS = {
  missing: ["", "NA", "n/a", "NaN", "null", "None", "\\N", "NaT", "<NA>", "?", "-", "."],
  boolean: ["true", "False"],
  integer: ["0", "-7", "7.0", "007", "1e3"],
  number: ["0.5", "0,5", ".5", "1e-3", "-inf"],
  time: ["2024-01-31", "2024-01", "2024/1/31 07:00", "2024-01-31T07:00:00Z", "31.01.2024", "Jan 1 2000"],
  word: ["u63", "Nathan", "New York", "12:30", "1.2.3", "May"],
  text: ["It works.", "one two three four five six"],
};

for (const [kind, cells] of Object.entries(CELLS)) {
  Deno.test(`cells of the kind ${kind}`, () =>
    assert.deepEqual(cells.filter((cell) => kindOf(cell) !== kind), []));
}

Deno.test("only some ways to write no value are beyond doubt", () => {
  assert.deepEqual(["NULL", "NaT", "?", "nil"].map(absenceOf), ["null", "pandas", "mark", undefined]);
});
