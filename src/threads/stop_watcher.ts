// How a program learns of a signal while long work keeps its event loop from a turn. The library has no watcher.

export interface StopWatcher {
  /** Called before any such work, perhaps many times. */
  start(): void;
  throwIfStopped(): void;
}

let watcher: StopWatcher | undefined;

export function setStopWatcher(given: StopWatcher): void {
  watcher = given;
}

/** Call it once it is known that such work will run, on any thread. */
export function watchForStop(): void {
  watcher?.start();
}

export function throwIfStopped(): void {
  watcher?.throwIfStopped();
}
