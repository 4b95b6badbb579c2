// The fields of COCO's images, as columns of the samples in a folder. Each is read when it is first used.
import { briefKernel } from "../../kernel/slot.ts";
import { decodeText } from "../../text.ts";
import type { Cell } from "../files/metadata.ts";
import { TextList } from "../files/text_list.ts";
import { schemaOfRecords } from "../text/kinds/json_lines.ts";
import type { CocoRows } from "./contents.ts";
import { imageBlocks } from "./image_block.ts";

const MOST_FIELDS = 200;

/** The dotted paths of the fields, less the elements of lists. */
export function fieldNames(files: CocoRows[]): string[] {
  const { names } = schemaOfRecords(files.flatMap(({ contents }) => contents.shown));
  return names.filter((name) => !/\.\d+(\.|$)/.test(name)).slice(0, MOST_FIELDS);
}

/** A sample that several files list gets the first value that is not empty. */
function readField(name: string, files: CocoRows[], rows: number): (row: number) => Cell {
  const texts = new TextList();
  const places = new Int32Array(rows).fill(-1);
  const areNested = new Uint8Array(rows);
  for (const { contents, rowOf } of files) {
    for (const block of imageBlocks(contents, briefKernel)) {
      // With `asFile`, an image that lacks the field has an empty key.
      block.readKeys([{ name, index: 0, asFile: true }]);
      const { bytes, keys, empty, nested } = block.kernel;
      for (let i = 0; i < block.rows; i++) {
        const row = rowOf[block.firstRow + i];
        if (row < 0 || places[row] >= 0 || empty[i]) continue;
        places[row] = texts.add(decodeText(bytes.subarray(keys[i], keys[i + 1])));
        areNested[row] = nested[i];
      }
    }
  }
  return (row) =>
    places[row] < 0 ? { text: "" } : { text: texts.at(places[row]), isNested: areNested[row] > 0 };
}

export function fieldColumn(name: string, files: CocoRows[], rows: number): (row: number) => Cell {
  let cellOf: ((row: number) => Cell) | undefined;
  return (row) => (cellOf ??= readField(name, files, rows))(row);
}
