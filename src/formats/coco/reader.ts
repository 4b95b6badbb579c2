// Passes over one COCO file, array by array, with the reader of JSON arrays.
import { PeekableReader } from "../../codecs/byte_reader.ts";
import type { Context } from "../../context.ts";
import { TempFile } from "../../disk/temp_file.ts";
import { DataError } from "../../errors.ts";
import { Checksum, Digest } from "../../kernel/checksum.ts";
import { type Content, openContent } from "../../sources/content.ts";
import { inputChanged, type Source } from "../../sources/source.ts";
import type { DatasetOptions, InputStart } from "../dataset.ts";
import type { JsonDocument } from "../json/document.ts";
import { type ElementBlock, elementsAt } from "../json/elements.ts";
import { enterDocument } from "../json/open_array.ts";

export interface Visitor {
  /** By name: what takes the elements of an array, from bracket to bracket. Other arrays are passed over. */
  arrays: Record<string, (blocks: AsyncIterable<ElementBlock>) => Promise<void>>;
  /** Sees every byte in order, and those of a block before the block is given out. */
  onBytes?(bytes: Uint8Array): void;
}

/** A document shows its checksum every byte that it takes, so this one passes them on. */
class WatchedChecksum extends Checksum {
  readonly #watch: (bytes: Uint8Array) => void;

  constructor(watch: (bytes: Uint8Array) => void) {
    super();
    this.#watch = watch;
  }

  override add(bytes: Uint8Array): void {
    this.#watch(bytes);
    super.add(bytes);
  }
}

function readerOfSpool(spool: TempFile): PeekableReader {
  let position = 0;
  const read = (into: Uint8Array): Promise<number> => {
    const { length } = spool.read(position, into);
    position += length;
    return Promise.resolve(length);
  };
  return new PeekableReader({ read, close(): void {} });
}

export class CocoReader implements Disposable {
  readonly source: Source;
  /** These four are known after the first pass. */
  hasMark = false;
  start!: InputStart;
  fileName!: string;
  checksum?: Checksum;
  /** With the option `digests`. */
  readonly digest?: Digest;
  readonly #options: DatasetOptions;
  readonly #context: Context;
  #begun?: Content;
  /** The content of a pipe, as the first pass saw it. */
  #spool?: TempFile;

  /** `begun` is the source's content, if that is open already and unread. */
  constructor(source: Source, options: DatasetOptions, context: Context, begun?: Content) {
    this.source = source;
    this.#options = options;
    this.#context = context;
    this.#begun = begun;
    if (options.digests) this.digest = new Digest();
  }

  async #open(): Promise<Content> {
    if (this.#spool) return { reader: readerOfSpool(this.#spool), fileName: this.fileName, compression: [] };
    const { recorded } = this.#options;
    const { entry, convertedFrom = "utf-8" } = recorded?.inputs[0] ?? {};
    const reading = recorded ? { entry, encoding: convertedFrom } : this.#options;
    const content = this.#begun ?? await openContent(this.source, reading, this.#context);
    this.#begun = undefined;
    this.fileName = content.fileName;
    const { compression, utf16 } = content;
    this.start = { compression, entry: content.entry, convertedFrom: utf16, skippedLines: 0 };
    if (this.source.size === undefined) this.#spool = new TempFile(this.#context.tempDir);
    return content;
  }

  async #visitArrays(document: JsonDocument, { arrays }: Visitor): Promise<void> {
    const seen = new Set<string>();
    while (document.isObject) {
      const name = await document.nextArray();
      if (name === undefined) break;
      if (!Object.hasOwn(arrays, name)) {
        await document.skipArray();
        continue;
      }
      if (seen.has(name)) {
        throw new DataError(
          `${document.name}, line ${document.line}: a second array is called "${name}"`,
          "loaders read only the last one; join the two, or remove one",
        );
      }
      seen.add(name);
      await arrays[name](elementsAt(document, 0, this.#context));
    }
    if (!seen.has("images")) {
      throw new DataError(
        `${document.name} is no COCO file, as it is not an object with an array called "images"`,
        "to split one array of a JSON object as rows, name it with --entry",
      );
    }
    // The object has been closed, so only space may follow.
    document.isObject = false;
    await document.finish();
  }

  /** It fails if the file is not what the first pass found. */
  async pass(visitor: Visitor): Promise<void> {
    const { source, checksum: before } = this;
    const content = await this.#open();
    const checksum: Checksum = new WatchedChecksum((bytes) => {
      visitor.onBytes?.(bytes);
      if (before) return;
      this.#spool?.write(checksum.bytes, bytes);
      this.digest?.add(bytes);
    });
    try {
      const document = await enterDocument(source.name, content, this.#options, this.#context, checksum);
      this.hasMark = document.hasMark;
      await this.#visitArrays(document, visitor);
    } catch (error) {
      // A file that is being rewritten causes all sorts of errors; that is the one to report.
      if (error instanceof DataError) source.checkUnchanged();
      throw error;
    } finally {
      content.reader.close();
    }
    source.checkUnchanged();
    if (before && (before.bytes !== checksum.bytes || before.crc !== checksum.crc)) {
      throw inputChanged(source.name);
    }
    this.checksum = checksum;
  }

  [Symbol.dispose](): void {
    this.#begun?.reader.close();
    this.#spool?.[Symbol.dispose]();
    this.#spool = undefined;
  }
}
