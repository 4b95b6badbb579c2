// The files that --list and --html name. They are checked before any work, and appear together or not at all.
import { REPORTS, type Reports } from "../context.ts";
import { Draft } from "../disk/draft.ts";
import { attempt, entryAt, folded, identityOf, statOf } from "../disk/files.ts";
import { firstRead, type RunInput } from "../disk/overlap.ts";
import { isWithin, realPlace, splitPath } from "../disk/paths.ts";
import { UsageError } from "../errors.ts";
import type { ListedMatch } from "../mod.ts";
import type { Console } from "./console.ts";
import { stdout } from "./terminal.ts";

const BUFFERED: number = 2 ** 18;
const START = '{"split":';

/** A slip such as `--list train.jsonl` must not cost anyone their data, so only an earlier list is replaced. */
function checkListPath(path: string, operands: readonly unknown[]): void {
  const folder = identityOf(splitPath(path).dir);
  const isRead = (input: unknown): boolean => folder !== undefined && identityOf(String(input)) === folder;
  if (operands.some(isRead)) {
    throw new UsageError(`--list would write ${path} among the files of a split`, "give a path outside it");
  }
  if (!entryAt(path)) return;
  const startOf = (): string => {
    using file = Deno.openSync(path);
    const bytes = new Uint8Array(4096);
    return new TextDecoder().decode(bytes.subarray(0, file.readSync(bytes) ?? 0));
  };
  const start = statOf(path)?.isFile ? attempt(`read ${path}`, startOf) : undefined;
  if (start === "" || start?.startsWith(START) && start.includes(`,"match":${START}`)) return;
  throw new UsageError(`--list would overwrite ${path}, which is not a list of matches`, "give another name");
}

/** Likewise, only an earlier page is replaced. */
function checkPagePath(path: string): void {
  if (!entryAt(path) || (/\.html?$/i.test(path) && !statOf(path)?.isDirectory)) return;
  throw new UsageError(
    `--html would overwrite ${path}, which is not an HTML file`,
    "give a name that ends in .html",
  );
}

/** Whether one path is the other or lies below it, on any disk. Neither need exist yet. */
function overlap(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => folded(realPlace(path)));
  return isWithin(first, second) || isWithin(second, first);
}

export interface ReportFlags {
  html?: string;
  /** "-" is stdout. */
  list?: string;
}

export class ReportFiles<Outcome> implements Reports<Outcome> {
  readonly #flags: ReportFlags;
  readonly #pageOf: (outcome: Outcome) => string;
  readonly #files: { flag: string; path: string }[] = [];
  readonly #drafts = new Map<string, Draft>();
  #matches = "";
  #refusal?: UsageError;

  /** `operands` are the files and folders that were named as splits. */
  constructor(
    flags: ReportFlags,
    pageOf: (outcome: Outcome) => string,
    console: Console,
    operands: readonly unknown[] = [],
  ) {
    const { html, list } = flags;
    this.#flags = flags;
    this.#pageOf = pageOf;
    if (list === "-" && console.json) {
      throw new UsageError("--list - cannot go with --json: both print to stdout");
    }
    if (html !== undefined) {
      checkPagePath(html);
      this.#claim("--html", html);
    }
    if (list !== undefined && list !== "-") {
      checkListPath(list, operands);
      this.#claim("--list", list);
    }
  }

  #claim(flag: string, path: string): void {
    if (/\.ttv\.jsonl?$/i.test(path)) {
      throw new UsageError(
        `${flag} would write ${path}, which has the name of a manifest`,
        "give another name",
      );
    }
    Draft.probe(path);
    if (this.#files.some((other) => overlap(path, other.path))) {
      throw new UsageError(`--list and --html would both write ${path}`, "give each a name of its own");
    }
    this.#files.push({ flag, path });
  }

  /** What the library call needs beside its own options. */
  get options(): object {
    const onMatch = (match: ListedMatch): void => {
      this.#matches += `${JSON.stringify(match)}\n`;
      if (this.#matches.length > BUFFERED) this.#flushMatches();
    };
    return { [REPORTS]: this, ...this.#flags.list === undefined ? {} : { onMatch } };
  }

  refuseInput(input: RunInput): void {
    const read = firstRead(this.#files.map(({ path }) => path), [input]);
    const file = this.#files.find(({ path }) => path === read);
    if (!file) return;
    this.#refusal = new UsageError(
      `${file.flag} would overwrite ${read}, which is an input`,
      "give another name",
    );
    throw this.#refusal;
  }

  refuseAmong(owned: readonly string[]): void {
    for (const { flag, path } of this.#files) {
      const taken = owned.find((other) => overlap(path, other));
      if (taken === undefined) continue;
      throw new UsageError(
        `${flag} would write ${path}, but ${taken} belongs to a result`,
        "give another path",
      );
    }
  }

  #append(path: string, text: string): void {
    if (!this.#drafts.has(path)) this.#drafts.set(path, new Draft(path));
    this.#drafts.get(path)!.write(text);
  }

  #flushMatches(): void {
    const { list } = this.#flags;
    if (list === "-") stdout.write(this.#matches);
    else if (list !== undefined) this.#append(list, this.#matches);
    this.#matches = "";
  }

  write(outcome: Outcome): void {
    // A verification takes an error in opening a file for a finding, and goes on.
    if (this.#refusal) throw this.#refusal;
    this.#flushMatches();
    if (this.#flags.html !== undefined) this.#append(this.#flags.html, this.#pageOf(outcome));
    for (const draft of this.#drafts.values()) draft.finish();
  }

  publish(): void {
    Draft.publishTogether([...this.#drafts.values()]);
  }

  [Symbol.dispose](): void {
    // The first draft may have made the folder that the second lies in.
    for (const draft of [...this.#drafts.values()].reverse()) draft[Symbol.dispose]();
    this.#drafts.clear();
  }
}
