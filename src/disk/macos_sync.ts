// On macOS, each of Deno's syncs flushes the whole cache of the drive. The system's own `fsync` only hands a file to
// the drive, and still reports a failed write, so many files can share one flush after it.
import { DataError } from "../errors.ts";
import type { Target } from "./sync.ts";

const LIBRARY = "/usr/lib/libSystem.B.dylib";
const READ_ONLY = 0;
const SYMBOLS = {
  open: { parameters: ["buffer", "i32"], result: "i32" },
  fsync: { parameters: ["i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
} as const;

type SyncStatus = "synced" | "unopened" | "failed";

/** Syncs files without a flush. The caller must follow them with one of Deno's syncs on the same disk. */
export class PlainSync implements Disposable {
  readonly #library = Deno.dlopen(LIBRARY, SYMBOLS);

  /** Returns nothing if Deno allows no native calls, or if the file system of `dir` cannot sync in this way. */
  static on(dir: string): PlainSync | undefined {
    if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return undefined;
    const plain = new PlainSync();
    if (plain.#fsync(dir) === "synced") return plain;
    plain[Symbol.dispose]();
    return undefined;
  }

  #fsync(path: string): SyncStatus {
    const { open, fsync, close } = this.#library.symbols;
    const descriptor = open(new TextEncoder().encode(`${path}\0`), READ_ONLY);
    if (descriptor < 0) return "unopened";
    const status = fsync(descriptor);
    close(descriptor);
    return status === 0 ? "synced" : "failed";
  }

  /**
   * Returns false if the file cannot be opened, and one of Deno's syncs must do it or say why not. A failed sync is
   * never left to Deno, because a system may report a lost write only once.
   */
  sync({ path, shownAs }: Target): boolean {
    const outcome = this.#fsync(path);
    if (outcome === "failed") throw new DataError(`cannot write ${shownAs}: the disk did not store it`);
    return outcome === "synced";
  }

  [Symbol.dispose](): void {
    this.#library.close();
  }
}
