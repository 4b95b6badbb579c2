// What the main thread and the pool's threads say to each other.
import { DataError, UsageError } from "../errors.ts";
import type { Bundled } from "./bundled.ts";

/** Does one job. It pushes to `transfer` the buffers of its result that may be moved rather than copied. */
export type Handler<Job, Result> = (job: Job, transfer: Transferable[]) => Result | Promise<Result>;

/** The default export of a `*_worker.ts`. Each thread calls it once for a service, and gives it the jobs. */
export type CreateHandler<Setup, Job, Result> = (
  setup: Setup,
) => Handler<Job, Result> | Promise<Handler<Job, Result>>;

export type WorkerModule<Setup, Job, Result> = Bundled<CreateHandler<Setup, Job, Result>>;

export type Request =
  /** `url` and `setup` come with the first job of a service on each thread. */
  | { service: number; job: unknown; url?: string; setup?: unknown }
  | { service: number; isOver: true };

/** An error as plain data. */
export interface Failure {
  name: string;
  message: string;
  code?: string;
  hint?: string;
  stack?: string;
}

export type Reply = { result: unknown } | { failure: Failure };

export function failureOf(error: unknown): Failure {
  const { name, message, code, hint, stack } = error as Failure;
  return { name, message, code, hint, stack };
}

export function errorOf(failure: Failure): Error {
  if (failure.name === "DataError") return new DataError(failure.message, failure.hint);
  if (failure.name === "UsageError") return new UsageError(failure.message, failure.hint);
  const kinds: Record<string, (new () => Error) | undefined> = { ...Deno.errors, RangeError };
  return Object.assign(new (kinds[failure.name] ?? Error)(), failure);
}
