// One staged file. It is synced as it grows, so that little is left to wait for when the run ends.
import { attempt, ioError, writeAllSync } from "../disk/files.ts";
import type { SyncQueue, Target } from "../disk/sync.ts";

/** A file is synced each time that it has grown by this much. */
const SYNC_STEP: number = 8 * 2 ** 20;

export class OutputFile implements Disposable {
  readonly target: Target;
  readonly #action: string;
  readonly #syncs?: SyncQueue;
  readonly #staysOpen: boolean;
  readonly #isDraft: boolean;
  #file?: Deno.FsFile;
  #exists = false;
  #size = 0;
  #unsynced = 0;

  /**
   * Unless it `staysOpen`, it holds a descriptor only during a write. Without `syncs` it is never synced. Of a draft,
   * other threads may have written later bytes already.
   */
  constructor(target: Target, staysOpen: boolean, syncs: SyncQueue | undefined, isDraft: boolean = false) {
    this.#isDraft = isDraft;
    this.target = target;
    this.#action = `write ${target.shownAs}`;
    this.#staysOpen = staysOpen;
    this.#syncs = syncs;
  }

  /** Creates the file, if this is the first use of it. */
  open(): Deno.FsFile {
    this.#syncs?.check();
    const mode = this.#exists ? { append: true } : { write: true, create: true, createNew: !this.#isDraft };
    this.#file ??= attempt(this.#action, () => Deno.openSync(this.target.path, mode));
    this.#exists = true;
    return this.#file;
  }

  #append(pieces: Uint8Array[]): number {
    const file = this.open();
    let count = 0;
    for (const piece of pieces) {
      attempt(this.#action, () => writeAllSync(file, piece));
      count += piece.length;
    }
    return count;
  }

  write(...pieces: Uint8Array[]): void {
    this.#wrote(this.#append(pieces));
    if (!this.#staysOpen) this[Symbol.dispose]();
  }

  /** See `Sink.written`. */
  written(count: number, failure?: Error): void {
    if (failure) throw ioError(this.#action, failure);
    this.#syncs?.check();
    this.#wrote(count);
  }

  /** Counts bytes that have reached the file, from whichever thread. */
  #wrote(count: number): void {
    this.#size += count;
    this.#unsynced += count;
    if (this.#unsynced < SYNC_STEP) return;
    this.#unsynced = 0;
    // Deno does one thing at a time with a descriptor, so a sync through ours would hold up the next write.
    this.#syncs?.add(this.target, 0);
  }

  /** Writes the last pieces, and leaves the descriptor that wrote them to sync the file. */
  close(...pieces: Uint8Array[]): void {
    this.#size += this.#append(pieces);
    if (!this.#syncs) return this[Symbol.dispose]();
    this.#syncs.add(this.target, this.#size, this.#file);
    this.#file = undefined;
  }

  [Symbol.dispose](): void {
    this.#file?.close();
    this.#file = undefined;
  }
}
