// The command that was probably meant by one that cannot run.
import { commandLine } from "../shell.ts";

/** The flags of scikit-learn's train_test_split, and their values. */
const FOREIGN = /^--(test|train|val|valid|validation)[-_]size(?:=(.*))?$|^--random[-_]state(?:=(.*))?$/;
const SIZED = /^(-[pr]|--(prop|rows|folds|before|replay))/;

function sizeFlag(sizes: Map<string, string>): string[] {
  const areCounts = [...sizes.values()].every((size) => /^\d+$/.test(size));
  const others = [...sizes].filter(([name]) => name !== "train" && name !== "test").map((entry) =>
    entry.join("=")
  );
  const spec = [`train=${sizes.get("train") ?? "rest"}`, ...others];
  if (sizes.has("test") || sizes.has("train")) spec.push(`test=${sizes.get("test") ?? "rest"}`);
  return [areCounts ? "--rows" : "--prop", spec.join()];
}

/** The arguments of a split, in ttv's words and with some sizes. */
function translated(args: string[]): string[] {
  const words: string[] = [];
  const sizes = new Map<string, string>();
  for (let i = 0; i < args.length; i++) {
    const [flag, split, size, seed] = FOREIGN.exec(args[i]) ?? [];
    if (!flag) words.push(args[i]);
    else if (split) sizes.set(split, size ?? args[++i] ?? "0.2");
    else words.push("--seed", seed ?? args[++i] ?? "42");
  }
  if (words.some((word) => SIZED.test(word))) return words;
  return [...words, ...sizes.size ? sizeFlag(sizes) : ["--prop", "train=0.8,test=0.2"]];
}

/** A hint for arguments that the parser refused. `command` is the one that they name, if any. */
export function meantCommand(args: string[], command: string | undefined): string | undefined {
  const operand = args.find((arg) => !arg.startsWith("-")) ?? "";
  const isForeign = args.some((arg) => FOREIGN.test(arg));
  let words: string[];
  if (command === "split" && isForeign) words = translated(args);
  else if (command) return undefined;
  else if (operand.endsWith(".ttv.json")) words = ["verify", ...args];
  else if (isForeign || /[./\\]/.test(operand)) words = ["split", ...translated(args)];
  else return undefined;
  return `did you mean: ttv ${commandLine(words)}`;
}
