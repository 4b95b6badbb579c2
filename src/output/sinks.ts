// Where the bytes of output files go: straight to disk, or through a compressor.
import { Compressor } from "../codecs/compressor.ts";
import type { OutputCodec } from "../codecs/list.ts";
import type { Context } from "../context.ts";
import type { Sink, Sinks, Tree } from "../formats/sink.ts";
import type { OutputFile } from "./output_file.ts";
import type { Staging } from "./staging.ts";

/** For a run that only counts. */
export const NOWHERE: Sinks = { open: (): Sink => ({ write(): void {}, close(): void {} }), discards: true };

/** Up to this many splits, each keeps its file open. More take turns, so that no limit on open files is hit. */
const FEW_SPLITS = 48;
/** What the buffers of all splits may take together. */
const BUFFERS: number = 40 * 2 ** 20;

export function bufferSizeFor(splits: number): number {
  return Math.max(Math.floor(BUFFERS / splits), 4096);
}

function directSink(file: OutputFile): Sink {
  file.open();
  return {
    write: (bytes) => file.write(bytes),
    written: (count, failure) => file.written(count, failure),
    close: () => file.close(),
  };
}

function bufferedSink(file: OutputFile, size: number): Sink {
  const buffer = new Uint8Array(size);
  let filled = 0;
  return {
    write(bytes: Uint8Array): void {
      if (filled + bytes.length > size) {
        file.write(buffer.subarray(0, filled), bytes);
        filled = 0;
      } else {
        buffer.set(bytes, filled);
        filled += bytes.length;
      }
    },
    close(): void {
      file.close(buffer.subarray(0, filled));
      buffer.buffer.transfer(0);
    },
  };
}

export class DiskSinks implements Sinks, Disposable {
  readonly #staging: Staging;
  readonly #staysOpen: boolean;
  readonly #bufferSize: number;
  readonly #compressor?: Compressor;

  constructor(
    staging: Staging,
    splits: number,
    codec: OutputCodec | undefined,
    level: number | undefined,
    context: Context,
  ) {
    this.#staging = staging;
    this.#staysOpen = splits <= FEW_SPLITS;
    this.#bufferSize = bufferSizeFor(splits);
    this.#compressor = codec && new Compressor({ codec, level, bufferSize: this.#bufferSize }, context);
  }

  newDraftPrefix(): string | undefined {
    return this.#staysOpen && !this.#compressor ? this.#staging.newDraftPrefix() : undefined;
  }

  open(path: string, draft?: string): Sink {
    const file = this.#staging.create(path, this.#staysOpen, draft);
    if (this.#compressor) {
      return this.#compressor.open((pieces, isLast) =>
        isLast ? file.close(...pieces) : file.write(...pieces)
      );
    }
    return this.#staysOpen ? directSink(file) : bufferedSink(file, Math.min(this.#bufferSize, 2 ** 18));
  }

  plain(): Sinks {
    return {
      open: (path) => bufferedSink(this.#staging.create(path, false), Math.min(this.#bufferSize, 2 ** 18)),
      tree: (path) => this.tree(path),
    };
  }

  tree(path: string): Tree {
    return this.#staging.createTree(path);
  }

  async settle(all: boolean): Promise<void> {
    await this.#compressor?.settle(all);
  }

  [Symbol.dispose](): void {
    this.#compressor?.[Symbol.dispose]();
  }
}
