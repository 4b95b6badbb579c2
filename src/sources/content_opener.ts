// Opens the inputs of one data set, pass after pass. The next few decode while one is read, and each leaves
// checkpoints for its next pass.
import { CheckpointFile, type Checkpoints } from "../codecs/checkpoints.ts";
import { awaitedLater } from "../threads/read_ahead.ts";
import type { Context } from "../context.ts";
import { type Content, type ContentOptions, openContent } from "./content.ts";
import type { Source } from "./source.ts";

/** No more inputs are opened once those ahead store this much for each thread: only their starts could be held. */
const STORED_AHEAD: number = 2 ** 22;

export class ContentOpener implements Disposable {
  readonly #sources: readonly Source[];
  readonly #optionsFor: (index: number) => ContentOptions;
  readonly #context: Context;
  readonly #checkpointFile?: CheckpointFile;
  /** By input, and then by layer of compression. */
  readonly #checkpoints: Checkpoints[][] = [];
  readonly #ahead = new Map<number, Promise<Content>>();

  /** `repeats` says that there will be more than one pass. */
  constructor(
    sources: readonly Source[],
    optionsFor: (index: number) => ContentOptions,
    repeats: boolean,
    context: Context,
  ) {
    this.#sources = sources;
    this.#optionsFor = optionsFor;
    this.#context = context;
    if (repeats && context.threads > 1) this.#checkpointFile = new CheckpointFile(context.tempDir);
  }

  /** The caller closes it. An input that was opened ahead fails only now, in its turn. */
  open(index: number): Promise<Content> {
    const opened = this.#ahead.get(index);
    this.#ahead.delete(index);
    return opened ?? this.#start(index);
  }

  /** Starts to decode the files that follow an input, as far as they are wanted. A pipe waits for its turn. */
  openAfter(index: number, isWanted: (index: number) => boolean): void {
    const { threads } = this.#context;
    if (threads === 1) return;
    let stored = 0;
    for (let next = index + 1; next <= index + threads && stored < STORED_AHEAD * threads; next++) {
      const size = this.#sources[next]?.size;
      if (size === undefined || !isWanted(next)) return;
      if (!this.#ahead.has(next)) this.#ahead.set(next, awaitedLater(this.#start(next)));
      stored += size;
    }
  }

  #start(index: number): Promise<Content> {
    const file = this.#checkpointFile;
    const checkpointsOf = file && ((depth: number): Checkpoints => {
      this.#checkpoints[index] ??= [];
      this.#checkpoints[index][depth] ??= file.open();
      return this.#checkpoints[index][depth];
    });
    return openContent(this.#sources[index], this.#optionsFor(index), this.#context, checkpointsOf);
  }

  [Symbol.dispose](): void {
    for (const opened of this.#ahead.values()) awaitedLater(opened.then(({ reader }) => reader.close()));
    this.#ahead.clear();
    this.#checkpointFile?.[Symbol.dispose]();
  }
}
