// Lets threads read keys ahead. What was asked of the blocks of a pass so far will be asked of the next ones too.
import type { Kernel } from "../../../kernel/kernel.ts";
import { sum } from "../../../text.ts";
import type { KeyCall } from "../../block.ts";
import type { Column } from "../../columns.ts";
import type { Dialect } from "../../dialect.ts";
import { type BlockStart, type Origin, TextBlock } from "../block.ts";
import { textFormatOf } from "../kinds/list.ts";
import type { Framed, Recipe, RecipeOutcome } from "./lane_worker.ts";
import { type Lane, MOST_RECIPES } from "./lanes.ts";

const encoder = new TextEncoder();

export class Recipes {
  /** For the jobs to come. */
  readonly list: Recipe[] = [];
  readonly #places = new Map<string, number>();

  /** The place of a recipe in the list. One that is new is added if there is room. */
  find(kernel: Kernel, columns: readonly Column[], calls: KeyCall[], dialect: Dialect): number | undefined {
    const signature = JSON.stringify(columns) + calls.join(";");
    if (this.#places.has(signature) || this.list.length === MOST_RECIPES) return this.#places.get(signature);
    const list = textFormatOf(dialect).keys.passColumns(kernel, columns);
    const length = 4 + sum(columns.map(({ name }) => 4 + encoder.encode(name).length));
    this.#places.set(signature, this.list.length);
    this.list.push({
      arguments: kernel.bytes.slice(list, list + length),
      calls: [["extractKeys", list, columns.length, kernel.scratch], ...calls],
    });
    return this.list.length - 1;
  }
}

/** A block in a lane, whose keys a thread may have read already. */
export class LaneBlock extends TextBlock {
  readonly lane: Lane;
  readonly #recipes: Recipes;
  readonly #outcomes: Framed["outcomes"];
  readonly #dialect: Dialect;

  constructor(lane: Lane, framed: Framed, origin: Origin, start: BlockStart, recipes: Recipes) {
    super(lane.kernel, framed, origin, start);
    this.lane = lane;
    this.#recipes = recipes;
    this.#outcomes = framed.outcomes;
    this.#dialect = origin.dialect;
  }

  readAhead(columns: readonly Column[], calls: KeyCall[]): RecipeOutcome | undefined {
    const place = this.#recipes.find(this.kernel, columns, calls, this.#dialect) ?? -1;
    const outcome = this.#outcomes[place];
    if (outcome) this.lane.restore(place, this.rows);
    return outcome;
  }
}
