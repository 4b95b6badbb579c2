// A thread's part in an external sort: it sorts one pile where it lies, in the shared memory of a kernel.
import type { KernelExports, Pointer } from "../kernel/exports.ts";
import { instantiate, type KernelModule } from "../kernel/module.ts";
import type { Handler } from "../threads/protocol.ts";
import { type Bundled, bundled } from "../threads/bundled.ts";

/** The arguments of the kernel's `sortItems`, and the number of the memory that they point into. */
export interface SortJob {
  memory: number;
  start: Pointer;
  end: Pointer;
  list: Pointer;
}

/** A job gives the number of items. */
export default function createSort(
  { module, memories }: { module: KernelModule; memories: WebAssembly.Memory[] },
): Handler<SortJob, number> {
  // An instance writes its tables when it is made, so that waits until this thread has the memory to itself.
  const instances: KernelExports[] = [];
  return ({ memory, start, end, list }) => {
    instances[memory] ??= instantiate<KernelExports>(module, memories[memory]);
    instances[memory].sortItems(start, end, list);
    return instances[memory].items.value;
  };
}

export const WORKER: Bundled<typeof createSort> = /* @__PURE__ */ bundled("disk/sort_worker.ts", createSort);
