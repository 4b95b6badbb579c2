// Decompresses pages where they lie in the kernel's memory.
import type { PageJob } from "./page_codecs.ts";
import { type KernelSetup, PageKernel } from "./page_kernel.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

export default function create(setup: KernelSetup): (pages: PageJob[]) => number[] {
  const { runCodec } = new PageKernel(setup);
  return (pages) => pages.map(runCodec);
}

export const WORKER: Bundled<typeof create> = /* @__PURE__ */ bundled(
  "formats/parquet/page_worker.ts",
  create,
);
