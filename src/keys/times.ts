// Reads a column of times, and learns from the column itself how they are spelled.
import { DataError, UsageError } from "../errors.ts";
import type { Block } from "../formats/block.ts";
import { quoted } from "../text.ts";
import { asKeys } from "./given_keys.ts";
import type { KeyReader } from "./key_reader.ts";
import { type KeyForms, parseTimes, type TimeReading } from "./key_worker.ts";
import { ORDERS, parseTimeFormat, Spelling, type TimeFormat } from "./time_format.ts";
import { EPOCH_UNITS, mayBeDigitDates, unitOf, UnitWatch } from "./time_units.ts";
import { firstOffset } from "./time_zones.ts";

const ORDER_HINT = "pass --time-format dmy or --time-format mdy";

export class TimeReader {
  readonly units: UnitWatch = new UnitWatch();
  /** The first offset from UTC that a time had, such as "+09:00". */
  offset?: string;
  readonly #format: TimeFormat;
  readonly #given: boolean;
  readonly #isPart: boolean;
  /** The first date that could be read in two ways, while the order is not known. */
  #doubt?: string;
  #statedOrder: number;
  #misread = false;
  #unit?: string;

  /** In a part of a cluster run, no row may decide whether day or month comes first. */
  constructor(format: string | undefined, isPart: boolean = false) {
    this.#isPart = isPart;
    this.#format = parseTimeFormat(format);
    this.#statedOrder = this.#format.order;
    this.#given = format !== undefined;
  }

  /** Whether the column holds dates, as milliseconds since 1970, rather than numbers. */
  get holdsDates(): boolean {
    return this.#format.kinds === Spelling.date;
  }

  /** How the times are read, by what is known so far. */
  get reading(): TimeReading {
    const { kinds, order, pattern } = this.#format;
    return { kinds, order, pattern, isGiven: this.#given };
  }

  /** The time of each row. */
  read(block: Block, keys: KeyReader): Float64Array {
    const { order } = this.#format;
    const parsed = keys.ask(block, { form: "times", ...this.reading });
    this.learn(block, keys, parsed);
    // Until the order is known, dates are read day first.
    if (order || this.#format.order !== Spelling.monthFirst) return parsed.values;
    this.#misread = this.#doubt !== undefined;
    return keys.ask(block, { form: "times", ...this.reading }).values;
  }

  /** Notes what the times of a block show of the column's spelling. */
  learn(block: Block, keys: KeyReader, { values, failed, spellings }: KeyForms["times"]): void {
    const format = this.#format;
    if (failed < block.rows) throw this.#unreadable(block, failed, keys, spellings);
    // The parts of a cluster run each find out for themselves whether these are numbers or dates.
    if (!(format.kinds & spellings)) {
      throw new DataError(
        `${block.locate(0)}: column ${keys.label} holds dates and numbers, which cannot be put in one order`,
        "write all its times in one way",
      );
    }
    format.kinds &= spellings;
    format.order ||= spellings & ORDERS;
    if (spellings & Spelling.offset) this.offset ??= firstOffset(block, keys);
    if (!format.order && spellings & Spelling.eitherOrder) this.#doubt ??= this.#firstInDoubt(block, keys);
    if (this.#isPart && (this.isInDoubt || format.order !== this.#statedOrder)) throw this.orderNeeded(block);
    if (!this.holdsDates) this.units.see(block, values);
  }

  #firstInDoubt(block: Block, keys: KeyReader): string {
    for (let row = 0;; row++) {
      const text = keys.text(block, row);
      const kernel = asKeys([text]);
      parseTimes(kernel, 1, this.reading);
      const isInDoubt = kernel.wasm.spellings.value & Spelling.eitherOrder || row === block.rows - 1;
      if (isInDoubt) return `${block.locate(row)}: ${quoted(text)}`;
    }
  }

  #unreadable(block: Block, row: number, keys: KeyReader, seen: number): DataError {
    const where = block.locate(row);
    const text = keys.text(block, row);
    if (keys.texts(block).empty[row]) {
      return new DataError(
        `${where}: the time in column ${keys.label} is empty`,
        "give the row a time, or remove it",
      );
    }
    const conflict = !this.#given && ((seen | this.#format.order) & ORDERS) === ORDERS;
    return new DataError(
      `${where}: cannot read ${quoted(text)} in column ${keys.label} as a time` +
        (conflict ? ": earlier rows have day and month the other way round" : ""),
      this.#given
        ? "it does not fit --time-format"
        : "mend the row, or pass --time-format: dmy, mdy, or a pattern such as '%Y%m%d %H:%M'",
    );
  }

  /** Whether a date could be read in two ways, and no other has told which. */
  get isInDoubt(): boolean {
    return this.#doubt !== undefined && !this.#format.order;
  }

  /** The error for a run that cannot wait for later rows to tell. */
  orderNeeded(block: Block): DataError {
    const problem = this.isInDoubt
      ? `${this.#doubt} could be`
      : `${block.input}: the dates of other parts could be`;
    return new DataError(`${problem} day first or month first`, ORDER_HINT);
  }

  /** Times that the user spelled as the column does may show whether day or month comes first. */
  learnOrderFrom(texts: readonly string[]): void {
    for (const text of this.#given ? [] : texts) {
      const { wasm } = asKeys([text]);
      if (wasm.readTimes(1, Spelling.date, 0, false, 0, 0)) {
        this.#format.order ||= wasm.spellings.value & ORDERS;
      }
    }
    this.#statedOrder = this.#format.order;
  }

  /** By the column's pattern if it has one, or else in any usual spelling. NaN if it is no date. */
  #parseDate(text: string): number {
    const kernel = asKeys([text]);
    const { wasm, values } = kernel;
    const { order, pattern } = this.#format;
    if (pattern && parseTimes(kernel, 1, this.reading)) return values[0];
    const isRead = wasm.readTimes(1, Spelling.date, order, this.#given, 0, 0) === 1;
    return isRead && (order || !(wasm.spellings.value & Spelling.eitherOrder)) ? values[0] : NaN;
  }

  /** A time that the user gave, in the units of the column, which has these values among others. */
  parseGiven(text: string, sample: Float64Array, subject: string): number {
    const kernel = asKeys([text]);
    if (!this.holdsDates && parseTimes(kernel, 1, this.reading)) return kernel.values[0];
    const isYear = /^\d{4}$/.test(text);
    const date = this.#parseDate(isYear && !this.#format.pattern ? `${text}-01-01` : text);
    if (Number.isNaN(date)) {
      throw new UsageError(
        `${subject} is not a time that can be read in just one way`,
        "write it like 2023-01-31 or 2023-01-31T12:00:00Z",
      );
    }
    const sorted = sample.toSorted();
    const scale = this.unitsPerMillisecond(sorted[0], sorted.at(-1)!);
    if (scale) return scale < 1 ? date / Math.round(1 / scale) : date * scale;
    throw new UsageError(
      `${subject} is a date, but the column holds numbers of no known unit`,
      "write it as such a number, or pass --time-format unix, unix-ms, unix-us, unix-ns or '%Y%m%d'",
    );
  }

  /** Call after a whole pass. Returns false if the pass must be repeated, now that the order is known. */
  settle(): boolean {
    if (this.isInDoubt) {
      throw new DataError(
        `${this.#doubt} could be day first or month first, and no other row tells which`,
        ORDER_HINT,
      );
    }
    const settled = !this.#misread;
    this.#misread = false;
    return settled;
  }

  /**
   * How many of the column's units make a millisecond, where that is known or, for numbers that are Unix
   * times between 1990 and 2100 in just one unit, plain to see.
   */
  unitsPerMillisecond(least: number, most: number): number | undefined {
    const known = this.holdsDates ? 1 : this.#format.perMillisecond;
    if (known) return known;
    if (mayBeDigitDates(least, most)) return undefined;
    this.#unit = unitOf(least, most);
    return EPOCH_UNITS[this.#unit ?? ""];
  }

  /** The --time-format that would say what was learnt from the column, if anything had to be. */
  get learnt(): string | undefined {
    const { order } = this.#format;
    return this.#given
      ? undefined
      : this.#unit ?? (order ? order === Spelling.dayFirst ? "dmy" : "mdy" : undefined);
  }

  /** A value of the column as reports show it: ISO 8601 in UTC, or the number. */
  show(value: number): string {
    return this.holdsDates ? new Date(value).toISOString().replace(".000Z", "Z") : String(value);
  }
}
