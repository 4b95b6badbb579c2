// What ttv does differently on macOS and Windows, run on Linux under a runtime that gives their name.
import { assert, filesIn, INSTALLED_TTV, range, test, TTV } from "./helper.ts";

const ON_LINUX = { ignore: Deno.build.os !== "linux" };
const SPLIT = "split pets -p all=1 -q --threads 1 -o out/";

function writePictures(folder, count) {
  for (const i of range(count)) folder.write(`pets/kind${i % 20}/${i}.jpg`, `picture ${i}`);
}

function runAs(os, folder, ttv, script, command) {
  const rigged =
    `Object.defineProperty(Deno, "build", { value: { ...Deno.build, os: "${os}" } });\n${script}`;
  const preload = `--preload=data:text/javascript;base64,${btoa(rigged)}`;
  return folder.exec([...ttv.slice(0, -1), preload, ttv.at(-1), ...command.split(" ")]);
}

/** Prints a line for each sync. Linux's C library stands in for that of macOS, and fails for the file `failing`. */
const loggingSyncs = (failing) => `
  for (const name of ["sync", "syncSync", "syncData", "syncDataSync"]) {
    const real = Deno.FsFile.prototype[name];
    Deno.FsFile.prototype[name] = function () { console.log("flush"); return real.call(this); };
  }
  const dlopen = Deno.dlopen;
  Deno.dlopen = (_, symbols) => {
    const library = dlopen("libc.so.6", symbols);
    const fsync = (descriptor) => {
      const path = Deno.readLinkSync("/proc/self/fd/" + descriptor);
      console.log(path);
      return path.endsWith("/${failing}") ? -1 : library.symbols.fsync(descriptor);
    };
    return { symbols: { ...library.symbols, fsync }, close: () => library.close() };
  };`;

async function syncsOnMacOs(folder, ttv) {
  const { code, stdout, stderr } = await runAs("darwin", folder, ttv, loggingSyncs("none"), SPLIT);
  assert.equal(code, 0, stderr);
  return stdout.trim().split("\n");
}

test("on macOS, each copy is synced, and all share a few flushes of the drive", async (folder) => {
  writePictures(folder, 60);
  const syncs = await syncsOnMacOs(folder, INSTALLED_TTV);
  const copies = filesIn(folder, "out/all");
  assert.equal(copies.length, 60);
  for (const copy of copies) assert.ok(syncs.some((path) => path.endsWith(copy)), copy);
  const flushes = syncs.filter((line) => line === "flush").length;
  assert.ok(flushes < 15, `${flushes} flushes`);
  assert.equal(syncs[syncs.findLastIndex((line) => line !== "flush") + 1], "flush");
}, ON_LINUX);

test("on macOS, a sandbox flushes for each copy", async (folder) => {
  writePictures(folder, 60);
  const syncs = await syncsOnMacOs(folder, TTV);
  assert.deepEqual(new Set(syncs), new Set(["flush"]));
  assert.ok(syncs.length > 60);
}, ON_LINUX);

test("on macOS, a copy that the disk did not store fails the run", async (folder) => {
  writePictures(folder, 10);
  const before = folder.snapshot();
  const { code, stderr } = await runAs("darwin", folder, INSTALLED_TTV, loggingSyncs("7.jpg"), SPLIT);
  assert.equal(stderr, "error: cannot write out/all/kind7/7.jpg: the disk did not store it\n");
  assert.equal(code, 1);
  assert.deepEqual(folder.snapshot(), before);
}, ON_LINUX);

test("on Windows, the target of a link has backslashes", async (folder) => {
  writePictures(folder, 2);
  const script = `Deno.addSignalListener = () => {};
    const link = Deno.symlinkSync;
    Deno.symlinkSync = (target, path) => { console.log(target); link(target.replaceAll("\\\\", "/"), path); };`;
  const { code, stdout, stderr } = await runAs("windows", folder, TTV, script, `${SPLIT} --place symlink`);
  assert.equal(code, 0, stderr);
  assert.equal(stdout, "..\\..\\..\\pets\\kind0\\0.jpg\n..\\..\\..\\pets\\kind1\\1.jpg\n");
  assert.equal(folder.text("out/all/kind1/1.jpg"), "picture 1");
}, ON_LINUX);
