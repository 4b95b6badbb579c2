// The shared memories that inflating works in. Any thread can take up one, and its output is read in place.
import { type Context, perRun } from "../../context.ts";
import * as layout from "./kernel/assembly/layout.ts";
import { WASM } from "../../generated/gzip_kernel.ts";
import { compileKernel, instantiate } from "../../kernel/module.ts";
import type { Placement, Service } from "../../threads/pool.ts";
import {
  type InflateJob,
  type InflateKernel,
  type InflateRequest,
  type InflateResult,
  type InflateRun,
  type Request,
  WORKER,
} from "./inflate_worker.ts";

const { FIRST_MARKER, MEANINGS, MEMORY_SIZE, OUTPUT, STATE, STATE_SIZE, WINDOW_SIZE } = layout;

/** All that decoding needs to go on from some bit: the kernel's state, and then the window. */
export type Resumption = Uint8Array;

export function resumptionAt(phase: number): Resumption {
  return new Uint8Array(STATE_SIZE).fill(phase, 0, 1);
}

export function phaseOf(resumption: Resumption): number {
  return resumption[0];
}

function windowOf(resumption: Resumption): Uint8Array {
  return resumption.subarray(STATE_SIZE);
}

interface Workspaces {
  service: Service<InflateJob, InflateResult>;
  idle: Workspace[];
  made: number;
}

const workspacesOf: (context: Context) => Workspaces = perRun((context) => {
  const service = context.pool.service(WORKER, compileKernel(WASM, MEMORY_SIZE, true));
  return { service, idle: [], made: 0 };
});

export class Workspace {
  readonly #all: Workspaces;
  readonly #id: number;
  readonly #memory: WebAssembly.Memory;
  readonly #bytes: Uint8Array;
  readonly #kernel: InflateKernel;
  /** The latest job. */
  #job: Promise<unknown> | undefined;
  /** The symbols of the latest run, from the first on, that are not yet bytes. */
  #pending = 0;

  private constructor(all: Workspaces) {
    const module = compileKernel(WASM, MEMORY_SIZE, true);
    this.#all = all;
    this.#id = all.made++;
    this.#memory = new WebAssembly.Memory(module.memory);
    this.#bytes = new Uint8Array(this.#memory.buffer);
    this.#kernel = instantiate<InflateKernel>(module, this.#memory);
    this.#kernel.prepare();
  }

  static take(context: Context): Workspace {
    const all = workspacesOf(context);
    return all.idle.pop() ?? new Workspace(all);
  }

  /** It is used again once its job, if it has one, is over. */
  release(): void {
    const putBack = (): void => void this.#all.idle.push(this);
    if (this.#job) this.#job.then(putBack, putBack);
    else putBack();
  }

  #run(request: Request, placement: Placement): Promise<InflateResult> {
    const job = this.#all.service.run({ id: this.#id, memory: this.#memory, ...request }, placement);
    const forget = (): void => this.#job = undefined;
    job.then(forget, forget);
    this.#job = job;
    return job;
  }

  /** Decodes from the end of the last run in its chain, or else from the first start that it finds, with markers for the window. */
  attempt(request: InflateRequest, placement: Placement = {}): Promise<InflateRun | undefined> {
    return this.#run({ inflate: request }, placement) as Promise<InflateRun | undefined>;
  }

  inflate(request: InflateRequest, from: Resumption, placement: Placement = {}): Promise<InflateRun> {
    const window = windowOf(from);
    this.#bytes.set(from.subarray(0, STATE_SIZE), STATE);
    this.#bytes.set(window, OUTPUT - window.length);
    return this.#run({ inflate: { ...request, history: window.length } }, placement) as Promise<InflateRun>;
  }

  /** Whether a marker points before the start of a member, which is a fault. Only the first symbols can. */
  reachesPast(run: InflateRun, from: Resumption): boolean {
    const missing = WINDOW_SIZE - windowOf(from).length;
    const symbols = new Uint16Array(this.#memory.buffer, OUTPUT, Math.min(run.unresolved, WINDOW_SIZE));
    return missing > 0 && symbols.some((symbol) => symbol >= FIRST_MARKER && symbol < FIRST_MARKER + missing);
  }

  /** What holds after a run, given what held before it. It resolves only the markers that this takes. */
  resumptionAfter(run: InflateRun, before: Resumption): Resumption {
    const window = windowOf(before);
    this.#pending = run.unresolved;
    if (run.unresolved) this.#bytes.set(window, MEANINGS + FIRST_MARKER + WINDOW_SIZE - window.length);
    const ofMember = run.open.size + (run.ended ? 0 : run.unresolved);
    const own = Math.min(ofMember, WINDOW_SIZE);
    if (own > run.open.size) {
      this.#pending -= own - run.open.size;
      this.#kernel.resolve(this.#pending, run.unresolved, run.marked);
    }
    const inherited = run.ended ? 0 : Math.min(WINDOW_SIZE - own, window.length);
    const after = new Uint8Array(STATE_SIZE + inherited + own);
    after.set(this.#bytes.subarray(STATE, STATE + STATE_SIZE));
    after.set(window.subarray(window.length - inherited), STATE_SIZE);
    after.set(this.#bytes.subarray(run.end - own, run.end), STATE_SIZE + inherited);
    return after;
  }

  /** After `resumptionAfter`, resolves the other markers. Returns the CRC of all that were unresolved. */
  resolve({ marked, unresolved }: InflateRun): Promise<number> {
    if (!unresolved) return Promise.resolve(0);
    return this.#run({ resolve: { marked, unresolved, pending: this.#pending } }, {
      urgent: true,
    }) as Promise<number>;
  }

  /** Once it is resolved. */
  output(run: InflateRun): Uint8Array {
    return this.#bytes.subarray(OUTPUT + run.marked, run.end);
  }
}
