// The tests run ttv with read and write alone, under which Deno refuses every path below /dev.
import fs from "node:fs";
import { assert, events, INSTALLED_TTV, test } from "./helper.ts";

const WITH_SHARED_MEMORY = { ignore: !fs.existsSync("/dev/shm") };

async function succeeds(folder, script) {
  const { code, stdout, stderr } = await folder.shell(`set -e\n${script}`);
  assert.equal(code, 0, stderr);
  return stdout;
}

test("each name of stdin gives the split that - gives, also over an earlier result", async (folder) => {
  folder.write("data.csv", events(100));
  await succeeds(folder, "ttv split - -p 80/20 -s 1 -o out/ < data.csv");
  const expected = folder.snapshot("out");
  for (const name of ["-", "/dev/stdin", "/dev/fd/0"]) {
    await succeeds(folder, `cat data.csv | ttv split ${name} -p 80/20 -s 1 -f -o out/`);
    assert.deepEqual(folder.snapshot("out"), expected);
  }
});

test("a file that the shell opened as /dev/stdin is never replaced", async (folder) => {
  folder.write("data.csv", events(100));
  await folder.ok("split data.csv -p 80/20 -o out/x");
  const before = folder.snapshot();
  for (const ttv of ["ttv", INSTALLED_TTV.map((word) => `'${word}'`).join(" ")]) {
    const script = `${ttv} split /dev/stdin -p 80/20 -f -o out/x < out/train/x.train.csv`;
    const { code, stderr } = await folder.shell(script);
    assert.match(stderr, /^error: out\/train\/x.train.csv is an input/);
    assert.notEqual(code, 0);
    assert.deepEqual(folder.snapshot(), before);
  }
});

test("verify, audit and mend read /dev/stdin", async (folder) => {
  folder.write("a.csv", "id,x\n1,a\n2,b\n");
  folder.write("b.csv", "id,x\n2,b\n3,c\n");
  await succeeds(folder, "ttv split a.csv -p all=1 -o out/; ttv verify out --input /dev/stdin < a.csv");
  const audit = await succeeds(folder, "ttv audit /dev/stdin b.csv --max-leak 1 --json < a.csv");
  assert.deepEqual(JSON.parse(audit).splits.map(({ name, rows }) => [name, rows]), [["stdin", 2], ["b", 2]]);
  await succeeds(folder, "ttv mend train=/dev/stdin test=b.csv -o clean < a.csv");
  const [mended] = folder.list("clean/train");
  assert.equal(folder.text(`clean/train/${mended}`), "id,x\n1,a\n");
});

test("the hint for an output in /dev/shm names a flag that works", async (folder) => {
  folder.write("data.csv", events(100));
  const dir = fs.mkdtempSync("/dev/shm/ttv-test-");
  try {
    const args = ["split", "data.csv", "-p", "all=1", "-o", `${dir}/`];
    await folder.fails(1, /\nhint: run deno with --allow-all, .*\/dev.* or use a path elsewhere\n$/, args);
    const { code, stderr } = await folder.exec([...INSTALLED_TTV, ...args]);
    assert.equal(code, 0, stderr);
    assert.equal(folder.text(`${dir}/all/data.all.csv`), events(100));
  } finally {
    fs.rmSync(dir, { recursive: true });
  }
}, WITH_SHARED_MEMORY);
