// What one invocation says, and how much.
import type { Notice, RunOptions } from "../mod.ts";
import { PARSED } from "../option_names.ts";
import { printable } from "../text.ts";
import type { RunEvent } from "./events.ts";
import { ProgressDisplay } from "./progress.ts";
import { type Channel, environment, stderr, stdout, type Style } from "./terminal.ts";
import { prepareWidths } from "./width.ts";

const NOTICE_STYLES: Record<Notice["level"] | "error", Style> = {
  error: "red",
  warning: "yellow",
  note: "cyan",
  detail: "dim",
};

export const SENDS_EVENTS: boolean = environment("TTV_EVENTS") === "1";

export function send(event: RunEvent): void {
  stderr.print([JSON.stringify(event)]);
}

export function tell(level: keyof typeof NOTICE_STYLES, message: string, hint?: string): void {
  if (SENDS_EVENTS) return send({ event: level, message: printable(message), hint: hint && printable(hint) });
  const lines = [`${stderr.paint(NOTICE_STYLES[level], `${level}:`)} ${printable(message)}`];
  stderr.print(hint ? [...lines, `${stderr.paint("dim", "hint:")} ${printable(hint)}`] : lines);
}

export class Console {
  verbosity = 0;
  quiet = false;
  json = false;
  exitCode = 0;
  /** Whether a manifest settles the options, so that the flags in a notice's hint are of no use to this command. */
  followsManifest = false;
  readonly #signal: AbortSignal;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  #fitted(hint: string | undefined): string | undefined {
    const namesFlag = hint !== undefined && /(^| )--?[a-z]/.test(hint);
    return this.followsManifest && namesFlag ? `for a new split or mend: ${hint}` : hint;
  }

  /** Makes a library call, with live progress on a terminal and its notices on stderr. */
  async watch<T>(
    call: (options: RunOptions) => Promise<T>,
    totalRows?: number,
    showsProgress: boolean = true,
  ): Promise<T> {
    using display = stderr.isTerminal && !this.quiet && showsProgress ? new ProgressDisplay() : undefined;
    if (display) display.totalRows = totalRows;
    const events = SENDS_EVENTS && !this.quiet ? await import("./events.ts") : undefined;
    let lastHint: string | undefined;
    const result = await call({
      ...{ [PARSED]: true },
      signal: this.#signal,
      onProgress: events ? events.progressSender(send) : display && ((progress) => display.update(progress)),
      onNotice: this.quiet ? undefined : ({ level, message, hint }) => {
        if (level === "detail" && !this.verbosity) return;
        display?.clear();
        tell(level, message, hint === lastHint ? undefined : this.#fitted(hint));
        lastHint = hint;
      },
    });
    if (!this.quiet || SENDS_EVENTS) await prepareWidths(result);
    return result;
  }

  warn(message: string, hint?: string): void {
    if (!this.quiet) tell("warning", message, hint);
  }

  /** Prints the document for --json, and the text for people on `channel`, or on stderr if stdout is taken. */
  present(document: unknown, channel: Channel, text: (out: Channel) => string[]): void {
    const out = this.json ? stderr : channel;
    if (SENDS_EVENTS) {
      send({ event: "summary", text: text(stderr).join("\n"), document: this.json ? undefined : document });
    } else if (!this.quiet) out.print(text(out));
    // JSON.stringify escapes the C0 controls only.
    if (this.json) stdout.print([JSON.stringify(document, null, 2).replace(/[^\n]+/g, printable)]);
  }

  /** Sends the result's page to a program that reads events. The page is made only then. */
  async offerPage(pageOf: () => string | Promise<string>): Promise<void> {
    if (SENDS_EVENTS) send({ event: "page", html: await pageOf() });
  }

  /** Ends with status 1. The reason goes to stderr too, unless the report on the terminal has just shown it. */
  fail(reason: string): void {
    this.exitCode = 1;
    if (SENDS_EVENTS) send({ event: "finding" });
    else if (this.quiet || !(this.json || stdout.isTerminal)) tell("error", reason);
  }
}
