import fs from "node:fs";
import { VERSION } from "../../src/version.ts";
import { assert, ROOT, test } from "../helper.ts";
import { copyCheckout, machineWith, passesEverythingOn, splitsLikeCheckout, succeeds } from "./routes.ts";

const PACKAGE = JSON.parse(fs.readFileSync(`${ROOT}package.json`, "utf8"));

/** A machine with only Node.js and git. `installing` adds what npm needs: its settings and its cache. */
function nodeMachine(folder) {
  const running = machineWith(folder, ["node", "npm", "npx", "git", "sh", "basename", "sed", "uname"]);
  // When npx runs these tests, it leaves variables that would send a nested npm to the checkout.
  const ofThisRun = /^(npm_(?!config_(registry|cache|userconfig)$)|INIT_CWD$)/;
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !ofThisRun.test(name));
  const env = {
    ...Object.fromEntries(inherited),
    PATH: running.env.PATH,
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
    npm_config_prefer_offline: "true",
  };
  return { running, installing: { clearEnv: true, env } };
}

async function repository(folder) {
  const dir = await copyCheckout(folder, "clone");
  const git = ["git", "-C", dir, "-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const args of ["init -q", "add .", "commit -qm test"]) {
    await succeeds(folder, [...git, ...args.split(" ")]);
  }
  return `git+file://${dir}`;
}

test("package.json has the versions of ttv and of this Deno", () => {
  assert.equal(PACKAGE.version, VERSION);
  assert.deepEqual(PACKAGE.optionalDependencies, { deno: Deno.version.deno });
  assert.ok(PACKAGE.scripts.prepare.includes(`deno@${Deno.version.deno} `));
});

test("a fresh clone runs through npx, with paths from the caller's folder", async (folder) => {
  const { installing } = nodeMachine(folder), dir = await copyCheckout(folder, "a clone");
  const task = ["npx", "-y", `deno@${Deno.version.deno}`, "task"];
  await succeeds(folder, [...task, "demo"], { ...installing, cwd: dir });
  assert.equal(folder.json("a clone/out/data.ttv.json").splits.length, 2);
  await succeeds(folder, [...task, "ttv", "verify", "data.ttv.json"], { ...installing, cwd: `${dir}/out` });
  assert.ok(!fs.existsSync(`${dir}/node_modules`));
});

test("the tarball of npm pack installs, in a project and globally", async (folder) => {
  const { running, installing } = nodeMachine(folder), dir = await copyCheckout(folder, "clone");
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
  await splitsLikeCheckout(folder, [folder.path("global/bin/ttv")], running);
  await passesEverythingOn(folder, [folder.path("global/bin/ttv")], running);

  folder.write("project/package.json", "{}");
  await succeeds(folder, ["npm", "install", "--ignore-scripts", tarball], {
    ...installing,
    cwd: folder.path("project"),
  });
  await splitsLikeCheckout(folder, [folder.path("project/node_modules/.bin/ttv")], running);
});

test("npm installs from a git URL into a project", async (folder) => {
  const { running, installing } = nodeMachine(folder), url = await repository(folder);
  folder.write("project/package.json", "{}");
  await succeeds(folder, ["npm", "install", url], { ...installing, cwd: folder.path("project") });
  fs.rmSync(folder.path("clone"), { recursive: true });
  await splitsLikeCheckout(folder, [folder.path("project/node_modules/.bin/ttv")], running);
});

test("npm installs from a git URL globally", async (folder) => {
  const { running, installing } = nodeMachine(folder), url = await repository(folder);
  // Without --install-links, npm leaves a link to a temporary clone that it then deletes.
  await succeeds(
    folder,
    ["npm", "install", "-g", "--install-links", "--prefix", folder.path("global"), url],
    installing,
  );
  fs.rmSync(folder.path("clone"), { recursive: true });
  await splitsLikeCheckout(folder, [folder.path("global/bin/ttv")], running);
});
