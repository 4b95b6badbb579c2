// Growing byte sequences that share one memory budget. What was used longest ago goes to a temporary file.
import { SpillStore } from "../../../disk/spill_store.ts";
import type { Pointer } from "../../../kernel/exports.ts";
import type { Allocation, Region } from "../heap.ts";
import type { Workspace } from "../workspace.ts";

/** A piece of a sequence, which is in memory, or at an offset of the file, or both. */
interface Frame {
  region?: Region;
  slot?: number;
  /** Whether memory has what the file lacks. */
  isDirty: boolean;
}

export class FrameCache implements Disposable {
  readonly workspace: Workspace;
  readonly frameSize: number;
  readonly #mostHeld: number;
  /** In the order of their last use. */
  readonly #held = new Set<Frame>();
  readonly #spareSlots: number[] = [];
  readonly #spill: SpillStore;

  /** Frames are small enough for each of `sequences` to have its last one in memory, twice over. */
  constructor(budget: number, sequences: number, workspace: Workspace) {
    this.workspace = workspace;
    this.#spill = new SpillStore(workspace.context.tempDir);
    this.frameSize = 2 ** Math.min(Math.max(Math.floor(Math.log2(budget / sequences / 2)), 12), 18);
    this.#mostHeld = Math.max(Math.floor(budget / this.frameSize), 4);
  }

  /** Where the frame's bytes are, until another is asked for. */
  load(frame: Frame): Pointer {
    if (!frame.region) {
      frame.region = this.#vacantRegion();
      if (frame.slot !== undefined) this.#spill.read(frame.slot, frame.region.bytes);
    }
    this.#held.delete(frame);
    this.#held.add(frame);
    return frame.region.start;
  }

  #vacantRegion(): Region {
    if (this.#held.size < this.#mostHeld) return this.workspace.heap.region(this.frameSize);
    const oldest: Frame = this.#held.values().next().value!;
    const region = oldest.region!;
    if (oldest.isDirty) oldest.slot = this.#spill.write(region.bytes, oldest.slot ?? this.#spareSlots.pop());
    oldest.isDirty = false;
    oldest.region = undefined;
    this.#held.delete(oldest);
    return region;
  }

  free(frame: Frame): void {
    frame.region?.[Symbol.dispose]();
    if (frame.slot !== undefined) this.#spareSlots.push(frame.slot);
    frame.slot = undefined;
    this.#held.delete(frame);
  }

  [Symbol.dispose](): void {
    for (const frame of this.#held) this.free(frame);
    this.#spill[Symbol.dispose]();
  }
}

/** It grows at its end, is read anywhere, and is given up from its start. */
export class ByteSequence {
  length = 0;
  readonly #cache: FrameCache;
  readonly #frames: Frame[] = [];
  /** How many frames have been given up. */
  #dropped = 0;

  constructor(cache: FrameCache) {
    this.#cache = cache;
  }

  append(from: Pointer, length: number): void {
    const { frameSize, workspace } = this.#cache;
    for (const stop = from + length; from < stop;) {
      const filled = this.length % frameSize;
      if (!filled) this.#frames.push({ region: undefined, slot: undefined, isDirty: true });
      const frame = this.#frames.at(-1)!;
      const part = Math.min(stop - from, frameSize - filled);
      workspace.wasm.copyExactly(this.#cache.load(frame) + filled, from, part);
      frame.isDirty = true;
      this.length += part;
      from += part;
    }
  }

  read(offset: number, length: number, to: Pointer): void {
    const { frameSize, workspace } = this.#cache;
    for (const stop = offset + length; offset < stop;) {
      const frame = this.#frames[Math.floor(offset / frameSize) - this.#dropped];
      const part = Math.min(stop - offset, frameSize - offset % frameSize);
      workspace.wasm.copyExactly(to, this.#cache.load(frame) + offset % frameSize, part);
      offset += part;
      to += part;
    }
  }

  /** Hands over bytes that will not be read again: whole frames as they are, and copies of the rest. */
  *detach(offset: number, stop: number): Generator<Allocation> {
    const { frameSize, workspace } = this.#cache;
    while (offset < stop) {
      const part = Math.min(stop - offset, frameSize - offset % frameSize);
      if (part === frameSize) {
        const frame = this.#frames[offset / frameSize - this.#dropped];
        this.#cache.load(frame);
        const whole = frame.region!.release();
        this.#cache.free(frame);
        yield whole;
      } else {
        const copy = workspace.heap.region(part);
        this.read(offset, part, copy.start);
        yield copy.release();
      }
      offset += part;
    }
  }

  /** Gives up what lies before an offset. Giving up all of it starts the sequence anew. */
  dropBefore(offset: number): void {
    const isAll = offset === this.length;
    const count = isAll ? this.#frames.length : Math.floor(offset / this.#cache.frameSize) - this.#dropped;
    for (const frame of this.#frames.splice(0, count)) this.#cache.free(frame);
    this.#dropped = isAll ? 0 : this.#dropped + count;
    if (isAll) this.length = 0;
  }
}
