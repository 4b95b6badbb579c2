// Pairs the code of a `*_worker.ts` for this thread with its bundle for other threads.
import { codeOf, type ThreadModule } from "../generated/thread_code.ts";

export interface Bundled<Create> {
  /** The module's default export. */
  create: Create;
  /** The whole module, as JavaScript that imports nothing. */
  readonly code: string;
}

/** `name` is the module's path in src/. Its code is looked up only if another thread is to run it. */
export function bundled<Create>(name: ThreadModule, create: Create): Bundled<Create> {
  return {
    create,
    get code(): string {
      return codeOf(name);
    },
  };
}
