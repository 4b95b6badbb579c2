// Both ways to install the Python package, with no Node.js or Deno on the path, and then its own tests.
import fs from "node:fs";
import { VERSION } from "../../src/version.ts";
import { assert, Folder, ROOT, test } from "../helper.ts";
import { PYTHON, python } from "../python.ts";
import {
  answersSigusr1,
  copyCheckout,
  machineWith,
  OFFLINE,
  passesEverythingOn,
  repository,
  runsWholeProduct,
  succeeds,
  which,
  worksInSharedMemory,
} from "./routes.ts";

const PIP = [PYTHON, "-m", "pip", "--quiet", "--disable-pip-version-check"];

/** A machine with only Python and git. `installing` adds this machine's settings and caches. */
function pythonMachine(folder) {
  const running = machineWith(folder, ["git", "sh", "basename", "sed", "uname"]);
  return { running, installing: { env: { PATH: running.env.PATH } } };
}

/** Makes an environment with no package in it, and returns the pip that installs there. */
async function emptyEnvironment(folder) {
  await python(folder, "-m", "venv", "--without-pip", "env");
  return [...PIP, "--python", folder.path("env/bin/python")];
}

const built = new Folder();
addEventListener("unload", () => fs.rmSync(built.dir, { recursive: true }));
const clone = await copyCheckout(built, "clone");
await succeeds(built, [...PIP, "wheel", `${clone}/python`, "-w", "wheels"], pythonMachine(built).installing);
fs.rmSync(clone, { recursive: true });
const pip = await emptyEnvironment(built);
await succeeds(built, [...OFFLINE, ...pip, "install", "--no-index", "--find-links", "wheels", "ttv-split"]);

test("the wheel has ttv's version, and asks for this Deno", () => {
  assert.ok(built.list("wheels").includes(`ttv_split-${VERSION}-py3-none-any.whl`));
  const pins = fs.readFileSync(`${ROOT}python/pyproject.toml`, "utf8").match(/deno==[\d.]+/g);
  assert.deepEqual(pins, Array(2).fill(`deno==${Deno.version.deno}`));
});

test("the wheel's command does all that the checkout does, with no network", async (folder) => {
  const { running } = pythonMachine(folder);
  const ttv = [built.path("env/bin/ttv")];
  await runsWholeProduct(folder, [which(OFFLINE[0]), OFFLINE[1], ...ttv], running);
  await passesEverythingOn(folder, ttv, running);
  await answersSigusr1(folder, ttv, running, "goes on");
});

test("the wheel's command runs the README's demo in /dev/shm", async (folder) => {
  await worksInSharedMemory(folder, [built.path("env/bin/ttv")], pythonMachine(folder).running);
});

test("the command has the permissions of npm's launcher", () => {
  const flagsIn = (path) => /FLAGS = (\[.*\])/.exec(fs.readFileSync(ROOT + path, "utf8"))[1];
  assert.equal(flagsIn("python/ttv/_launcher.py"), flagsIn("scripts/npm_launcher.js"));
});

test("pip installs from a git URL", async (folder) => {
  const { running, installing } = pythonMachine(folder);
  const url = `${await repository(folder)}#subdirectory=python`;
  await succeeds(folder, [...await emptyEnvironment(folder), "install", url], installing);
  fs.rmSync(folder.path("clone"), { recursive: true });
  await runsWholeProduct(folder, [folder.path("env/bin/ttv")], running);
});

test("python -m build makes the same wheel from the sdist, with no checkout around it", async (folder) => {
  const clone = await copyCheckout(folder, "clone");
  await python(folder, "-m", "build", "--no-isolation", "--outdir", "dist", `${clone}/python`);
  const wheel = `ttv_split-${VERSION}-py3-none-any.whl`;
  assert.deepEqual(folder.list("dist").sort(), [wheel, `ttv_split-${VERSION}.tar.gz`]);
  const list =
    "import sys, zipfile; print(sorted((i.filename, i.CRC) for i in zipfile.ZipFile(sys.argv[1]).filelist if i.filename.startswith('ttv/')))";
  const contents = await python(folder, "-c", list, `dist/${wheel}`);
  assert.match(contents, /ttv\/ttv\.js/);
  assert.equal(contents, await python(folder, "-c", list, built.path(`wheels/${wheel}`)));
});

// The installed package sees pandas and the rest through a path file.
const SITE = "import site; print(site.getsitepackages()[0])";
const site = (await succeeds(built, [built.path("env/bin/python"), "-c", SITE])).stdout.trim();

for (const name of fs.readdirSync(`${ROOT}python/tests`).filter((name) => /^test_.*\.py$/.test(name))) {
  test(`python/tests/${name} passes`, async (folder) => {
    fs.writeFileSync(`${site}/tests.pth`, await python(folder, "-c", SITE));
    const unittest = ["-B", "-m", "unittest", "discover", "-s", `${ROOT}python/tests`, "-p", name];
    const { running } = pythonMachine(folder);
    const offline = [which(OFFLINE[0]), OFFLINE[1], built.path("env/bin/python")];
    const { stderr } = await succeeds(folder, [...offline, ...unittest], running);
    assert.match(stderr, /^Ran [1-9]/m);
  });
}
