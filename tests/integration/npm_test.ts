import fs from "node:fs";
import { VERSION } from "../../src/version.ts";
import { assert, Folder, ROOT, test } from "../helper.ts";
import {
  answersSigusr1,
  copyCheckout,
  machineWith,
  outlivesHangup,
  passesEverythingOn,
  repository,
  runsWholeProduct,
  succeeds,
  which,
  worksInSharedMemory,
} from "./routes.ts";

const PACKAGE = JSON.parse(fs.readFileSync(`${ROOT}package.json`, "utf8"));

/** What npm needs of this machine: its settings and its cache. */
function npmSettings() {
  // When npx runs these tests, it leaves variables that would send a nested npm to the checkout.
  const ofThisRun = /^(npm_(?!config_(registry|cache|userconfig)$)|INIT_CWD$)/;
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !ofThisRun.test(name));
  return {
    ...Object.fromEntries(inherited),
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
    npm_config_prefer_offline: "true",
  };
}

const tools = new Folder();
addEventListener("unload", () => fs.rmSync(tools.dir, { recursive: true }));
const NODE_PACKAGE = `node-linux-${Deno.build.arch === "x86_64" ? "x64" : "arm64"}`;
const TOOLS = [`${NODE_PACKAGE}@24.24.0`, "npm10@npm:npm@10.9.11", "npm12@npm:npm@12.2.3"];
await succeeds(tools, ["npm", "install", "--ignore-scripts", "--prefix", ".", ...TOOLS], {
  clearEnv: true,
  env: npmSettings(),
});

/** npm 10 runs on this machine's Node.js. npm 12 needs a newer one, and a flag to install from git. */
const NPMS = [
  { major: 10, node: which("node"), gitFlags: [] },
  { major: 12, node: tools.path(`node_modules/${NODE_PACKAGE}/bin/node`), gitFlags: ["--allow-git=all"] },
];

/** A machine with only Node.js and git. `installing` adds npm's settings. */
function nodeMachine(folder, { major, node }) {
  const running = machineWith(folder, ["git", "sh", "basename", "sed", "uname"]);
  fs.symlinkSync(node, folder.path("bin/node"));
  for (const name of ["npm", "npx"]) {
    fs.symlinkSync(tools.path(`node_modules/npm${major}/bin/${name}-cli.js`), folder.path(`bin/${name}`));
  }
  return { running, installing: { clearEnv: true, env: { ...npmSettings(), PATH: running.env.PATH } } };
}

/** A test for each npm. */
function testEachNpm(name, body) {
  for (const npm of NPMS) {
    test(`npm ${npm.major}: ${name}`, async (folder) => {
      const machine = nodeMachine(folder, npm);
      const { stdout } = await succeeds(folder, ["npm", "--version"], machine.installing);
      assert.equal(parseInt(stdout), npm.major);
      await body(folder, { ...machine, ...npm });
    });
  }
}

/** The npm packages in a Deno cache. */
function packagesIn(folder, cache) {
  const names = folder.list(`${cache}/npm`).map((path) =>
    /^[^/]+\/((?:@[^/]+\/)?[^/@]+)\/\d[^/]*\/$/.exec(path)?.[1]
  );
  return names.filter(Boolean);
}

test("package.json has the versions of ttv and of this Deno", () => {
  assert.equal(PACKAGE.version, VERSION);
  assert.deepEqual(PACKAGE.optionalDependencies, { deno: Deno.version.deno });
  assert.ok(PACKAGE.scripts.prepare.includes(`deno@${Deno.version.deno} `));
});

testEachNpm(
  "a fresh clone runs through npx, and fetches only what it runs",
  async (folder, { installing }) => {
    const dir = await copyCheckout(folder, "a clone");
    const fresh = { ...installing, env: { ...installing.env, DENO_DIR: folder.path("cache") }, cwd: dir };
    const task = ["npx", "-y", `deno@${Deno.version.deno}`, "task"];
    await succeeds(folder, [...task, "demo"], fresh);
    assert.equal(folder.json("a clone/out/data.ttv.json").splits.length, 2);
    assert.deepEqual(packagesIn(folder, "cache"), [
      "ansi-regex",
      "commander",
      "get-east-asian-width",
      "string-width",
      "strip-ansi",
    ]);
    // Paths start from the caller's folder.
    await succeeds(folder, [...task, "ttv", "verify", "data.ttv.json"], { ...fresh, cwd: `${dir}/out` });
    assert.ok(!fs.existsSync(`${dir}/node_modules`));
    assert.equal(folder.text("a clone/deno.lock"), fs.readFileSync(`${ROOT}deno.lock`, "utf8"));
  },
);

const taskIn = (dir) => [Deno.execPath(), "task", "--quiet", "--config", `${dir}/deno.json`, "ttv"];

test("deno task ttv does all that the checkout does, and outlives a hangup under nohup", async (folder) => {
  const options = { env: { INIT_CWD: folder.dir } };
  await runsWholeProduct(folder, taskIn(ROOT), options);
  await worksInSharedMemory(folder, taskIn(ROOT), options);
  await outlivesHangup(folder, [...taskIn(ROOT), "split", "-p", "all=1"], options);
});

test("the README's tests fetch nothing that only builds and integration tests use", async (folder) => {
  const dir = await copyCheckout(folder, "clone");
  const { tasks } = folder.json("clone/deno.json");
  // A filter that matches no test still loads every file.
  tasks.test = tasks.test.replaceAll("deno test", "deno test --filter=no-such-test");
  folder.write("clone/deno.json", JSON.stringify({ ...folder.json("clone/deno.json"), tasks }));
  await succeeds(folder, [Deno.execPath(), "task", "test"], {
    cwd: dir,
    env: { DENO_DIR: folder.path("cache") },
  });
  const fetched = packagesIn(folder, "cache");
  assert.ok(fetched.includes("fast-check"));
  assert.deepEqual(
    fetched.filter((name) => /playwright|assemblyscript|binaryen|duckdb|polars/.test(name)),
    [],
  );
});

testEachNpm(
  "the tarball of npm pack installs, in a project and globally",
  async (folder, { running, installing }) => {
    const dir = await copyCheckout(folder, "clone");
    await succeeds(folder, ["npm", "pack", "--pack-destination", folder.dir], { ...installing, cwd: dir });
    fs.rmSync(dir, { recursive: true });
    const tarball = folder.path(`ttv-${VERSION}.tgz`);
    const packed = (await succeeds(folder, ["tar", "-tzf", tarball])).stdout.replaceAll("package/", "").split(
      "\n",
    );
    assert.deepEqual(
      packed.filter((name) => name && name !== "README.md").sort(),
      ["LICENSE", "dist/ttv.js", "package.json", "scripts/npm_launcher.js"],
    );

    await succeeds(folder, ["npm", "install", "-g", "--prefix", folder.path("global"), tarball], installing);
    await runsWholeProduct(folder, [folder.path("global/bin/ttv")], running);
    await passesEverythingOn(folder, [folder.path("global/bin/ttv")], running);
    await worksInSharedMemory(folder, [folder.path("global/bin/ttv")], running);
    await answersSigusr1(folder, [folder.path("global/bin/ttv")], running, "goes on");

    folder.write("project/package.json", "{}");
    await succeeds(folder, ["npm", "install", "--ignore-scripts", tarball], {
      ...installing,
      cwd: folder.path("project"),
    });
    await runsWholeProduct(folder, [folder.path("project/node_modules/.bin/ttv")], running);
  },
);

testEachNpm("a git URL installs into a project", async (folder, { running, installing, gitFlags }) => {
  const url = await repository(folder);
  folder.write("project/package.json", "{}");
  await succeeds(folder, ["npm", "install", ...gitFlags, url], {
    ...installing,
    cwd: folder.path("project"),
  });
  fs.rmSync(folder.path("clone"), { recursive: true });
  await runsWholeProduct(folder, [folder.path("project/node_modules/.bin/ttv")], running);
});

testEachNpm("a git URL installs globally", async (folder, { running, installing, gitFlags }) => {
  const url = await repository(folder);
  // Without --install-links, npm leaves a link to a temporary clone that it then deletes.
  await succeeds(
    folder,
    ["npm", "install", "-g", "--install-links", ...gitFlags, "--prefix", folder.path("global"), url],
    installing,
  );
  fs.rmSync(folder.path("clone"), { recursive: true });
  await runsWholeProduct(folder, [folder.path("global/bin/ttv")], running);
});
