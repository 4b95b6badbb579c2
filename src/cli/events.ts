// With TTV_EVENTS=1, all that a run would tell a person on stderr is sent there as lines of JSON. The Python package
// reads them. They are no public interface: the package always comes with the bundle that it was built with.
import type { Notice, Progress } from "../mod.ts";

export type RunEvent =
  | { event: Notice["level"] | "error"; message: string; hint?: string }
  | { event: "progress" } & Progress
  /** `document` is what --json would print, if that flag was not given. */
  | { event: "summary"; text: string; document?: unknown }
  | { event: "page"; html: string }
  /** The run ends with status 1 because a check found something, and has a result all the same. */
  | { event: "finding" }
  /** Each long flag of the command, and the placeholder of its value, which is empty for a switch. */
  | { event: "flags"; flags: Record<string, string> };

const PROGRESS_MS = 200;

/** Sends the first report of a run's progress, and then a few each second. */
export function progressSender(send: (event: RunEvent) => void): (progress: Progress) => void {
  let sent = -Infinity;
  return (progress) => {
    if (performance.now() - sent < PROGRESS_MS) return;
    sent = performance.now();
    send({ event: "progress", ...progress });
  };
}
