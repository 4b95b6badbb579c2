// The released versions of ttv, taken from git history and bundled once, and the comparison of what a release
// gives with what the checkout gives.
import { Buffer } from "node:buffer";
import fs from "node:fs";
import os from "node:os";
import { BUNDLE, bundle } from "../../scripts/bundle.ts";
import { assert, ROOT, TTV } from "../helper.ts";
import { footerOf, rowsIn } from "../parquet_files.ts";

const running = (entry) => [...TTV.slice(0, -1), entry];

async function unpack(version, commit) {
  const dir = fs.mkdtempSync(`${os.tmpdir()}/ttv-release-`);
  addEventListener("unload", () => fs.rmSync(dir, { recursive: true }));
  const script = 'git -C "$0" archive "$1" | tar -x -C "$2"';
  const unpacking = new Deno.Command("bash", { args: ["-o", "pipefail", "-c", script, ROOT, commit, dir] });
  assert.ok(
    unpacking.outputSync().success,
    `commit ${commit} is not in this clone's history; fetch it in full`,
  );
  await (await import(`${dir}/scripts/bundle.ts`)).bundle();
  return { version, dir, command: running(`${dir}/dist/ttv.js`) };
}

export const RELEASES = await Promise.all([
  unpack("1.0", "3d934d2"),
  unpack("1.1", "035687e"),
  unpack("1.2", "c45775a"),
]);
await bundle();
export const CHECKOUT = running(BUNDLE);

/** Text for people, which may be reworded. */
const WORDING = ["summary", "message", "hint", "evidence"];
/** Arguments that are advised, to which a later release may add. */
const ADVICE = ["suggestion", "otherwise"];

/** `now` may add fields, at any depth, warnings and give-aways. It must keep the rest. */
export function assertKeeps(now, then, at) {
  if (typeof then !== "object" || then === null) return assert.equal(now, then, at);
  assert.equal(typeof now, "object", at);
  if (Array.isArray(then)) assert.equal(now.length, then.length, `${at}.length`);
  for (const [key, value] of Object.entries(then)) {
    // A later release may encode the same rows of Parquet differently.
    const isEncoding = "rowsHash" in then && ["bytes", "crc32"].includes(key);
    if (WORDING.includes(key) || isEncoding) assert.equal(typeof now[key], typeof value, `${at}.${key}`);
    else if (key === "suspects" && Array.isArray(value)) {
      assertKeeps(now.suspects.filter(({ kind }) => kind !== "giveaway"), value, `${at}.suspects`);
    } else if (key === "warnings") assert.ok(now.warnings.length >= value.length, `${at} has lost a warning`);
    else if (ADVICE.includes(key)) {
      assert.deepEqual(value.filter((word) => !now[key].includes(word)), [], `${at}.${key}`);
    } else assertKeeps(now[key], value, `${at}.${key}`);
  }
}

/** What a file means, as a later release may compress or encode it differently. */
async function contentOf(folder, name) {
  const path = folder.path(name);
  if (name.endsWith(".parquet")) {
    const { schema, key_value_metadata, row_groups } = footerOf(path);
    const codecs = row_groups[0]?.columns.map(({ meta_data }) => meta_data.codec);
    return { schema, key_value_metadata, codecs, rows: await rowsIn(path) };
  }
  if (!name.endsWith(".zst")) return Buffer.from(folder.bytes(name));
  return Buffer.from(new Deno.Command("zstd", { args: ["-dc", path] }).outputSync().stdout);
}

export async function assertSameOutput(now, then, dir, expected = dir) {
  // The bundle of 1.0 leaves the staging folder of a merge behind.
  const names = then.list(expected).filter((name) => !name.includes(".ttv.json.staging/"));
  assert.deepEqual(now.list(dir), names);
  for (const name of names.filter((name) => !name.endsWith("/"))) {
    const path = `${dir}/${name}`;
    const expectedPath = `${expected}/${name}`;
    if (fs.lstatSync(then.path(expectedPath)).isSymbolicLink()) {
      assert.equal(fs.readlinkSync(now.path(path)), fs.readlinkSync(then.path(expectedPath)), path);
    }
    if (name.endsWith(".ttv.json")) {
      assertKeeps(now.json(path), then.json(expectedPath), name);
      continue;
    }
    const is = await contentOf(now, path);
    const was = await contentOf(then, expectedPath);
    if (Buffer.isBuffer(was)) assert.ok(was.equals(is), `${path} differs`);
    else assert.deepEqual(is, was, `${path} differs`);
  }
}
