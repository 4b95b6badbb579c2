// Standard output and standard error, and what each can show.
import { ioError } from "../disk/files.ts";

/** An environment variable, if Deno lets it be read without asking. */
export function environment(variable: string): string | undefined {
  return Deno.permissions.querySync({ name: "env", variable }).state === "granted"
    ? Deno.env.get(variable)
    : undefined;
}

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;
export type Style = keyof typeof CODES;

export class Channel {
  readonly #stream: typeof Deno.stdout;

  constructor(stream: typeof Deno.stdout) {
    this.#stream = stream;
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

  write(text: string): void {
    const bytes = new TextEncoder().encode(text);
    try {
      for (let done = 0; done < bytes.length;) done += this.#stream.writeSync(bytes.subarray(done));
    } catch (error) {
      // A reader that has seen enough, such as `head`, is no failure, and neither is a lost message.
      if (!(error instanceof Deno.errors.BrokenPipe) && this.#stream !== Deno.stderr) {
        throw ioError("write to stdout", error);
      }
    }
  }

  print(lines: string[]): void {
    this.write(lines.map((line) => `${line}\n`).join(""));
  }
}

export const stdout: Channel = new Channel(Deno.stdout);
export const stderr: Channel = new Channel(Deno.stderr);
