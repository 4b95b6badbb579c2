// Keeps the runs of the tests that print a hint with a flag, each with its folder as it was before the run, so that
// integration/hints_test.ts can follow those hints.
import fs from "node:fs";
import path from "node:path";

/** The folder in which they are kept. Without it, nothing is. */
export const KEPT_RUNS = Deno.env.get("TTV_TEST_HINTS");
const MOST_BYTES = 4e6;
const FLAG = /(?<![\w-])--?[a-z]/;

/** The errors, warnings and notes of a run, each with its hint if it has one. */
export function complaintsIn(stderr) {
  const found = stderr.matchAll(/^(error|warning|note): (.*)(?:\nhint: (.*))?/gm);
  return Array.from(found, ([, level, message, hint = ""]) => ({ level, message, hint }));
}

export function hintsIn(stderr) {
  return complaintsIn(stderr).filter(({ hint }) => FLAG.test(hint));
}

/** Pipes, links and large files are not copied. */
function canBeCopied(dir) {
  const stats = fs.readdirSync(dir, { recursive: true }).map((name) => fs.lstatSync(path.join(dir, name)));
  const bytes = stats.reduce((total, { size }) => total + size, 0);
  return bytes <= MOST_BYTES && stats.every((entry) => entry.isFile() || entry.isDirectory());
}

function copy(dir, to) {
  try {
    if (!canBeCopied(dir)) return false;
    fs.cpSync(dir, to, { recursive: true });
    return true;
  } catch {
    // A test may have made a file unreadable, or have another run at work in the folder.
    return false;
  }
}

/** Calls `run`, which runs ttv in `dir` with these arguments and these options of `Folder.exec`. */
export async function keepIfHinted(dir, args, { input = "", ...options }, run) {
  if (input instanceof ReadableStream || Object.keys(options).length) return await run();
  const kept = path.join(KEPT_RUNS, crypto.randomUUID());
  const isCopied = copy(dir, path.join(kept, "folder"));
  const result = await run();
  if (isCopied && hintsIn(result.stderr).length) {
    fs.writeFileSync(path.join(kept, "stdin"), input);
    const test = path.basename(Deno.mainModule);
    fs.writeFileSync(path.join(kept, "run.json"), JSON.stringify({ test, dir, args, ...result }));
  } else fs.rmSync(kept, { recursive: true, force: true });
  return result;
}
