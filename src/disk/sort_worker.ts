// A thread's part in an external sort: it sorts one pile where it lies, in the shared memory of a kernel.
import type { Pointer } from "../kernel/exports.ts";
import { Kernel, type KernelSetup } from "../kernel/kernel.ts";
import { type Bundled, bundled } from "../threads/bundled.ts";
import type { Handler } from "../threads/protocol.ts";

/** Items in key order: `count` pointers at `list`. */
export interface SortedList {
  kernel: Kernel;
  list: Pointer;
  count: number;
}

/** Further work on a sorted pile, on the thread that sorted it. Piles are numbered in key order. */
export type Sequel<Result> = (sorted: SortedList, pile: number) => Result;

export interface SortSetup {
  kernel: KernelSetup;
  memories: WebAssembly.Memory[];
  /** A module whose default export makes a `Sequel`. */
  sequel?: { url: string; setup: unknown };
}

/** The arguments of the kernel's `sortItems`, and the number of the memory that they point into. */
export interface SortJob {
  memory: number;
  start: Pointer;
  end: Pointer;
  list: Pointer;
  pile: number;
}

export interface SortedPile {
  count: number;
  /** That of the sequel. */
  result?: unknown;
}

export default async function createSort(setup: SortSetup): Promise<Handler<SortJob, SortedPile>> {
  const sequel: Sequel<unknown> | undefined = setup.sequel &&
    (await import(setup.sequel.url)).default(setup.sequel.setup);
  // An instance writes its tables when it is made, so that waits until this thread has the memory to itself.
  const kernels: Kernel[] = [];
  return ({ memory, start, end, list, pile }) => {
    const kernel = kernels[memory] ??= new Kernel(setup.kernel, setup.memories[memory]);
    kernel.wasm.sortItems(start, end, list);
    const count = kernel.wasm.items.value;
    return { count, result: sequel?.({ kernel, list, count }, pile) };
  };
}

export const WORKER: Bundled<typeof createSort> = /* @__PURE__ */ bundled("disk/sort_worker.ts", createSort);
