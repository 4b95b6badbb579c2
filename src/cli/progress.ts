// The live display on a terminal: a few lines that are redrawn in place.
import type { Progress } from "../mod.ts";
import { formatBytes, formatCount, plural, printable } from "../text.ts";
import { bar, table, widthOf } from "./tables.ts";
import { stderr } from "./terminal.ts";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const MOST_SPLITS = 6;
const FRAME_MS = 100;

export function formatDuration(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(seconds < 1 ? 2 : seconds < 10 ? 1 : 0)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60
    ? `${minutes} min ${Math.floor(seconds % 60)} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export class ProgressDisplay implements Disposable {
  /** A hint for input whose size is not known. */
  totalRows?: number;
  readonly #timer = setInterval(() => this.#draw(), FRAME_MS);
  #latest?: Progress;
  #passStart: number = performance.now();
  #lastUpdate: number = this.#passStart;
  #frames = 0;
  #lines = 0;

  update(progress: Progress): void {
    if (this.#latest && (progress.phase !== this.#latest.phase || progress.rows < this.#latest.rows)) {
      this.#passStart = this.#lastUpdate;
    }
    this.#latest = progress;
    this.#lastUpdate = performance.now();
  }

  #status({ phase, bytes, totalBytes, rows }: Progress): string {
    const seconds = (performance.now() - this.#passStart) / 1000;
    const done = Math.min(totalBytes ? bytes / totalBytes : this.totalRows ? rows / this.totalRows : NaN, 1);
    const rate = `${formatBytes(bytes / seconds)}/s`;
    const count = plural(rows, "row");
    const fit = (...parts: string[]): string => {
      while (parts.length > 1 && widthOf(parts.join("  ")) >= stderr.width) parts.pop();
      return parts.join("  ");
    };
    if (!(done > 0)) {
      return fit(
        `${stderr.paint("cyan", SPINNER[this.#frames % SPINNER.length])} ${phase}`,
        count,
        rate,
        formatBytes(bytes),
      );
    }
    const width = stderr.width < 90 ? 12 : 24;
    const gauge = stderr.paint("cyan", bar(done, width)) +
      stderr.paint("dim", "·".repeat(width - bar(done, width).length));
    return fit(
      phase,
      `${Math.floor(done * 100)}%`.padStart(4),
      gauge,
      `${formatDuration(Math.ceil(seconds * (1 - done) / done))} left`.replace(".0 s", " s"),
      rate,
      count,
    );
  }

  #draw(): void {
    if (this.#frames++ < 1) return;
    const progress = this.#latest ?? { phase: "reading" as Progress["phase"], bytes: 0, rows: 0 };
    const splits = progress.splits ?? [];
    const rows = splits.slice(0, MOST_SPLITS).map(({ name, rows }) => [printable(name), formatCount(rows)]);
    const more = splits.length > MOST_SPLITS ? [`  and ${splits.length - MOST_SPLITS} more`] : [];
    // A line that wrapped would be miscounted, and stay behind.
    const lines = [this.#status(progress), ...table(rows, "lr"), ...more].filter((line) =>
      widthOf(line) < stderr.width
    );
    stderr.write(this.#erasure() + lines.map((line) => `${line}\n`).join(""));
    this.#lines = lines.length;
  }

  #erasure(): string {
    return this.#lines ? `\r\x1b[${this.#lines}A\x1b[J` : "";
  }

  /** Makes way for other output. The display returns with the next frame. */
  clear(): void {
    stderr.write(this.#erasure());
    this.#lines = 0;
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
    this.clear();
  }
}
