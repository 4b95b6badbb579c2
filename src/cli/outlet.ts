// Writing to stdout and stderr without blocking: no signal is heard while a synchronous write waits for its reader.
import { ioError } from "../disk/files.ts";

/** The writes to one of the two streams, in order. */
export class Outlet {
  /** Set once the reader has seen enough, as `head` does. That is no failure. */
  isClosed = false;
  readonly #stream: typeof Deno.stdout;
  #unfinished = 0;
  #last: Promise<void> = Promise.resolve();
  #failure?: unknown;

  constructor(stream: typeof Deno.stdout) {
    this.#stream = stream;
  }

  get isIdle(): boolean {
    return !this.#unfinished;
  }

  /** Resolves when every write so far has ended, well or not. */
  get finished(): Promise<void> {
    return this.#last;
  }

  /** The write starts at once, unless it must wait for earlier ones or for `after`. */
  add(bytes: Uint8Array, after?: Promise<void>): void {
    const mustWait = after !== undefined || !this.isIdle;
    this.#unfinished++;
    this.#last = mustWait
      ? Promise.all([this.#last, after]).then(() => this.#write(bytes))
      : this.#write(bytes);
  }

  async #write(bytes: Uint8Array): Promise<void> {
    try {
      for (let done = 0; done < bytes.length && !this.isClosed;) {
        done += await this.#stream.write(bytes.subarray(done));
      }
    } catch (error) {
      if (error instanceof Deno.errors.BrokenPipe) this.isClosed = true;
      // A lost message is no failure either.
      else if (this.#stream !== Deno.stderr) this.#failure ??= ioError("write to stdout", error);
    }
    this.#unfinished--;
  }

  /** Throws the error of a failed write, once. */
  throwIfFailed(): void {
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure !== undefined) throw failure;
  }
}
