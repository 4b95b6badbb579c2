// Makes kernels on the main thread, which alone has their WebAssembly. Other threads are sent it compiled.
import { WASM } from "../generated/text_kernel.ts";
import { Kernel, type KernelSetup, MAX_CAPACITY, regionsOf } from "./kernel.ts";
import { compileKernel } from "./module.ts";

const LEAST_CAPACITY: number = 2 * 2 ** 20;

/** With `shared`, instances of its `module` on other threads can work in its memory. */
export function newKernel(capacity: number, shared: boolean = false): Kernel {
  const setup: KernelSetup = { capacity, module: compileKernel(WASM, regionsOf(capacity).end, shared) };
  return new Kernel(setup);
}

/** Hands out the same kernel again for as long as it is large enough. One user at a time. */
export class KernelSlot {
  #kernel?: Kernel;

  atLeast(capacity: number): Kernel {
    const current = this.#kernel?.capacity ?? 0;
    if (capacity > current) {
      this.#kernel = newKernel(Math.min(Math.max(capacity, current * 8, LEAST_CAPACITY), MAX_CAPACITY));
    }
    return this.#kernel!;
  }

  /** Gives up the kernel, for when a read into it may still be under way. */
  abandon(): void {
    this.#kernel = undefined;
  }
}

/** For work that is done within one synchronous call. */
export const briefKernel: KernelSlot = /* @__PURE__ */ new KernelSlot();
