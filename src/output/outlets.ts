// Web streams that a run pushes bytes into, and that hold it back when their readers are slow.
import type { Context } from "../context.ts";
import { UsageError } from "../errors.ts";
import { sum } from "../text.ts";

/** A stream that is being read holds the run back once this much waits in it. */
const HIGH_WATER: number = 2 * 2 ** 20;
/** How long a run waits for an unread stream while another's reader waits too, before it gives up. */
const GRACE_MS = 3000;
/** How long it waits for any stream before it says so. */
const PATIENCE_MS = 15_000;

/** How the warning about that starts. */
export const WAITING = "the split is waiting for";

export class Outlet {
  readonly name: string;
  readonly stream: ReadableStream<Uint8Array<ArrayBuffer>>;
  /** The bytes that wait to be read. */
  queued = 0;
  /** Whether a reader waits for bytes. */
  isWanted = false;
  isCancelled = false;
  #wasRead = false;
  #isEnded = false;
  readonly #queue: Uint8Array<ArrayBuffer>[] = [];
  #controller!: ReadableStreamDefaultController<Uint8Array<ArrayBuffer>>;

  /** `onChange` is told of each read and of a cancellation. */
  constructor(name: string, onChange: (reason?: unknown) => void) {
    this.name = name;
    this.stream = new ReadableStream<Uint8Array<ArrayBuffer>>({
      start: (controller): void => {
        this.#controller = controller;
      },
      pull: (): void => {
        this.#wasRead = true;
        this.isWanted = true;
        this.#serve();
        onChange();
      },
      cancel: (reason): void => {
        this.isCancelled = true;
        this.isWanted = false;
        this.#queue.length = 0;
        this.queued = 0;
        onChange(reason);
      },
    }, { highWaterMark: 0 });
  }

  get hasReader(): boolean {
    return this.#wasRead && this.stream.locked;
  }

  #serve(): void {
    const bytes = this.isWanted ? this.#queue.shift() : undefined;
    if (bytes) {
      this.isWanted = false;
      this.queued -= bytes.length;
      this.#controller.enqueue(bytes);
    } else if (this.isWanted && this.#isEnded) {
      this.isWanted = false;
      this.#controller.close();
    }
  }

  /** It copies the bytes. */
  push(bytes: Uint8Array): void {
    if (this.isCancelled || !bytes.length) return;
    this.#queue.push(new Uint8Array(bytes));
    this.queued += bytes.length;
    this.#serve();
  }

  end(): void {
    this.#isEnded = true;
    this.#serve();
  }

  fail(error: unknown): void {
    this.#controller.error(error);
  }
}

export class Outlets {
  readonly all: Outlet[];
  /** Aborted once every stream is cancelled. */
  readonly abandoned: AbortSignal;
  #changed = Promise.withResolvers<void>();

  constructor(names: readonly string[]) {
    const abandonment = new AbortController();
    this.abandoned = abandonment.signal;
    this.all = names.map((name) =>
      new Outlet(name, (reason) => {
        if (this.all.every(({ isCancelled }) => isCancelled)) abandonment.abort(reason);
        this.#changed.resolve();
        this.#changed = Promise.withResolvers();
      })
    );
  }

  /** Streams without a reader share an allowance, so that small splits can be read one after another. */
  #fullest(allowance: number): Outlet | undefined {
    const unread = this.all.filter(({ hasReader }) => !hasReader);
    if (sum(unread.map(({ queued }) => queued)) > allowance) {
      return unread.reduce((a, b) => b.queued > a.queued ? b : a);
    }
    return this.all.find(({ hasReader, queued }) => hasReader && queued > HIGH_WATER);
  }

  /** Waits until the readers have caught up. It throws, or warns, rather than wait in silence for one that never will. */
  async drain(context: Context): Promise<void> {
    const since = performance.now();
    const hint = "read all streams at once, as with Promise.all, or cancel those that are not needed";
    let hasWarned = false;
    for (let full = this.#fullest(context.memory / 8); full; full = this.#fullest(context.memory / 8)) {
      const waited = performance.now() - since;
      const starved = this.all.find(({ isWanted }) => isWanted);
      if (starved && !full.hasReader && waited > GRACE_MS) {
        throw new UsageError(
          `nothing reads the stream of ${full.name}, so ${starved.name} cannot go on`,
          hint,
        );
      }
      if (!hasWarned && (starved || !full.hasReader) && waited > PATIENCE_MS) {
        context.notify("warning", `${WAITING} the stream of ${full.name} to be read`, hint);
        hasWarned = true;
      }
      const tick = Promise.withResolvers<void>();
      const timer = hasWarned && full.hasReader ? undefined : setTimeout(tick.resolve, 500);
      await context.unlessStopped(Promise.race([this.#changed.promise, tick.promise])).finally(() =>
        clearTimeout(timer)
      );
    }
  }
}
