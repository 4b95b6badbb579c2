// Runs Python in the environment of tests/requirements.txt, which scripts/python_env.sh makes.
import fs from "node:fs";
import { assert, ROOT } from "./helper.ts";

/** The interpreter that TTV_PYTHON names, or else that of the checkout's .venv. */
export const PYTHON = Deno.env.get("TTV_PYTHON") ?? `${ROOT}.venv/bin/python`;

/** Runs Python with these arguments in a test's folder, expects it to succeed, and returns what it printed. */
export async function python(folder, ...args) {
  assert.ok(fs.existsSync(PYTHON), `${PYTHON} is missing: run bash scripts/python_env.sh, or set TTV_PYTHON`);
  const env = { PYTHONDONTWRITEBYTECODE: "1", HF_HOME: folder.path(".huggingface"), HF_HUB_OFFLINE: "1" };
  const { code, stdout, stderr } = await folder.exec([PYTHON, ...args], { env });
  assert.equal(code, 0, stdout + stderr);
  return stdout;
}
