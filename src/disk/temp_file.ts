import { attempt, readAt, writeAllSync } from "./files.ts";

const HINT = "choose another folder for temporary files with --temp-dir";

/** A file with no name, so that the system reclaims it however the process ends, even by SIGKILL. */
export class TempFile implements Disposable {
  readonly #file: Deno.FsFile;
  readonly #action: string;

  constructor(dir: string | undefined) {
    this.#action = `write a temporary file${dir === undefined ? "" : ` in ${dir}`}`;
    this.#file = attempt(this.#action, () => {
      const path = Deno.makeTempFileSync({ dir, prefix: "ttv-" });
      try {
        return Deno.openSync(path, { read: true, write: true });
      } finally {
        Deno.removeSync(path);
      }
    }, HINT);
  }

  write(offset: number, bytes: Uint8Array): void {
    attempt(this.#action, () => {
      this.#file.seekSync(offset, Deno.SeekMode.Start);
      writeAllSync(this.#file, bytes);
    }, HINT);
  }

  /** Returns the part of `into` that was filled. */
  read(offset: number, into: Uint8Array): Uint8Array {
    return attempt("read a temporary file", () => readAt(this.#file, offset, into));
  }

  [Symbol.dispose](): void {
    this.#file.close();
  }
}
