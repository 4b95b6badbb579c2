// A thread that hears signals while the main one is busy with work that cannot pause for the event loop.
import { urlOf } from "../threads/pool.ts";

/** The entries of the shared array: 1 once the thread listens, and the position, from 1, of the signal that came. */
const IS_LISTENING = 0;
const HEARD = 1;
const MOST_START_MS = 1000;

const CODE: string = `onmessage = ({ data: { state, signals } }) => {
  signals.forEach((signal, i) =>
    Deno.addSignalListener(signal, () => Atomics.compareExchange(state, ${HEARD}, 0, i + 1))
  );
  Atomics.store(state, ${IS_LISTENING}, 1);
  Atomics.notify(state, ${IS_LISTENING});
};`;

/** The function that it returns gives the first of these signals to have come since. */
export function listenOnThread(signals: Deno.Signal[]): () => Deno.Signal | undefined {
  const state = new Int32Array(new SharedArrayBuffer(8));
  new Worker(urlOf(CODE), { type: "module" }).postMessage({ state, signals });
  Atomics.wait(state, IS_LISTENING, 0, MOST_START_MS);
  return () => signals[Atomics.load(state, HEARD) - 1];
}
