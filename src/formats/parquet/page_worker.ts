// Decompresses pages where they lie in the kernel's memory.
import type { PageJob } from "./page_codecs.ts";
import { type KernelSetup, PageKernel } from "./page_kernel.ts";

export default function create(setup: KernelSetup): (pages: PageJob[]) => number[] {
  const { runCodec } = new PageKernel(setup);
  return (pages) => pages.map(runCodec);
}
