// A caller without types can misspell an option of a library call, and so lose the guarantee that it stands for.
import type { RunOptions } from "./context.ts";
import { nearest, quoted } from "./text.ts";

/** Marks options that come from the command line, whose parser has refused what it does not know. */
export const PARSED: unique symbol = Symbol("parsed");

const RUN_OPTIONS = [
  "signal",
  "onProgress",
  "onNotice",
  "threads",
  "memory",
  "tempDir",
  "blockSize",
] as const;
export const READ_OPTIONS = [
  "aligned",
  "format",
  "delimiter",
  "quote",
  "escape",
  "lineEnd",
  "header",
  "rowNames",
  "decimalComma",
  "skip",
  "maxRecord",
  "encoding",
  "entry",
] as const;
export const DESTINATION_OPTIONS = ["outputPrefix", "force", "dryRun", "sync"] as const;

/** A list that lacks an option of the call does not compile, and the error names that option. */
type Complete<Options, Name> = Exclude<keyof Options, Name | typeof RUN_OPTIONS[number]> extends infer Lacking
  ? [Lacking] extends [never] ? unknown : { addToThisList: Lacking }
  : never;

/** `own` has the call's options, but for those of every call. Without `onNotice` the warning goes to the console. */
export function warnOfUnknownOptions<Options extends RunOptions, const Name extends keyof Options>(
  given: Options,
  own: readonly Name[] & Complete<Options, Name>,
): void {
  if (PARSED in given) return;
  const known = [...RUN_OPTIONS, ...own] as string[];
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || known.includes(name)) continue;
    const guess = nearest(name, known);
    const message = `the option ${quoted(name)} is unknown to this call, and has no effect`;
    const hint = guess && `did you mean ${quoted(guess)}?`;
    if (given.onNotice) given.onNotice({ level: "warning", message, hint });
    else console.warn(`ttv: ${message}${hint ? `; ${hint}` : ""}`);
  }
}
