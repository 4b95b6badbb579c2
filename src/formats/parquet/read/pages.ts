// The pages of one column of a segment: read, checked and decompressed, on request ahead of their use.
import { inputChanged } from "../../../sources/source.ts";
import { formatCount, plural, quoted, sum } from "../../../text.ts";
import { awaitedLater } from "../../../threads/read_ahead.ts";
import { damaged, within } from "../damage.ts";
import type { Region } from "../heap.ts";
import { type CodecName, PageType } from "../metadata/constants.ts";
import type { Leaf } from "../metadata/schema.ts";
import { crc32 } from "../page_codecs.ts";
import { type PageHeader, readPageHeader } from "./page_header.ts";
import type { Segment } from "./segment.ts";

/** Where a page's header starts. */
export interface PagePosition {
  /** Among the segment's row groups. */
  group: number;
  offset: number;
  /** Those of the column chunk that come before it. */
  entries: number;
}

export interface Page {
  header: PageHeader;
  position: PagePosition;
  /** For messages. */
  where: string;
  endsChunk: boolean;
  /** Its levels and values. */
  content: Region;
  /** Until it is known to have been decompressed. */
  pending?: Promise<void>;
  failure?: unknown;
}

/** The bytes of the pages that some streams have fetched ahead. */
export interface Lookahead {
  bytes: number;
}

/** What a page takes besides its bytes, which bounds how many tiny ones are fetched ahead. */
const PAGE_OVERHEAD = 4096;
/** Below this, handing a page to another thread takes longer than decompressing it. */
const SMALLEST_SENT = 16384;

export function freePage(page: Page | undefined): void {
  const free = (): void => page?.content[Symbol.dispose]();
  // A wait fails only when the run is over, and its memory with it.
  if (page?.pending) page.pending.then(free, () => {});
  else free();
}

export class PageStream implements Disposable {
  /** Those of the pages that have been fetched and not taken. */
  entriesAhead = 0;
  readonly #segment: Segment;
  readonly #leaf: Leaf;
  readonly #lookahead: Lookahead;
  readonly #ahead: Page[] = [];
  #next: PagePosition;

  constructor(segment: Segment, leaf: Leaf, lookahead: Lookahead) {
    this.#segment = segment;
    this.#leaf = leaf;
    this.#lookahead = lookahead;
    this.#next = this.startOf(0);
  }

  /** That of the page that `take` gives next. */
  get position(): PagePosition {
    return this.#ahead[0]?.position ?? this.#next;
  }

  startOf(group: number): PagePosition {
    return { group, offset: this.#segment.chunks[group]?.[this.#leaf.index].start, entries: 0 };
  }

  /** For messages. */
  nameOfChunk(group: number): string {
    const { footer, groups } = this.#segment;
    return `${footer.name}: column ${quoted(this.#leaf.name)} of row group ${groups[group].number}`;
  }

  seek(position: PagePosition): void {
    while (this.#ahead.length) freePage(this.take());
    this.#next = position;
  }

  /** Starts on one more page, with another thread's help. Returns false if there is none. */
  fetchAhead(): boolean {
    if (this.#next.group === this.#segment.groups.length) return false;
    const page = this.#fetch(true);
    this.#ahead.push(page);
    this.#count(page, 1);
    return true;
  }

  /** The caller frees it. Only a page that was fetched ahead can be pending. */
  take(): Page {
    const page = this.#ahead.shift();
    if (page) this.#count(page, -1);
    return page ?? this.#fetch(false);
  }

  #count({ header }: Page, sign: number): void {
    this.#lookahead.bytes += sign * (header.size + header.storedSize + PAGE_OVERHEAD);
    if (header.type !== PageType.dictionary) this.entriesAhead += sign * header.entries;
  }

  /** Reads the header at a position, and finds the position after the page. */
  #locate(position: PagePosition): Omit<Page, "content"> & { next: PagePosition } {
    const { file, footer, chunks } = this.#segment;
    const { group, offset } = position;
    const chunk = chunks[group][this.#leaf.index];
    const where = `${this.nameOfChunk(group)}: the page at byte ${formatCount(offset)}`;
    // Old versions of parquet-mr left a dictionary's header out of the chunk's size, so its last page ends later.
    const header = within(where, () => readPageHeader(file, offset, footer.pagesEnd));
    const end = header.start + header.storedSize;
    const entries = position.entries + (header.type === PageType.dictionary ? 0 : header.entries);
    const endsChunk = entries >= chunk.entries || end >= chunk.end;
    if (endsChunk && entries !== chunk.entries) {
      const counts = `its pages hold ${plural(entries, "value")}, and the footer says ${
        formatCount(chunk.entries)
      }`;
      throw damaged(this.nameOfChunk(group), counts);
    }
    const next = endsChunk ? this.startOf(group + 1) : { group, offset: end, entries };
    return { header, position, where, endsChunk, next };
  }

  /** Those of the segment's first column chunk. No page is read. */
  *headersOfChunk(): Generator<PageHeader> {
    for (let position = this.startOf(0); position.group === 0;) {
      const { header, next } = this.#locate(position);
      yield header;
      position = next;
    }
  }

  #fetch(mayWait: boolean): Page {
    const { chunks, workspace } = this.#segment;
    const { next, ...located } = this.#locate(this.#next);
    const chunk = chunks[located.position.group][this.#leaf.index];
    const page = { ...located, content: workspace.heap.region(located.header.storedSize) };
    try {
      this.#load(page);
      this.#decompress(page, chunk.codec, mayWait);
    } catch (error) {
      freePage(page);
      throw error;
    }
    this.#next = next;
    return page;
  }

  #load({ header, content, where }: Page): void {
    const { file, footer } = this.#segment;
    if (file.readInto(header.start, content.bytes).length < content.size) throw inputChanged(footer.name);
    if (header.crc !== undefined && crc32(content.bytes) !== header.crc >>> 0) {
      throw damaged(where, "its CRC does not match its bytes");
    }
  }

  #decompress(page: Page, codec: CodecName, mayWait: boolean): void {
    const { workspace } = this.#segment;
    const { header, content: stored } = page;
    const levels = sum(header.levelSizes ?? []);
    const hasNoValues = header.size === levels && stored.size === levels;
    if (codec === "none" || !header.isCompressed || hasNoValues || header.type === PageType.index) return;
    page.content = workspace.heap.region(header.size);
    workspace.wasm.copyExactly(page.content.start, stored.start, levels);
    const to = page.content.start + levels;
    const job = { codec, start: stored.start + levels, end: stored.end, to, room: header.size - levels };
    const finish = (length: number): void => {
      stored[Symbol.dispose]();
      page.pending = undefined;
      if (length < 0) {
        page.failure = damaged(page.where, `it is not ${codec} data of the size that it states`);
      }
    };
    if (mayWait && job.room >= SMALLEST_SENT) {
      page.pending = awaitedLater(workspace.decompress(job).then(finish));
    } else finish(workspace.runCodec(job));
  }

  [Symbol.dispose](): void {
    this.seek(this.position);
  }
}
