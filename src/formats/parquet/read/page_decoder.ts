// Sets the kernel's reader to work on one page after another, and holds the memory that it reads from.
import type { Pointer } from "../../../kernel/exports.ts";
import { ReaderField } from "../kernel/exports.ts";
import { damaged, unsupported } from "../damage.ts";
import type { Region } from "../heap.ts";
import { bitWidth, Encoding, PageType, Physical } from "../metadata/constants.ts";
import type { Leaf } from "../metadata/schema.ts";
import type { Workspace } from "../workspace.ts";
import { freePage, type Page } from "./pages.ts";

const { BOOLEAN, INT32, INT64, FLOAT, DOUBLE, BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY } = Physical;

/** The physical types that each encoding is for. */
const TYPES_OF: Record<number, number[]> = {
  [Encoding.PLAIN]: Object.values(Physical),
  [Encoding.RLE_DICTIONARY]: Object.values(Physical),
  [Encoding.RLE]: [BOOLEAN],
  [Encoding.DELTA_BINARY_PACKED]: [INT32, INT64],
  [Encoding.DELTA_LENGTH_BYTE_ARRAY]: [BYTE_ARRAY],
  [Encoding.DELTA_BYTE_ARRAY]: [BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY],
  [Encoding.BYTE_STREAM_SPLIT]: [INT32, INT64, FLOAT, DOUBLE, FIXED_LEN_BYTE_ARRAY],
};

export class PageDecoder implements Disposable {
  /** The kernel's reader, and its `ReaderField`s. */
  readonly reader: Pointer;
  readonly fields: Uint32Array;
  page?: Page;
  dictionary?: Page;
  readonly #workspace: Workspace;
  readonly #leaf: Leaf;
  readonly #state: Region;
  /** What the page's encoding, and the dictionary, need besides their own bytes. */
  readonly #pageRoom: Region;
  readonly #dictionaryRoom: Region;

  constructor(workspace: Workspace, leaf: Leaf) {
    const { heap, wasm } = workspace;
    this.#workspace = workspace;
    this.#leaf = leaf;
    this.#state = heap.region(wasm.readerBytes());
    this.#pageRoom = heap.region();
    this.#dictionaryRoom = heap.region();
    this.reader = this.#state.start;
    this.fields = this.#state.u32;
    wasm.startReader(
      this.reader,
      leaf.maxDefinition,
      leaf.maxRepetition,
      leaf.width,
      leaf.physical === BOOLEAN,
    );
  }

  /** The entries of the page that have not been read. */
  get left(): number {
    return this.fields[ReaderField.left];
  }

  get bytesHeld(): number {
    const regions = [
      this.page?.content,
      this.dictionary?.content,
      this.#pageRoom,
      this.#dictionaryRoom,
      this.#state,
    ];
    return regions.reduce((total, region) => total + (region?.size ?? 0), 0);
  }

  /** Takes over a page. */
  start(page: Page): void {
    const { type, entries } = page.header;
    this.endPage();
    if (type === PageType.dictionary) {
      this.endChunk();
      this.dictionary = page;
    } else this.page = page;
    if (page.failure) throw page.failure;
    if (type === PageType.dictionary) this.#startDictionary(page);
    else if (entries) this.#startValues(page, this.#startLevels(page));
  }

  endPage(): void {
    freePage(this.page);
    this.page = undefined;
    this.#pageRoom[Symbol.dispose]();
  }

  endChunk(): void {
    this.endPage();
    freePage(this.dictionary);
    this.dictionary = undefined;
    this.#dictionaryRoom[Symbol.dispose]();
    this.#workspace.wasm.setDictionary(this.reader, 0, 0);
  }

  #startDictionary({ header: { entries, encoding }, content, where }: Page): void {
    const { wasm } = this.#workspace;
    const { width, physical } = this.#leaf;
    if (encoding !== Encoding.PLAIN && encoding !== Encoding.PLAIN_DICTIONARY) {
      throw unsupported(where, `encoding ${encoding} for a dictionary`);
    }
    const tooShort = (): Error => damaged(where, "its dictionary has fewer values than it says");
    if (entries * (physical === BOOLEAN ? 1 / 8 : width || 4) > content.size) throw tooShort();
    let values = content.start;
    if (physical === BOOLEAN) {
      const bits = content.bytes;
      values = this.#dictionaryRoom.reserve(entries);
      this.#dictionaryRoom.bytes.set(
        Uint8Array.from({ length: entries }, (_, i) => bits[i >> 3] >> (i & 7) & 1),
      );
    } else if (!width) {
      values = this.#dictionaryRoom.reserve(4 * entries);
      if (!wasm.listByteArrays(content.start, content.end, entries, values)) throw tooShort();
    }
    wasm.setDictionary(this.reader, values, entries);
  }

  /** Returns where the values start. */
  #startLevels({ header, content, where }: Page): Pointer {
    const { wasm, heap } = this.#workspace;
    let start = content.start;
    [this.#leaf.maxRepetition, this.#leaf.maxDefinition].forEach((highest, which) => {
      const encoding = highest ? header.levelEncodings?.[which] : undefined;
      let size = header.levelSizes?.[which] ?? 0;
      if (encoding === Encoding.BIT_PACKED) size = Math.ceil(header.entries * bitWidth(highest) / 8);
      else if (encoding === Encoding.RLE) {
        size = new DataView(heap.bytes.buffer).getUint32(start, true);
        start += 4;
      } else if (encoding !== undefined) throw unsupported(where, `encoding ${encoding} for levels`);
      if (start + size > content.end) throw damaged(where, "its levels are longer than it is");
      wasm.setLevels(
        this.reader,
        which,
        start,
        start + size,
        bitWidth(highest),
        encoding === Encoding.BIT_PACKED,
      );
      start += size;
    });
    return start;
  }

  #startValues({ header, content, where }: Page, start: Pointer): void {
    const { wasm } = this.#workspace;
    const { physical, width, description } = this.#leaf;
    const encoding = header.encoding === Encoding.PLAIN_DICTIONARY
      ? Encoding.RLE_DICTIONARY
      : header.encoding;
    if (!TYPES_OF[encoding]) throw unsupported(where, `the unknown encoding ${encoding}`);
    if (!TYPES_OF[encoding].includes(physical)) {
      throw unsupported(where, `encoding ${encoding} for ${description}`);
    }
    const length = content.end - start;
    const needsRoom = encoding === Encoding.BYTE_STREAM_SPLIT || encoding === Encoding.DELTA_BYTE_ARRAY;
    const room = needsRoom ? this.#pageRoom.reserve(length) : 0;
    if (encoding !== Encoding.BYTE_STREAM_SPLIT) {
      return wasm.startPage(this.reader, header.entries, encoding, start, content.end, room);
    }
    if (length % width) throw damaged(where, "its byte streams differ in length");
    if (length) wasm.transpose(start, width, length / width, room);
    wasm.startPage(this.reader, header.entries, Encoding.PLAIN, room, room + length, 0);
  }

  [Symbol.dispose](): void {
    this.endChunk();
    this.#state[Symbol.dispose]();
  }
}
