// Results that releases 1.1 and 1.2 wrote, kept in tests/data/format2 and format3. The integration tests run the
// releases themselves.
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

async function assertVerifies(manifest) {
  const verification = await verify({ manifest });
  assert.equal(verification.manifest.format, 3);
  assert.deepEqual(verification.checks.filter(({ status }) => status !== "passed"), []);
}

for (const name of ["extracted/data", "aligned/corpus", "folder/photos", "cluster/data"]) {
  test(`the stored split ${name} of format 3 verifies and replays`, async (folder) => {
    fs.cpSync(`${DATA}/format3`, folder.dir, { recursive: true });
    const manifest = folder.path(`${name}.ttv.json`);
    await assertVerifies(manifest);
    // The parts of a cluster run are replayed one by one.
    const recorded = name.startsWith("cluster")
      ? folder.path(`${name}.part-0001-of-0002.ttv.json`)
      : manifest;
    const again = await replay({ manifest: recorded, outputPrefix: `${folder.path("again")}/`, sync: false });
    assert.deepEqual(again.manifest.splits, folder.json(recorded).splits);
  });
}

for (const name of ["mended_rows", "mended_folder", "mended_parts"]) {
  test(`the stored mend ${name} of format 3 verifies`, () =>
    assertVerifies(`${DATA}/format3/${name}/mended.ttv.json`));
}
