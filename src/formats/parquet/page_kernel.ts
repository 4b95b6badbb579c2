// One thread's instance of the Parquet kernel. All instances of a run work in one memory, and share its heap.
import { instantiate, type KernelModule } from "../../kernel/module.ts";
import { Heap } from "./heap.ts";
import type { ParquetExports } from "./kernel/exports.ts";
import type { Shape } from "./metadata/schema.ts";
import { createPageCodec, type PageJob } from "./page_codecs.ts";

export interface KernelSetup {
  kernel: KernelModule;
  memory: WebAssembly.Memory;
}

export class PageKernel {
  readonly wasm: ParquetExports;
  readonly heap: Heap;
  readonly runCodec: (job: PageJob) => number;

  constructor({ kernel, memory }: KernelSetup) {
    this.wasm = instantiate<ParquetExports>(kernel, memory);
    this.heap = new Heap(memory, this.wasm);
    this.runCodec = createPageCodec(this.wasm, memory);
  }

  /** The kernel, set for cells of this shape. The setting holds only until the next `await` or `yield`. */
  forColumn({ maxDefinition, maxRepetition, width }: Shape): ParquetExports {
    this.wasm.setColumn(maxDefinition, maxRepetition, width);
    return this.wasm;
  }
}
