// Runs a user's pattern over rows in short stretches. A regular expression can backtrack for years, and only a
// timeout of node:vm can interrupt it.
import { throwIfStopped } from "../../threads/stop_watcher.ts";

/** In milliseconds. The longer one is also the longest that a signal goes unnoticed. */
const STRETCH = 250;
const MOST_FOR_A_ROW = 1250;

let runWithin: ((work: () => void, timeout: number) => void) | undefined;

function loadRunner(): NonNullable<typeof runWithin> {
  const { createContext, Script } = globalThis.process.getBuiltinModule("node:vm");
  const script = new Script("work()");
  const context = createContext({});
  return (work, timeout) => {
    context.work = work;
    script.runInContext(context, { timeout });
  };
}

/** Returns false if the work was cut off, which can happen between any two of its statements. */
function endsWithin(timeout: number, work: () => void): boolean {
  runWithin ??= loadRunner();
  try {
    runWithin(work, timeout);
    return true;
  } catch (error) {
    if ((error as { code?: string }).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    return false;
  } finally {
    throwIfStopped();
  }
}

/**
 * Calls `visit` for each row in order, and again for a row in which it was cut off. It stops at the first row that
 * takes too long, and returns it. That row has been tried alone, so neither the rows before it nor a pause of the
 * whole process count against it.
 */
export function visitInTime(rows: number, visit: (row: number) => void): number | undefined {
  let row = 0;
  const visitRest = (): void => {
    for (; row < rows; row++) visit(row);
  };
  while (!endsWithin(STRETCH, visitRest) && row < rows) {
    if (!endsWithin(MOST_FOR_A_ROW, () => visit(row))) return row;
    row++;
  }
  return undefined;
}
