// No value is in two of the written splits.
import type { Block } from "../../formats/block.ts";
import { describeLink, type LinkColumns } from "../../keys/clusters/links.ts";
import type { Written } from "../definition.ts";
import { MOST_PROBLEMS, watch } from "../guarantees/watcher.ts";
import { ValueReader } from "./row_values.ts";

export function valuesStayApart(written: Written<unknown>, columns: LinkColumns): Promise<string[]> {
  const reader = new ValueReader(columns);
  const problems: string[] = [];
  /** Values are numbered as they appear, so those below `known` were first seen in an earlier split. */
  let current = { split: -1, known: 0 };
  return watch(written, {
    see(block: Block, split: number): void {
      if (split !== current.split) current = { split, known: reader.table.size };
      const { starts, values, words } = reader.read(block);
      for (let at = 0; at < values.length && problems.length < MOST_PROBLEMS; at++) {
        if (values[at] >= current.known) continue;
        const row = starts.findLastIndex((start) => start <= at);
        const value = describeLink(block, row, columns, words[2 * at]);
        const { name } = written.recorded.splits[split];
        problems.push(`${block.locate(row)}: ${value} is in ${name} and in an earlier split`);
      }
    },
    problems: () => problems,
  });
}
