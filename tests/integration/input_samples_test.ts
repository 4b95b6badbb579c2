// Each file of tests/data/samples, through the command line.
import expected from "../data/samples/expected.json" with { type: "json" };
import { assert, test } from "../helper.ts";

const ERRORS = {
  "cut-short": /truncated/,
  "bad-checksum": /checksum does not match/,
  "unclosed": /line 3: a quoted field/,
};

test("the samples give the expected rows, from a file and from stdin", async (folder) => {
  for (const [name, { rows, error }] of Object.entries(expected)) {
    folder.copy(`samples/${name}`);
    for (const [source, input] of [[name, ""], ["-", Deno.readFileSync(folder.path(name))]]) {
      if (error) {
        await folder.fails(1, ERRORS[name.split(".")[0]], `split ${source} -p a=1 -o bad/`, { input });
      } else {assert.equal(
          (await folder.split(`${source} -r a=1,b=rest -o out/data`, { input })).manifest.rows,
          rows,
          `${name} as ${source}`,
        );}
    }
  }
});
