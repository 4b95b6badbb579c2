// Results at the limits of file systems: exFAT, which ignores letter case, several at once, and few open files.
import fs from "node:fs";
import { assert, events, filesIn, Folder, lines, range, test, TTV, until } from "../helper.ts";
import { IS_ROOT, succeeds } from "./routes.ts";

/** Mounts a new exFAT image through FUSE. Returns nothing where the machine does not allow that. */
async function mountExfat(folder) {
  const script =
    `truncate -s 32M image && mkdir disk && mkfs.exfat image >&2 && loop=$(losetup -f --show image) &&
    { mount.exfat-fuse "$loop" disk >&2; status=$?; losetup -d "$loop"; exit $status; }`;
  const { code } = await folder.exec(["sh", "-c", script], {
    env: { PATH: `${Deno.env.get("PATH")}:/usr/sbin:/sbin` },
  });
  if (code !== 0) return undefined;
  return { [Symbol.asyncDispose]: () => succeeds(folder, ["umount", "--lazy", "disk"]) };
}

async function canMountExfat() {
  const folder = new Folder();
  const mount = IS_ROOT ? await mountExfat(folder) : undefined;
  await mount?.[Symbol.asyncDispose]();
  fs.rmSync(folder.dir, { recursive: true });
  return mount !== undefined;
}

const NEEDS_EXFAT = { ignore: !await canMountExfat() };

function testOnExfat(name, body) {
  test(`exFAT: ${name}`, async (outer) => {
    await using _ = await mountExfat(outer);
    const folder = Object.assign(Object.create(Folder.prototype), { dir: outer.path("disk") });
    folder.write("in.csv", events(1000));
    await body(folder);
  }, NEEDS_EXFAT);
}

testOnExfat("an input is not overwritten under another spelling", async (folder) => {
  folder.write("train/Data.train.csv", events(100));
  for (const input of ["train/Data.train.csv", "TRAIN/DATA.train.csv", "Train"]) {
    for (const force of [[], ["-f"]]) {
      await folder.fails(1, /is an input/, `split ${input} -p train=.8,val=.2 -o data`, force);
    }
  }
  await folder.fails(2, /given twice/, "split in.csv IN.csv -p a=1");
});

testOnExfat("--force replaces a result of another spelling as a set", async (folder) => {
  await folder.ok("split in.csv -p Train=.8,old=.2 -o o/Data -c 300");
  await folder.fails(1, /already exist/, "split in.csv -p train=.8,val=.2 -o o/data");
  await folder.ok("split in.csv -p train=.8,val=.2 -o o/data -f");
  assert.deepEqual(filesIn(folder, "o"), ["Train/data.train.csv", "data.ttv.json", "val/data.val.csv"]);
  await folder.ok("verify o/data.ttv.json");
  await folder.ok("split --replay o/DATA.ttv.json -f");
  await folder.ok("verify o/data.ttv.json");
});

testOnExfat("chunks and parts of another spelling are found with no manifest", async (folder) => {
  await folder.ok("split in.csv -p a=1 -o o/Été -c 300 -C");
  fs.rmSync(folder.path("o/Été.ttv.json"));
  await folder.fails(1, /already exist/, "split in.csv -p a=1 -o o/été");
  await folder.ok("split in.csv -p b=1 --hash id --part 0/2 -o o/ÉTÉ");
  await folder.ok("split in.csv -p a=1 -o o/été -f");
  assert.deepEqual(filesIn(folder, "o"), ["a/été.a.csv", "été.ttv.json"]);
});

testOnExfat("a killed commit is undone by a run of another spelling", async (folder) => {
  await folder.ok("split in.csv -p a=1 -o o/Data");
  const before = folder.snapshot();
  const kill = `const rename = Deno.renameSync;
    Deno.renameSync = (from, to) => from.endsWith("new-1") ? Deno.kill(Deno.pid, "SIGKILL") : rename(from, to);`;
  const killed = [...TTV.slice(0, -1), `--preload=data:text/javascript;base64,${btoa(kill)}`, TTV.at(-1)];
  assert.equal((await folder.exec([...killed, ..."split in.csv -p a=.5 -o o/Data -f".split(" ")])).code, 137);
  assert.match((await folder.ttv("split in.csv -p a=1 -o o/data")).stderr, /already exist/);
  assert.deepEqual(folder.snapshot(), before);
});

testOnExfat("the lock holds against a run of another spelling", async (folder) => {
  const first = folder.spawn([...TTV, ..."split -p a=.5,b=.5 -o o/Data -s 1".split(" ")]);
  const stdin = first.stdin.getWriter();
  await stdin.write(new TextEncoder().encode(events(60_000)));
  await until(() => folder.list().some((name) => name.endsWith("draft-0-1-0")));
  const second = await folder.ttv("split in.csv -p a=.5,b=.5 -o o/data -s 2");
  await stdin.close();
  assert.match(second.stderr, /another ttv run is writing/);
  assert.deepEqual([(await first.output()).code, second.code], [0, 1]);
  await folder.ok("verify o/data.ttv.json");
});

testOnExfat("a name that the disk refuses is found before the work", async (folder) => {
  await folder.fails(1, /cannot write o\/a\?\/in\.a\?\.csv/, "split in.csv -p a?=1 -o o/");
});

test("where letter case counts, results that differ in it alone are strangers", async (folder) => {
  folder.write("in.csv", events(1000));
  await folder.ok("split in.csv -p a=1 -o o/Data -c 300");
  for (const flags of ["-c 300", "-f"]) await folder.ok("split in.csv -p a=1 -o o/data", flags);
  for (const stem of ["Data", "data"]) await folder.ok(`verify o/${stem}.ttv.json`);
});

test(
  "a split's folder on another or a read-only file system is refused before the work (needs root)",
  async (folder) => {
    // The bad last row would be the error if the input were read to its end.
    folder.write("in.csv", `${events(60_000)}1,"open\n`);
    fs.mkdirSync(folder.path("o/a"), { recursive: true });
    for (const mount of ["mount -t tmpfs none o/a", "mount --bind -o ro o/a o/a", "chmod 555 o/a"]) {
      const script = `${mount} && exec setpriv --bounding-set=-dac_override "$@" split in.csv -p a=1 -o o/`;
      const { code, stderr } = await folder.exec(["unshare", "-m", "sh", "-c", script, "sh", ...TTV]);
      assert.match(stderr, /^error: cannot write in o\/a: .*\nhint: a split's folder must be/);
      assert.equal(code, 1);
      assert.deepEqual(folder.list("o"), ["a/"]);
    }
  },
  { ignore: !IS_ROOT },
);

test("5,000 chunks, and 1,000 splits, fit in 256 open files", async (folder) => {
  folder.write("data.csv", lines("id", range(10_000)));
  for (const [flags, files] of [["-p a=1 -c 2", 5000], ["-p a=1 -c 2 -C", 5000], ["--folds 1000", 1000]]) {
    const { code, stderr } = await folder.shell(`ulimit -n 256; ttv split data.csv ${flags} -f -o out/`);
    assert.equal(code, 0, stderr);
    const written = filesIn(folder, "out").filter((file) => !file.endsWith(".json"));
    assert.equal(written.length, files);
    assert.equal(
      new Set(written.flatMap((file) => folder.text(`out/${file}`).split("\n").slice(1, -1))).size,
      10_000,
    );
  }
});
