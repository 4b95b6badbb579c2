// The text formats. A new one is a file in this folder, and a line here.
import type { Dialect } from "../../dialect.ts";
import type { TextFormat } from "../format.ts";
import { ARFF } from "./arff.ts";
import { CSV, TSV } from "./delimited.ts";
import { FASTA } from "./fasta.ts";
import { FASTQ } from "./fastq.ts";
import { JSON_LINES } from "./json_lines.ts";
import { LINES } from "./lines.ts";
import { PARAGRAPHS } from "./paragraphs.ts";

/** In the order in which they are tried on an input: the most particular first. */
export const TEXT_FORMAT_LIST: readonly TextFormat[] = [
  JSON_LINES,
  ARFF,
  FASTA,
  FASTQ,
  PARAGRAPHS,
  CSV,
  TSV,
  LINES,
];

export function textFormatOf({ format }: Pick<Dialect, "format">): TextFormat {
  return TEXT_FORMAT_LIST.find(({ name }) => name === format)!;
}
