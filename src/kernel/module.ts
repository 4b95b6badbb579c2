// Compiles a built kernel for a memory of one fixed size. Deno checks every access in code, and V8 does that a
// quarter faster against a constant. A memory that never grows also never detaches a view.

/** What `deno task kernel` writes into src/generated/. */
export interface BuiltKernel {
  base64: string;
  /** Where the limits of its imported memory are: a flags byte, then the minimum and the maximum. */
  limitsOffset: number;
}

/** A compiled kernel and the memory that it takes. It can be sent to another thread. */
export interface KernelModule {
  module: WebAssembly.Module;
  memory: WebAssembly.MemoryDescriptor;
}

const PAGE = 65536;
const HAS_MAXIMUM = 1;
const IS_SHARED = 2;

const compiled = new Map<BuiltKernel, Map<string, KernelModule>>();

/** With `shared`, instances on several threads can work in one memory. */
export function compileKernel(built: BuiltKernel, bytes: number, shared: boolean = false): KernelModule {
  const pages = Math.ceil(bytes / PAGE);
  const key = `${pages} ${shared}`;
  const variants = compiled.get(built) ?? new Map<string, KernelModule>();
  compiled.set(built, variants);
  if (!variants.has(key)) {
    const binary = Uint8Array.fromBase64(built.base64);
    const leb128 = [128 | (pages & 127), 128 | ((pages >> 7) & 127), pages >> 14];
    binary.set([HAS_MAXIMUM | (shared ? IS_SHARED : 0), ...leb128, ...leb128], built.limitsOffset);
    const memory = { initial: pages, maximum: pages, shared };
    variants.set(key, { module: new WebAssembly.Module(binary), memory });
  }
  return variants.get(key)!;
}

/** The exports of a new instance, in a new memory unless one is given. */
export function instantiate<Exports>(
  kernel: KernelModule,
  memory: WebAssembly.Memory = new WebAssembly.Memory(kernel.memory),
): Exports {
  // See ./assembly/env.ts. Going through upper case makes ß equal to ss, and both sigmas alike.
  const bytes = new Uint8Array(memory.buffer);
  const encoder = new TextEncoder();
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const foldUnicode = (start: number, end: number, caseless: boolean): number => {
    const text = decoder.decode(bytes.slice(start, end));
    // Bytes that are not UTF-8 would all become this one character, and different keys equal.
    if (text.includes("\ufffd")) return end;
    const folded = encoder.encode((caseless ? text.toUpperCase().toLowerCase() : text).normalize());
    bytes.set(folded, start);
    return start + folded.length;
  };
  return new WebAssembly.Instance(kernel.module, { env: { memory, foldUnicode } }).exports as Exports;
}
