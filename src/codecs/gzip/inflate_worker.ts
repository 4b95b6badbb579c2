// A thread's part in inflating: one run of the kernel over some input, or the filling in of its markers.
import * as layout from "./kernel/assembly/layout.ts";
import { instantiate, type KernelModule } from "../../kernel/module.ts";
import type { Handler } from "../../threads/protocol.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

/** See ./kernel/assembly. */
export interface InflateKernel {
  prepare(): void;
  findBlock(fromBit: number, toBit: number): number;
  findMember(fromBit: number, toBit: number): number;
  begin(bit: number, endBit: number, history: number): void;
  inflate(stopBit: number, isGzip: boolean): number;
  currentBit(): number;
  outputEnd(): number;
  resolve(from: number, to: number, count: number): void;
  crc32(start: number, end: number, previous: number): number;
  marked: { value: number };
  unresolved: { value: number };
  statedCrc: { value: number };
  statedSize: { value: number };
}

/** A length and a CRC-32. */
export interface Content {
  size: number;
  crc: number;
}

/** Shared memory in which a run leaves all that the next needs to go on from its end. */
export interface LastEnd {
  /** The bit of the whole data at which it ended, or -1 after a fault; and the size of the window there. */
  place: Float64Array;
  /** The state, and then the window. */
  resumption: Uint8Array;
}

/** Bits are counted from the start of `input`. */
export interface InflateRequest {
  input: Uint8Array;
  isGzip: boolean;
  /** Where to start; or, with no `history`, from where to search for a start before `stopBit`. */
  startBit: number;
  /** The run ends at the first place from here on that a search would find, or else at `endBit`. */
  stopBit: number;
  endBit: number;
  /** The size of the window that the memory holds, with the state that goes with it. */
  history?: number;
  /** With no `history`, the run starts where the last run ended. `inputBit` places `input` in the whole data. */
  chain?: { lastEnd: LastEnd; inputBit: number };
}

/** The output is the unresolved symbols, and then bytes up to the address `end`. */
export interface InflateRun {
  startBit: number;
  startPhase: number;
  endBit: number;
  outcome: number;
  marked: number;
  unresolved: number;
  end: number;
  /** If a member ended: the bytes up to the first that did, and what its trailer states. */
  ended?: { last: Content; stated: Content };
  /** Whether a member that lay wholly in the run failed its check. */
  hasBadMember: boolean;
  /** The bytes after the last member that ended, or all if none did. */
  open: Content;
}

export interface ResolveRequest {
  marked: number;
  /** The symbols that are still to be resolved, and those that the CRC is to cover, from the first on. */
  pending: number;
  unresolved: number;
}

export type Request = { inflate: InflateRequest } | { resolve: ResolveRequest };

/** `id` names the memory, which is the job's alone while it runs. */
export type InflateJob = Request & { id: number; memory: WebAssembly.Memory };

/** Inflating gives a run, or nothing if it found no start. Resolving gives a CRC. */
export type InflateResult = InflateRun | undefined | number;

export default function createInflate(
  module: KernelModule,
): Handler<InflateJob, InflateResult> {
  /** Stored blocks that hold deflate data are full of false starts. */
  const MOST_GUESSES = 4;
  const FIRST_BIT = layout.INPUT * 8;
  const kernels = new Map<number, InflateKernel>();
  let kernel: InflateKernel;
  let bytes: Uint8Array;

  const contentOf = (from: number, to: number): Content => ({
    size: to - from,
    crc: kernel.crc32(from, to, 0) >>> 0,
  });

  const runFrom = (startBit: number, history: number, request: InflateRequest): InflateRun => {
    const startPhase = bytes[layout.STATE];
    const inflate = (): number => kernel.inflate(FIRST_BIT + request.stopBit, request.isGzip);
    kernel.begin(FIRST_BIT + startBit, FIRST_BIT + request.endBit, history);
    let outcome = inflate();
    const marked = kernel.marked.value;
    const unresolved = kernel.unresolved.value;
    let from = layout.OUTPUT + marked + unresolved;
    let ended: InflateRun["ended"];
    let hasBadMember = false;
    for (; outcome === layout.MEMBER_ENDED; outcome = inflate()) {
      const last = contentOf(from, kernel.outputEnd());
      const stated = { size: kernel.statedSize.value >>> 0, crc: kernel.statedCrc.value >>> 0 };
      if (!ended) ended = { last, stated };
      else if (last.crc !== stated.crc || last.size !== stated.size) hasBadMember = true;
      from += last.size;
    }
    const endBit = kernel.currentBit() - FIRST_BIT;
    const end = kernel.outputEnd();
    const open = contentOf(from, end);
    return { startBit, startPhase, endBit, outcome, marked, unresolved, end, ended, hasBadMember, open };
  };

  const guess = (request: InflateRequest): InflateRun | undefined => {
    const to = FIRST_BIT + Math.min(request.stopBit, request.endBit);
    let from = FIRST_BIT + request.startBit;
    for (let guesses = 0; guesses < MOST_GUESSES; guesses++) {
      const member = request.isGzip ? kernel.findMember(from, to) : to;
      const found = kernel.findBlock(from, member);
      if (found === to) break;
      bytes.fill(0, layout.STATE, layout.STATE + layout.STATE_SIZE);
      bytes[layout.STATE] = found === member ? layout.AT_MEMBER : layout.AT_BLOCK;
      const run = runFrom(found - FIRST_BIT, found === member ? 0 : -1, request);
      if (run.outcome < layout.BAD_HEADER) return run;
      from = found + 1;
    }
    return undefined;
  };

  const fromLastEnd = (request: InflateRequest): InflateRequest | undefined => {
    const { lastEnd: { place: [bit, history], resumption }, inputBit } = request.chain!;
    if (bit < inputBit || bit - inputBit >= request.stopBit) return undefined;
    bytes.set(resumption.subarray(0, layout.STATE_SIZE), layout.STATE);
    bytes.set(resumption.subarray(layout.STATE_SIZE, layout.STATE_SIZE + history), layout.OUTPUT - history);
    return { ...request, startBit: bit - inputBit, history };
  };

  const runInChain = (given: InflateRequest): InflateRun | undefined => {
    const request = given.history === undefined ? fromLastEnd(given) : given;
    if (!request) return undefined;
    const { lastEnd: { place, resumption }, inputBit } = request.chain!;
    const run = runFrom(request.startBit, request.history!, request);
    const history = Math.min(run.open.size + (run.ended ? 0 : request.history!), layout.WINDOW_SIZE);
    place.set([run.outcome < layout.BAD_HEADER ? inputBit + run.endBit : -1, history]);
    resumption.set(bytes.subarray(layout.STATE, layout.STATE + layout.STATE_SIZE));
    resumption.set(bytes.subarray(run.end - history, run.end), layout.STATE_SIZE);
    return run;
  };

  return (job) => {
    if (!kernels.has(job.id)) kernels.set(job.id, instantiate<InflateKernel>(module, job.memory));
    kernel = kernels.get(job.id)!;
    bytes = new Uint8Array(job.memory.buffer);
    if ("resolve" in job) {
      const { marked, pending, unresolved } = job.resolve;
      kernel.resolve(0, pending, marked);
      return contentOf(layout.OUTPUT + marked, layout.OUTPUT + marked + unresolved).crc;
    }
    const request = job.inflate;
    bytes.set(request.input, layout.INPUT);
    if (request.chain) return runInChain(request);
    return request.history === undefined
      ? guess(request)
      : runFrom(request.startBit, request.history, request);
  };
}

export const WORKER: Bundled<typeof createInflate> = /* @__PURE__ */ bundled(
  "codecs/gzip/inflate_worker.ts",
  createInflate,
);
