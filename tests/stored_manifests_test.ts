// Splits that release 1.1 wrote, kept in tests/data/format2. The integration tests run the releases themselves.
import fs from "node:fs";
import { replay, verify } from "../src/mod.ts";
import { assert, DATA, test } from "./helper.ts";

for (const kind of ["text", "parquet"]) {
  test(`a stored manifest of format 2 for ${kind} verifies and replays`, async (folder) => {
    fs.cpSync(`${DATA}/format2`, folder.dir, { recursive: true });
    const again = await replay({ manifest: folder.path(kind), outputPrefix: `${folder.path("again")}/` });
    for (const manifest of [folder.path(kind), again.manifestPath]) {
      const verification = await verify({ manifest });
      assert.equal(verification.manifest.format, 2);
      assert.deepEqual(verification.checks.filter(({ status }) => status !== "passed"), []);
    }
  });
}
