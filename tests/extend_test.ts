// --extend through the command line. tests/integration/extend_test.ts has its property test, and the other formats.
import { assert, events, lines, test } from "./helper.ts";

const [HEADER, ...ROWS] = events(600).trimEnd().split("\n");
const cell = (row, column) => row.split(",")[column];

test("--extend keeps every row in its split, takes the recorded flags, and verify sees a move", async (folder) => {
  folder.write("old.csv", lines(HEADER, ROWS.filter((row) => cell(row, 1) < "u5")));
  folder.write("all.csv", lines(HEADER, ROWS.slice(10).reverse()));
  await folder.ok("split old.csv -p 80/20 --group user --stratify label -s 3 -o v1/");
  const { rows, manifest, stderr } = await folder.split("all.csv --extend v1/");
  assert.doesNotMatch(stderr, /warning/);
  assert.equal(manifest.format, 4);
  assert.deepEqual(manifest.options, {
    prop: "train=80%,test=20%",
    stratify: ["label"],
    group: ["user"],
    extend: "../v1/old.ttv.json",
  });
  const figures = ["train", "test"].map((name) => {
    const earlier = folder.text(`v1/${name}/old.${name}.csv`).split("\n").slice(1, -1);
    const kept = earlier.filter((row) => rows[name].includes(row)).length;
    assert.equal(kept, earlier.filter((row) => ROWS.indexOf(row) >= 10).length);
    return { name, kept, added: rows[name].length - kept, gone: earlier.length - kept };
  });
  assert.deepEqual(manifest.extension, { splits: figures, joining: 0 });
  assert.ok(Math.abs(rows.test.length - 118) <= 1);

  const { stdout } = await folder.ok("verify out");
  const { kept, added, gone } = figures[1];
  assert.match(stdout, /passed +no row has moved from its earlier split/);
  assert.match(stdout, new RegExp(`kept +added +no longer there\n.*\n +test +${kept} +${added} +${gone}\n`));

  const moved = rows.test.findLast((row) => cell(row, 1) < "u5");
  folder.write("out/train/all.train.csv", lines(HEADER, moved, rows.train));
  const failure = await folder.ttv("verify out");
  assert.equal(failure.code, 1);
  assert.match(failure.stdout, /all.train.csv, line 2: this row is in train, and belongs/);
});

test("--extend leaves out only the new row that would join two of another tool's splits", async (folder) => {
  folder.write("old/train.csv", lines("left,right", "a,b", "c,d"));
  folder.write("old/dev.csv", lines("right,left", "y,x"));
  folder.write("all.csv", lines("left,right", "a,x", "x,y", "y,z", "c,d", "a,b", "b,e", "z,w"));
  const { rows, manifest, stderr } = await folder.split(
    "all.csv -p train=0.5,val=0.5 --link left,right --extend old",
  );
  assert.deepEqual(rows, { train: ["c,d", "a,b", "b,e"], val: ["x,y", "y,z", "z,w"] });
  assert.equal(manifest.unassigned, 1);
  assert.match(stderr, /1 row is left out, as it would join two earlier splits/);
});

test("--extend names the cause when keys are respelled", async (folder) => {
  folder.write("old/train.csv", lines("subject,x", "1,a", "2,b"));
  folder.write("old/test.csv", lines("subject,x", "7,c"));
  folder.write("all.csv", lines("subject,x", "7.0,c", "1.0,a", "2.0,b", ",d"));
  await folder.fails(
    1,
    /recognises none .* "subject" was spelled like "1", and is now spelled like "1.0"\n.*--loose-keys/,
    "split all.csv -p 80/20 --group subject --extend old -o new/",
  );
});
