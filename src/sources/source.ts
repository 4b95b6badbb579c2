// Where bytes come from: a regular file, or something that can be read only once.
import { type ByteReader, chunksOf, PeekableReader, readerOf } from "../codecs/byte_reader.ts";
import type { RandomAccess } from "../codecs/codec.ts";
import { awaitedLater } from "../threads/read_ahead.ts";
import type { Context } from "../context.ts";
import { attempt, ioError, readAt } from "../disk/files.ts";
import { TempFile } from "../disk/temp_file.ts";
import { DataError } from "../errors.ts";

/** A source that can be read at any offset. */
export interface RandomFile extends RandomAccess {
  /** Returns the part of `into` that was filled, which is all of it unless the file ends. */
  readInto(offset: number, into: Uint8Array): Uint8Array;
  close(): void;
}

function randomFile(size: number, readInto: RandomFile["readInto"], close: () => void): RandomFile {
  const readAt = (offset: number, length: number): Promise<Uint8Array> =>
    Promise.resolve(readInto(offset, new Uint8Array(length)));
  return { size, readInto, readAt, close };
}

export interface Source extends Disposable {
  /** What messages call it. */
  readonly name: string;
  /** Its path, unless it is standard input or a stream. */
  readonly path?: string;
  /** Its stored size, if it is a regular file. */
  readonly size?: number;
  /** Set for a folder of samples, which cannot be opened. */
  readonly isFolder?: true;
  /** How many partition folders lie between it and the folder in which it was found. */
  readonly depth?: number;
  /** How far the latest reader has come. */
  readonly position: number;
  /** Its first bytes, fewer only if it ends. Call it before `open`. */
  peek(length: number): Promise<Uint8Array>;
  /** Only a regular file can be opened at an offset. */
  open(offset?: number): Promise<ByteReader>;
  /** For containers that keep their index at the end. `start` is what has been read so far. */
  openRandomAccess(start: Uint8Array): Promise<RandomFile>;
  /** Throws if the source is known to have changed since it was found. */
  checkUnchanged(): void;
}

export function inputChanged(name: string): DataError {
  return new DataError(`${name} changed while it was being read`, "run again once nothing else writes to it");
}

/** Closing twice is harmless, and an unfinished read is cancelled. */
function fileReader(file: Deno.FsFile, name: string, onRead: (count: number) => void): ByteReader {
  let open = true;
  return {
    async read(into: Uint8Array): Promise<number> {
      try {
        const count = await file.read(into) ?? 0;
        onRead(count);
        return count;
      } catch (error) {
        throw ioError(`read ${name}`, error);
      }
    },
    close(): void {
      if (open) file.close();
      open = false;
    },
  };
}

/** A stream's own iterator would cancel it only after a read that may never end. */
function streamReader(stream: ReadableStream<Uint8Array>): ByteReader {
  const reader = stream.getReader();
  const next = (): Promise<IteratorResult<Uint8Array>> =>
    reader.read() as Promise<IteratorResult<Uint8Array>>;
  return readerOf({ [Symbol.asyncIterator]: () => ({ next }) }, () => {
    awaitedLater(reader.cancel());
    reader.releaseLock();
  });
}

export class FileSource implements Source {
  readonly name: string;
  readonly path: string;
  readonly size: number;
  readonly depth: number;
  position = 0;
  readonly #modified?: number;

  constructor(path: string, info: Deno.FileInfo, depth: number = 0) {
    this.name = path;
    this.path = path;
    this.depth = depth;
    this.size = info.size;
    this.#modified = info.mtime?.getTime();
  }

  #openFile(): Deno.FsFile {
    return attempt(`read ${this.name}`, () => Deno.openSync(this.path));
  }

  peek(length: number): Promise<Uint8Array> {
    using file = this.#openFile();
    return Promise.resolve(attempt(`read ${this.name}`, () => readAt(file, 0, new Uint8Array(length))));
  }

  open(offset: number = 0): Promise<ByteReader> {
    const file = this.#openFile();
    this.position = file.seekSync(offset, Deno.SeekMode.Start);
    return Promise.resolve(fileReader(file, this.name, (count) => this.position += count));
  }

  openRandomAccess(): Promise<RandomFile> {
    const file = this.#openFile();
    const readInto = (offset: number, into: Uint8Array): Uint8Array => {
      this.position = offset + into.length;
      return attempt(`read ${this.name}`, () => readAt(file, offset, into));
    };
    return Promise.resolve(randomFile(this.size, readInto, () => file.close()));
  }

  checkUnchanged(): void {
    const info = attempt(`read ${this.name}`, () => Deno.statSync(this.path));
    if (info.size !== this.size || info.mtime?.getTime() !== this.#modified) throw inputChanged(this.name);
  }

  [Symbol.dispose](): void {}
}

/** Standard input, a named pipe or a stream. Where passes repeat, its bytes are kept in a temporary file. */
export class PipeSource implements Source {
  readonly name: string;
  readonly path?: string;
  position = 0;
  readonly #connect: () => Promise<ByteReader>;
  readonly #context: Context;
  readonly #repeats: boolean;
  readonly #stream?: ReadableStream<Uint8Array>;
  #pipe?: PeekableReader;
  #spool?: TempFile;
  #spooled = 0;
  #ended = false;
  /** The read from the pipe that is under way. */
  #taking?: Promise<number>;

  /** `origin` is a path, "-" for standard input, or a stream. */
  constructor(origin: string | ReadableStream<Uint8Array>, name: string, repeats: boolean, context: Context) {
    this.name = name;
    this.#repeats = repeats;
    this.#context = context;
    if (typeof origin !== "string") {
      // Callers without types also pass other iterables of bytes, such as Node's streams.
      const stream = "getReader" in origin ? origin : ReadableStream.from<Uint8Array>(origin);
      this.#stream = stream;
      this.#connect = () => Promise.resolve(streamReader(stream));
    } else if (origin === "-") {
      this.#connect = () =>
        Promise.resolve({ read: async (into) => await Deno.stdin.read(into) ?? 0, close() {} });
    } else {
      this.path = origin;
      this.#connect = async () => fileReader(await Deno.open(origin), name, () => {});
    }
  }

  async #fromPipe<T>(take: (pipe: PeekableReader) => Promise<T>): Promise<T> {
    try {
      this.#pipe ??= new PeekableReader(await this.#context.unlessStopped(this.#connect()));
      return await this.#context.unlessStopped(take(this.#pipe));
    } catch (error) {
      throw ioError(`read ${this.name}`, error);
    }
  }

  peek(length: number): Promise<Uint8Array> {
    return this.#fromPipe((pipe) => pipe.peek(length));
  }

  /** A pass that stopped early may still be reading ahead. What it takes from the pipe is then found in the spool. */
  async #read(position: number, into: Uint8Array): Promise<number> {
    while (this.#taking && position >= this.#spooled) await this.#taking;
    if (position < this.#spooled) return this.#spool!.read(position, into).length;
    if (this.#ended) return 0;
    this.#taking = this.#take(into).finally(() => this.#taking = undefined);
    return await this.#taking;
  }

  async #take(into: Uint8Array): Promise<number> {
    const count = await this.#fromPipe((pipe) => pipe.read(into));
    this.#ended = count === 0;
    // Ctrl-C ends the writer too. Its end must not pass for the end of the data before the signal is seen.
    if (this.#ended) await this.#context.checkpoint(true);
    this.#keep(into.subarray(0, count));
    return count;
  }

  #keep(bytes: Uint8Array): void {
    if (!this.#spool) return;
    this.#spool.write(this.#spooled, bytes);
    this.#spooled += bytes.length;
  }

  #reader(): ByteReader {
    let { position } = this;
    return {
      read: async (into: Uint8Array): Promise<number> => {
        const count = await this.#read(position, into);
        position += count;
        this.position = position;
        return count;
      },
      close(): void {},
    };
  }

  open(): Promise<ByteReader> {
    if (this.#repeats) this.#spool ??= new TempFile(this.#context.tempDir);
    this.position = 0;
    return Promise.resolve(this.#reader());
  }

  async openRandomAccess(start: Uint8Array): Promise<RandomFile> {
    if (!this.#spool) {
      this.#spool = new TempFile(this.#context.tempDir);
      this.#keep(start);
    }
    this.position = this.#spooled;
    for await (const _ of chunksOf(this.#reader())) await this.#context.checkpoint();
    return randomFile(this.#spooled, (offset, into) => this.#spool!.read(offset, into), () => {});
  }

  checkUnchanged(): void {}

  [Symbol.dispose](): void {
    this.#pipe?.close();
    if (this.#stream && !this.#stream.locked) awaitedLater(this.#stream.cancel());
    this.#spool?.[Symbol.dispose]();
    this.#spool = undefined;
    this.#spooled = 0;
  }
}
