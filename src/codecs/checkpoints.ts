// Places from which a later pass can decode without what came before. They wait in a temporary file.
import { TempFile } from "../disk/temp_file.ts";
import { DataError } from "../errors.ts";

/** Those of one input, in order of position. What a position and a state are is up to the decoder. */
export interface Checkpoints {
  /** Has no effect unless `position` is past every earlier one. */
  save(position: number, state: Uint8Array): void;
  /** The position of the first one past `position`. */
  after(position: number): number | undefined;
  /** The state that was saved at just this position. */
  at(position: number): Uint8Array | undefined;
}

/** Holds the checkpoints of all inputs. Its memory is three numbers for each, so for every few megabytes. */
export class CheckpointFile implements Disposable {
  readonly #tempDir?: string;
  #file?: TempFile;
  #size = 0;
  #isClosedToMore = false;

  constructor(tempDir: string | undefined) {
    this.#tempDir = tempDir;
  }

  /** Starts those of one more input. */
  open(): Checkpoints {
    const saved: { position: number; offset: number; length: number }[] = [];
    const countUpTo = (position: number): number => {
      let low = 0;
      let high = saved.length;
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (saved[middle].position <= position) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    return {
      save: (position, state) => {
        if (countUpTo(position - 1) < saved.length) return;
        const offset = this.#size;
        if (this.#append(state)) saved.push({ position, offset, length: state.length });
      },
      after: (position) => saved[countUpTo(position)]?.position,
      at: (position) => {
        const found = saved[countUpTo(position) - 1];
        if (found?.position !== position) return undefined;
        return this.#file?.read(found.offset, new Uint8Array(found.length));
      },
    };
  }

  /** Checkpoints only save time, so a run goes on without more of them if there is no room. */
  #append(state: Uint8Array): boolean {
    if (this.#isClosedToMore) return false;
    try {
      this.#file ??= new TempFile(this.#tempDir);
      this.#file.write(this.#size, state);
      this.#size += state.length;
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      this.#isClosedToMore = true;
    }
    return !this.#isClosedToMore;
  }

  [Symbol.dispose](): void {
    this.#isClosedToMore = true;
    this.#file?.[Symbol.dispose]();
    this.#file = undefined;
  }
}
