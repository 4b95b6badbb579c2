// Has the kernel choose list elements in keys that have been read.
import { DataError } from "../../errors.ts";
import type { Block } from "../../formats/block.ts";
import { choosesSeveral, type PathStep } from "../../formats/element_paths.ts";
import { decodeText } from "../../text.ts";
import type { KeyTexts } from "./key_texts.ts";

const STEP_CODES: Record<PathStep["kind"], string> = {
  dotted: ".",
  position: "#",
  every: "*",
  equal: "=",
  unequal: "!",
};

/** A list of one string or number, as the kernel writes it. */
const SOLE = /^\[(?:("[^"\\]*(?:\\.[^"\\]*)*")|([^",[{]*))\]$/;

const encoder = new TextEncoder();

/** As ../../kernel/assembly/elements.ts takes a step. */
function textsOf(step: PathStep): Uint8Array[] {
  const place = step.kind === "position"
    ? new Uint8Array(Int32Array.of(step.position).buffer)
    : encoder.encode("path" in step ? step.path : "");
  return [encoder.encode(STEP_CODES[step.kind]), place, encoder.encode("value" in step ? step.value : "")];
}

export function chooseElements(block: Block, steps: PathStep[]): void {
  const { kernel, rows } = block;
  if (kernel.keys[rows] - kernel.keys[0] > kernel.capacity) {
    throw new DataError(
      `${block.locate(0)}: the lists from here on are too long`,
      "convert the file to UTF-8",
    );
  }
  kernel.wasm.chooseElements(
    rows,
    kernel.passTexts(steps.flatMap(textsOf)),
    steps.length,
    choosesSeveral(steps),
  );
}

/** Takes the lists that `chooseElements` has made. A list of one value becomes that value, and the others stay. */
export function takeSoleElements({ kernel: { bytes, keys }, rows }: Block, into: KeyTexts): void {
  for (let row = 0; row < rows; row++) {
    const list = decodeText(bytes.subarray(keys[row], keys[row + 1]));
    const [, string, number] = SOLE.exec(list) ?? [];
    into.appendText(string ? JSON.parse(string).trim() : number ?? list);
    into.endRow(row);
  }
}
