// The end of the process: it waits until all is printed, but not for long once a signal has come.
import { TtvError } from "../errors.ts";
import { tell } from "./console.ts";
import { type Stop, stopSignal } from "./signals.ts";
import { stderr, stdout } from "./terminal.ts";

/** How long a stopped run waits for a reader, in milliseconds. */
const PATIENCE = 250;

/** Resolves to false if the run is stopped and the readers do not take the rest in time. */
function printed(...channels: (typeof stdout)[]): Promise<boolean> {
  return new Promise((resolve) => {
    const giveUpSoon = (): void => void setTimeout(() => resolve(false), PATIENCE);
    if (stopSignal.aborted) giveUpSoon();
    else stopSignal.addEventListener("abort", giveUpSoon);
    Promise.all(channels.map(({ outlet }) => outlet.finished)).then(() => resolve(true));
  });
}

async function finalStatus(status: number): Promise<number> {
  if (!await printed(stdout, stderr)) {
    const stop: Stop = stopSignal.reason;
    // A run that had come to its end may have written its files.
    if (status !== stop.status) tell("error", `stopped by ${stop.signal} before everything was printed`);
    return stop.status;
  }
  try {
    stdout.outlet.throwIfFailed();
    return status;
  } catch (error) {
    tell("error", error instanceof TtvError ? error.message : `cannot write to stdout: ${error}`);
    return 1;
  }
}

/** Takes the status of a run that has cleaned up. */
export async function exit(status: number): Promise<never> {
  const final = await finalStatus(status);
  await printed(stderr);
  Deno.exit(final);
}
