// What each signal does to a run.
import { setStopWatcher } from "../threads/stop_watcher.ts";
import { tell } from "./console.ts";
import { listenOnThread } from "./signal_thread.ts";
import { stderr, stdout, stopWaitingForReaders } from "./terminal.ts";

/** Why a run was stopped, and the status that a shell gives a program that dies of it. */
export interface Stop {
  signal: Deno.Signal;
  status: number;
}

const controller = new AbortController();

/** It is aborted, with a `Stop` as its reason, when the run should clean up and end. */
export const stopSignal: AbortSignal = controller.signal;

export function reportStop({ signal, status }: Stop): number {
  tell("error", `stopped by ${signal}; nothing was written`);
  return status;
}

/**
 * Deno and Node.js both drop an inherited "ignore SIGHUP" before a script can see it. But `nohup` also takes the
 * terminal off stdout and stderr, and on Linux off stdin, so a run that has none was meant to outlive it.
 */
function isOnTerminal(): boolean {
  const streams = Deno.build.os === "linux"
    ? [Deno.stdin, Deno.stdout, Deno.stderr]
    : [Deno.stdout, Deno.stderr];
  return streams.some((stream) => stream.isTerminal());
}

/** The signals that stop a run here. Ctrl-Break on Windows is SIGBREAK, whose number is 21. */
function stoppingSignals(): Stop[] {
  const interrupt: Stop = { signal: "SIGINT", status: 130 };
  if (Deno.build.os === "windows") return [interrupt, { signal: "SIGBREAK", status: 149 }];
  const hangUp: Stop[] = isOnTerminal() ? [{ signal: "SIGHUP", status: 129 }] : [];
  return [interrupt, { signal: "SIGTERM", status: 143 }, ...hangUp];
}

function stopRun(stop: Stop): void {
  controller.abort(stop);
  stopWaitingForReaders(stop);
}

/** Lets work that keeps the event loop from its turn ask for signals. The thread starts only if there is such work. */
function offerWatcher(stops: Stop[]): void {
  let heard: (() => Deno.Signal | undefined) | undefined;
  setStopWatcher({
    start: (): void => {
      heard ??= listenOnThread(stops.map(({ signal }) => signal));
    },
    throwIfStopped: (): void => {
      const stop = stops.find(({ signal }) => signal === heard?.());
      if (stop) stopRun(stop);
      stopSignal.throwIfAborted();
    },
  });
}

/**
 * Deno answers SIGUSR1 by opening a debugger that any local user can reach, in the same turn of the event loop as our
 * listener, and has no switch for that. So the process ends here. Staged files go on the way out.
 */
function exitAtOnce(): never {
  try {
    // Behind a write that waits for its reader, this one would wait too.
    if (stdout.outlet.isIdle && stderr.outlet.isIdle) {
      Deno.stderr.writeSync(new TextEncoder().encode("error: stopped by SIGUSR1; nothing was written\n"));
    }
  } finally {
    Deno.exit(Deno.build.os === "linux" ? 138 : 158);
  }
}

/** Returns `stopSignal`. */
export function listenForSignals(): AbortSignal {
  const stops = stoppingSignals();
  for (const stop of stops) Deno.addSignalListener(stop.signal, () => stopRun(stop));
  offerWatcher(stops);
  if (Deno.build.os === "windows") return stopSignal;

  const ignore = (signal: Deno.Signal): void => Deno.addSignalListener(signal, () => {});
  if (!isOnTerminal()) ignore("SIGHUP");
  // A write past the file size limit should fail, and be cleaned up, like any other.
  ignore("SIGXFSZ");
  Deno.addSignalListener("SIGUSR1", exitAtOnce);
  return stopSignal;
}
