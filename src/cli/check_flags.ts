// The flags that say what counts as a leak, which `audit` and `mend` share.
import { collect, decimalNumber, part, wholeNumber } from "./flags.ts";
import type { CommandUnknownOpts } from "./parser.ts";

export function addCheckFlags(command: CommandUnknownOpts): void {
  command
    .argument(
      "<splits...>",
      "a manifest; a folder with one, or with train, test and the like; or a PATH or NAME=PATH for each split",
    )
    .optionsGroup("Checking:")
    .option("--ignore <cols>", "leave these columns, such as an id, out when comparing rows", collect)
    .option("--group <cols>", "find keys that are on both sides", collect)
    .option("--unordered", "take the columns of that key in either order: (a, b) is (b, a)")
    .option("--link <cols>", "find chains of rows that share a value in any of these columns", collect)
    .option("--loose-keys", "also take keys for equal that differ in case or leading zeros")
    .option("--text <col>", "find texts that are the same but for case, spacing and punctuation", collect)
    .option(
      "--similar <col>",
      "find texts that are near-duplicates; for a folder of images: content",
      collect,
    )
    .option(
      "--similarity <x>",
      "the least similarity of near-duplicates, 0.5 to 1 (default: 0.7)",
      decimalNumber,
    )
    .option("--contains <col>", "find the texts of held-out splits inside those of training splits", collect)
    .option(
      "--coverage <x>",
      "the share of such a text's words that must be there (default: 0.5)",
      decimalNumber,
    )
    .option("--ngram <n>", "instead, take any one shared run of this many words for a match", wholeNumber)
    .option("--time <cols>", "find overlapping periods", collect)
    .option("--time-format <format>", "as for split")
    .option("--label <col>", "show class shares, and classes that a split lacks", collect)
    .option(
      "--multilabel <cols>",
      "likewise for several 0/1 columns, or one that holds a list of labels",
      collect,
    )
    .option("--label-separator <text>", "as for split")
    .option("--rename <old=new>", "one name for a column that the files name differently", collect)
    .option("--extract <name=col:regex>", "as for split", collect)
    .option("--part <i/n>", "with --contains alone, take share i (from 0) of n of the corpus", part);
}
