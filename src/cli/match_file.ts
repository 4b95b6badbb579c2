// The file that --list names: a line of JSON for each match.
import { attempt, entryAt, identityOf, statOf } from "../disk/files.ts";
import { splitPath } from "../disk/paths.ts";
import { UsageError } from "../errors.ts";
import type { AuditOptions, ListedMatch } from "../mod.ts";
import type { Console } from "./console.ts";
import { Draft } from "../disk/draft.ts";
import { stdout } from "./terminal.ts";

const BUFFERED: number = 2 ** 18;
const START = '{"split":';

/** A slip such as `--list train.jsonl` must not cost anyone their data, so only an earlier list is replaced. */
function checkListPath(path: string, inputs: readonly string[]): void {
  const folder = identityOf(splitPath(path).dir);
  const isRead = (input: string): boolean => folder !== undefined && identityOf(input) === folder;
  if (inputs.some(isRead)) {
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

/** It appears whole or not at all. "-" is stdout. */
class MatchFile implements Disposable {
  readonly #path?: string;
  #draft?: Draft;
  #text = "";

  constructor(path: string, inputs: readonly string[]) {
    if (path === "-") return;
    checkListPath(path, inputs);
    Draft.probe(path);
    this.#path = path;
  }

  readonly add = (match: ListedMatch): void => {
    this.#text += `${JSON.stringify(match)}\n`;
    if (this.#text.length > BUFFERED) this.#flush();
  };

  #flush(): void {
    if (this.#path === undefined) stdout.write(this.#text);
    else {
      this.#draft ??= new Draft(this.#path);
      this.#draft.write(this.#text);
    }
    this.#text = "";
  }

  finish(): void {
    this.#flush();
    this.#draft?.publish();
  }

  [Symbol.dispose](): void {
    this.#draft?.[Symbol.dispose]();
  }
}

/** Call it before the work starts. */
export function listTo(
  path: string | undefined,
  { splits = [] }: Pick<AuditOptions, "splits">,
  console: Console,
): MatchFile | undefined {
  if (path === "-" && console.json) {
    throw new UsageError("--list - cannot go with --json: both print to stdout");
  }
  return path === undefined
    ? undefined
    : new MatchFile(path, splits.flatMap(({ inputs }) => inputs as string[]));
}
