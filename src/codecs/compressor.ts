// Compresses the files of a run, segment by segment, on as many threads as are allowed.
import type { Context } from "../context.ts";
import type { Checksum } from "../kernel/checksum.ts";
import type { Service } from "../threads/pool.ts";
import type { Encoder, Segment } from "./codec.ts";
import { encoderOf, type OutputCodec } from "./list.ts";
import { OrderedQueue } from "../threads/ordered_queue.ts";

type Compressed = Uint8Array<ArrayBuffer>;

export interface CompressorOptions {
  codec: OutputCodec;
  /** Default: the codec's usual one. */
  level?: number;
  /** The most bytes that an open file may buffer. Segments are cut to it, so the output's bytes depend on it. */
  bufferSize: number;
}

/** One file that is being compressed. */
export interface CompressedFile {
  /** The bytes may be reused as soon as it returns. */
  write(bytes: Uint8Array): void;
  /** `checksum` covers all that was written. */
  close(checksum: Checksum): void;
}

/** Takes the next pieces of a file, which last only until it returns. `isLast` says that they complete it. */
export type Append = (pieces: Uint8Array[], isLast: boolean) => void;

/** Compressing a byte takes as long as splitting this many. */
const COST = 16;
const QUEUED_PER_THREAD = 4;

export class Compressor implements Disposable {
  readonly #encoder: Encoder;
  readonly #level: number;
  readonly #segmentSize: number;
  readonly #context: Context;
  readonly #service: Service<Segment, Compressed>;
  readonly #queue = new OrderedQueue();
  readonly #spares: ArrayBuffer[] = [];
  #caveat?: Encoder["caveat"];

  constructor({ codec, level, bufferSize }: CompressorOptions, context: Context) {
    this.#encoder = encoderOf(codec);
    this.#level = level ?? this.#encoder.levels.usual;
    this.#segmentSize = Math.min(bufferSize, this.#encoder.segmentSize);
    this.#caveat = this.#encoder.caveat;
    this.#context = context;
    this.#service = this.#encoder.service(context.pool);
  }

  /** What `append` throws is reported by `settle`. */
  open(append: Append): CompressedFile {
    const { header, trailer } = this.#encoder;
    const size = this.#segmentSize;
    const primer = Math.min(this.#encoder.history, size >> 2);
    let opening = header ? [header] : [];
    let buffer = this.#buffer();
    let filled = 0;
    let history = 0;
    const submit = (bytes: Uint8Array<ArrayBuffer>, isLast: boolean, closing: Uint8Array[]): void => {
      const before = opening;
      opening = [];
      const segment = { level: this.#level, bytes, history, isLast };
      this.#submit(segment, (compressed) => append([...before, compressed, ...closing], isLast));
    };
    return {
      write: (bytes: Uint8Array): void => {
        while (filled + bytes.length > size) {
          buffer.set(bytes.subarray(0, size - filled), filled);
          bytes = bytes.subarray(size - filled);
          const next = this.#buffer();
          next.set(buffer.subarray(size - primer));
          submit(buffer, false, []);
          this.#noteCaveat();
          buffer = next;
          filled = primer;
          history = primer;
        }
        buffer.set(bytes, filled);
        filled += bytes.length;
      },
      close: (checksum: Checksum): void => {
        // One block can end thousands of small chunks, which must not each hold a whole buffer while they wait.
        submit(buffer.slice(0, filled), true, trailer ? [trailer(checksum)] : []);
        this.#recycle(buffer.buffer);
      },
    };
  }

  #noteCaveat(): void {
    if (this.#caveat) this.#context.notify("note", this.#caveat.message, this.#caveat.hint);
    this.#caveat = undefined;
  }

  #buffer(): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.#spares.pop() ?? new ArrayBuffer(this.#segmentSize));
  }

  #recycle(buffer: ArrayBuffer): void {
    if (buffer.byteLength === this.#segmentSize) this.#spares.push(buffer);
  }

  /** Takes over the segment's buffer. Results are delivered in the order of submission. */
  #submit(segment: Segment, deliver: (compressed: Uint8Array) => void): void {
    this.#context.pool.expect(COST * segment.bytes.length);
    this.#queue.add(this.#service.run(segment, { transfer: [segment.bytes.buffer] }), (compressed) => {
      deliver(compressed);
      this.#recycle(compressed.buffer);
    });
  }

  /** Waits until the threads have no more than a short queue, or with `all`, until nothing is left. */
  settle(all: boolean): Promise<void> {
    const allowed = all ? 0 : QUEUED_PER_THREAD * this.#context.threads;
    return this.#context.unlessStopped(this.#queue.settle(allowed));
  }

  [Symbol.dispose](): void {
    this.#queue[Symbol.dispose]();
  }
}
