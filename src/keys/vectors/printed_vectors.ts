// Reads a list of numbers from the text of a cell: JSON, or what Python, NumPy, PyTorch or PostgreSQL print.
import { isNull } from "../../formats/cell_kinds.ts";
import { decodeText, quoted, shorten } from "../../text.ts";

const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LETTER_E = 101;

const IS_GAP: Uint8Array = new Uint8Array(256);
for (const mark of "[](){},; \t\r\n\"'") IS_GAP[mark.charCodeAt(0)] = 1;

/** A 32-bit float is 0 or infinite long before either end. Parsing gives the same powers on every platform. */
const MOST_EXPONENT = 100;
const POWERS: Float64Array = Float64Array.from(
  { length: 2 * MOST_EXPONENT + 1 },
  (_, index) => Number(`1e${index - MOST_EXPONENT}`),
);

/** What Python writes around the numbers, as in array([np.float32(1.0)], dtype=float32). */
const WRAPPING = /\b(np\.\w+|array|tensor)\(|,\s*(dtype|device|grad_fn|requires_grad)=[^,)]*/g;

/** Collects the numbers of one cell after another. */
export class PrintedVectors {
  /** How many numbers there are so far. */
  count = 0;
  #floats: Float32Array = new Float32Array();
  /** Where the latest number stops. */
  #stop = 0;

  get floats(): Float32Array {
    return this.#floats.subarray(0, this.count);
  }

  /** Makes room for the numbers in this many further bytes. */
  reserve(bytes: number): void {
    const needed = this.count + Math.ceil(bytes / 2) + 1;
    if (needed <= this.#floats.length) return;
    const larger = new Float32Array(2 * needed);
    larger.set(this.floats);
    this.#floats = larger;
  }

  /** NaN if no number starts at `at`. Digits past the seventeenth do not count. */
  #readNumber(bytes: Uint8Array, at: number, end: number): number {
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (bytes[at] === MINUS || bytes[at] === PLUS) at++;
    const start = at;
    let value = 0;
    let exponent = 0;
    let points = 0;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        if (value < 1e16) value = 10 * value + digit;
        else exponent++;
        exponent -= points;
      } else if (bytes[at] === POINT && !points) points = 1;
      else break;
    }
    if (at === start + points) return NaN;
    if (at + 1 < end && (bytes[at] | 32) === LETTER_E) {
      at++;
      const direction = bytes[at] === MINUS ? -1 : 1;
      if (bytes[at] === MINUS || bytes[at] === PLUS) at++;
      const firstDigit = at;
      let written = 0;
      for (; at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) {
        written = 10 * written + bytes[at] - ZERO;
      }
      if (at === firstDigit) return NaN;
      exponent += direction * written;
    }
    this.#stop = at;
    return sign * value * POWERS[MOST_EXPONENT + Math.max(-MOST_EXPONENT, Math.min(exponent, MOST_EXPONENT))];
  }

  /** Adds the numbers in plain text, or else returns where it first goes wrong. */
  #readPlain(bytes: Uint8Array, start: number, end: number): number | undefined {
    const floats = this.#floats;
    let { count } = this;
    let usualCommas = -1;
    let at = start;
    while (true) {
      let commas = 0;
      for (; at < end && IS_GAP[bytes[at]]; at++) commas += Number(bytes[at] === COMMA);
      if (at === end) break;
      if (count === this.count + 1) usualCommas = Math.min(commas, 1);
      // Gaps that differ mean a missing number, as in 1,,2, or decimal commas, as in 0,5 0,25.
      if (commas !== Math.max(usualCommas, 0)) return at;
      const number = this.#readNumber(bytes, at, end);
      if (Number.isNaN(number) || (this.#stop < end && !IS_GAP[bytes[this.#stop]])) return at;
      floats[count++] = number;
      at = this.#stop;
    }
    this.count = count;
    return undefined;
  }

  /** Adds the numbers of a cell, or else returns what is wrong with it. A cell that stands for no value has none. */
  add(bytes: Uint8Array, start: number, end: number): string | undefined {
    this.reserve(end - start);
    if (this.#readPlain(bytes, start, end) === undefined) return undefined;
    const text = decodeText(bytes.subarray(start, end)).trim();
    if (isNull(text)) return undefined;
    const plain = text.replace(WRAPPING, " ").replace(/\btrue\b/gi, "1").replace(/\bfalse\b/gi, "0");
    const encoded = new TextEncoder().encode(plain);
    const failure = this.#readPlain(encoded, 0, encoded.length);
    if (failure === undefined) return undefined;
    const [word] = decodeText(encoded.subarray(failure, failure + 100)).split(/[\s,;"'\])}]/);
    if (word === "...") return 'was printed with "..." in place of most of its numbers';
    if (/^[-+]?(nan|null|none|na|inf|infinity)$/i.test(word)) {
      return `holds ${quoted(word)}, which is no real number`;
    }
    if (!Number.isNaN(Number(word))) return "has commas between some of its numbers only, or two in a row";
    return `holds ${quoted(shorten(word, 30))}, which is not a number`;
  }
}
