// Standard output and standard error, and what each can show.
import { Outlet } from "./outlet.ts";

/** An environment variable, if Deno lets it be read without asking. */
export function environment(variable: string): string | undefined {
  return Deno.permissions.querySync({ name: "env", variable }).state === "granted"
    ? Deno.env.get(variable)
    : undefined;
}

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;
export type Style = keyof typeof CODES;

const stopping = new AbortController();

/** From now on, nothing waits for a reader: `Channel.drained` rejects with this reason. */
export function stopWaitingForReaders(reason: unknown): void {
  stopping.abort(reason);
}

/** Resolves when an outlet's writes so far have ended, or the run is stopped. */
function finishedOrStopped({ finished }: Outlet): Promise<void> {
  const { signal } = stopping;
  return new Promise((resolve) => {
    const end = (): void => {
      signal.removeEventListener("abort", end);
      resolve();
    };
    if (signal.aborted) return resolve();
    signal.addEventListener("abort", end);
    finished.then(end);
  });
}

export class Channel {
  readonly outlet: Outlet;
  readonly #stream: typeof Deno.stdout;

  constructor(stream: typeof Deno.stdout) {
    this.#stream = stream;
    this.outlet = new Outlet(stream);
  }

  get isTerminal(): boolean {
    return this.#stream.isTerminal() && environment("TERM") !== "dumb";
  }

  get hasColour(): boolean {
    return this.isTerminal && !Deno.noColor;
  }

  get width(): number {
    try {
      return (this.isTerminal && Deno.consoleSize().columns) || 100;
    } catch {
      return 100;
    }
  }

  paint(style: Style, text: string): string {
    return this.hasColour && text ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
  }

  /** Never blocks. Whoever writes much awaits `drained` now and then, or it all piles up in memory. */
  write(content: string | Uint8Array): void {
    if (!content.length) return;
    // Both streams may lead to one place, so each waits for what the other was given before.
    const { outlet: other } = this === stdout ? stderr : stdout;
    this.outlet.add(
      typeof content === "string" ? new TextEncoder().encode(content) : content,
      other.isIdle ? undefined : finishedOrStopped(other),
    );
  }

  /** Waits until the reader has taken everything. Rejects if a write has failed, or the run is stopped first. */
  async drained(): Promise<void> {
    await finishedOrStopped(this.outlet);
    stopping.signal.throwIfAborted();
    this.outlet.throwIfFailed();
  }

  print(lines: string[]): void {
    this.write(lines.map((line) => `${line}\n`).join(""));
  }
}

export const stdout: Channel = new Channel(Deno.stdout);
export const stderr: Channel = new Channel(Deno.stderr);
