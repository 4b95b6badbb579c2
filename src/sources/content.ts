// From a source's stored bytes to its content: decompressed, and converted if it is UTF-16.
import { chunksOf, PeekableReader, readerOf } from "../codecs/byte_reader.ts";
import type { Checkpoints } from "../codecs/checkpoints.ts";
import type { Chunks, PackedFile } from "../codecs/codec.ts";
import { codecOf, CODECS, type Compression, withoutCompressionSuffix } from "../codecs/list.ts";
import type { Context } from "../context.ts";
import { splitPath } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import { refuseForeign, SIGNATURE_LENGTH, utf16Of } from "./signatures.ts";
import { encodingName } from "./encoding.ts";
import type { Source } from "./source.ts";

export interface ContentOptions {
  /** "utf-8", "utf-16le", "utf-16be", or a single-byte code page such as "windows-1250". */
  encoding?: string;
  /** The file to read inside a zip archive. */
  entry?: string;
}

export interface Content {
  reader: PeekableReader;
  /** The name of the file, or of the archive's entry, less any compression suffix. */
  fileName: string;
  /** From the outside in. */
  compression: Compression[];
  entry?: string;
  /** The encoding that the content was converted from. */
  utf16?: string;
}

const MOST_LAYERS = 4;

/** Puts the file's name before the message of a decoder, which does not know it. */
function withName(error: unknown, name: string): unknown {
  if (!(error instanceof DataError) || error.message.includes(`${name}: `)) return error;
  return new DataError(`${name}: ${error.message}`, error.hint, error);
}

async function* named(chunks: Chunks, name: string): AsyncGenerator<Uint8Array> {
  try {
    yield* chunks;
  } catch (error) {
    throw withName(error, name);
  }
}

async function* fromUtf16(chunks: Chunks, encoding: string): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const encoder = new TextEncoder();
  const convert = (chunk?: Uint8Array): Uint8Array => {
    try {
      return encoder.encode(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      throw new DataError(
        `the UTF-16 text is ${chunk ? "damaged: it has half of a surrogate pair" : "truncated"}`,
        "converting it would alter a row; if the file is not UTF-16, pass --encoding",
      );
    }
  };
  for await (const chunk of chunks) yield convert(chunk);
  yield convert();
}

/** Takes the layers off one source, from the outside in. */
class Unwrapper {
  readonly content: Content;
  readonly #source: Source;
  readonly #context: Context;
  /** The source, if it was opened for random access too. */
  #file?: { close(): void };

  constructor(source: Source, stored: PeekableReader, context: Context) {
    this.#source = source;
    this.#context = context;
    this.content = { reader: stored, fileName: splitPath(source.name).name, compression: [] };
  }

  start(): Promise<Uint8Array> {
    return this.content.reader.peek(SIGNATURE_LENGTH);
  }

  /** Makes `chunks`, which are made of the content so far, the content. */
  wrap(chunks: Chunks): void {
    const inner = this.content.reader;
    const close = (): void => {
      inner.close();
      this.#closeFile();
    };
    this.content.reader = new PeekableReader(readerOf(named(chunks, this.#source.name), close));
  }

  async refuseParts(): Promise<void> {
    const codec = CODECS.find(({ partNames }) => partNames?.test(this.#source.path ?? ""));
    const decoder = await codec?.load();
    if (!decoder || !("refusePart" in decoder)) return;
    await this.#naming(decoder.refusePart(this.#asFile()));
    this.#closeFile();
  }

  /** Takes off one layer of compression. Returns false if there is none. */
  async decompress(entry: string | undefined, checkpoints: Checkpoints | undefined): Promise<boolean> {
    const { content } = this;
    const { name } = this.#source;
    const codec = codecOf(await this.start());
    if (!codec) return false;
    if (content.compression.length === MOST_LAYERS) {
      throw new DataError(`${name} is compressed more than ${MOST_LAYERS} times over`, "unpack it first");
    }
    const decoder = await codec.load();
    if ("decode" in decoder) {
      this.wrap(decoder.decode({ reader: content.reader, context: this.#context, checkpoints }));
    } else if (content.compression.length) {
      throw new DataError(
        `${name} holds a ${codec.name} archive inside other compression`,
        "unpack it first",
      );
    } else {
      const opened = await this.#naming(decoder.openEntry({ ...this.#asFile(), entry, checkpoints }));
      content.entry = opened.name;
      content.fileName = splitPath(opened.name).name;
      this.wrap(opened.content);
    }
    content.compression.push(codec.name);
    return true;
  }

  close(): void {
    this.content.reader.close();
    this.#closeFile();
  }

  #asFile(): PackedFile {
    return {
      reader: this.content.reader,
      context: this.#context,
      path: this.#source.path,
      openRandomAccess: async () => {
        const file = await this.#source.openRandomAccess(await this.start());
        this.#file = file;
        return {
          size: file.size,
          // These reads never wait, so a long run of them would keep signals out.
          readAt: (offset, length) => this.#context.checkpoint().then(() => file.readAt(offset, length)),
        };
      },
    };
  }

  #naming<T>(work: Promise<T>): Promise<T> {
    return work.catch((error) => Promise.reject(withName(error, this.#source.name)));
  }

  #closeFile(): void {
    this.#file?.close();
    this.#file = undefined;
  }
}

/** `checkpointsOf` gives those of each layer of compression, by its depth, if the source will be read again. */
export async function openContent(
  source: Source,
  options: ContentOptions,
  context: Context,
  checkpointsOf?: (depth: number) => Checkpoints,
): Promise<Content> {
  const unwrapper = new Unwrapper(source, new PeekableReader(await source.open()), context);
  const { content } = unwrapper;
  try {
    await unwrapper.refuseParts();
    let depth = 0;
    while (await unwrapper.decompress(options.entry, checkpointsOf?.(depth))) depth++;
    const start = await unwrapper.start();
    refuseForeign(start, source.name);
    const given = encodingName(options.encoding ?? "auto");
    if (given === "auto") content.utf16 = utf16Of(start);
    else if (given.startsWith("utf-16")) content.utf16 = utf16Of(start) ?? given;
    if (content.utf16) unwrapper.wrap(fromUtf16(chunksOf(content.reader), content.utf16));
  } catch (error) {
    unwrapper.close();
    throw error;
  }
  content.fileName = withoutCompressionSuffix(content.fileName);
  return content;
}
