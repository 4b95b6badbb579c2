// Finds the ids or names that occur more than once. It sorts them, which takes far less memory than a set would.
import { TextList } from "../files/text_list.ts";
import type { Id } from "./members.ts";
import { NumberList } from "./number_list.ts";

/** How many values were met before, and one of them. */
export interface Repeats {
  count: number;
  example?: Id;
}

export function repeatedTexts(texts: TextList): Repeats {
  const order = texts.sorted();
  const repeats = order.filter((text, i) =>
    i > 0 && texts.sizeOf(text) && !texts.compare(text, order[i - 1])
  );
  return { count: repeats.length, example: repeats.length ? texts.at(repeats[0]) : undefined };
}

export class IdList {
  readonly #numbers = new NumberList(Float64Array);
  readonly #texts = new TextList();

  add(id: Id): void {
    if (typeof id === "number") this.#numbers.add(id);
    else this.#texts.add(id);
  }

  /** Frees the list. */
  takeRepeats(): Repeats {
    const repeats = repeatedTexts(this.#texts);
    const numbers = this.#numbers.values.sort();
    for (let i = 1; i < numbers.length; i++) {
      if (numbers[i] !== numbers[i - 1]) continue;
      repeats.count++;
      repeats.example ??= numbers[i];
    }
    this.#numbers.free();
    this.#texts.free();
    return repeats;
  }
}
