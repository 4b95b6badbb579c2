// What the name of a file says about its place among those of a published data set.
import { withoutCompressionSuffix } from "../codecs/list.ts";
import { splitExtension, splitPath } from "../disk/paths.ts";
import { withoutNumbers } from "../formats/aligned/names.ts";
import { roleWordIn } from "../strategies/setup/split_roles.ts";

const FORMAT_EXTENSION = /^(csv|tsv|txt|jsonl?|ndjson|arff|parquet)$/i;
const CODE_OR_NOTES =
  /\.(py|pyc|ipynb|sh|bat|r|m|lua|pl|log|ya?ml|toml|cfg|ini|rst|html?|bib|cff|names|png|jpe?g|svg)$|^__pycache__$/i;
const LEGAL = /(^|[^a-z])(licen[cs]e|copying|copyright|citation|attribution|changelog|readme)([^a-z]|$)/i;

/** The form of a competition's answers. */
const SUBMISSION = /^(sample|example)[_-]?submission/i;

/** Whether a file of this name beside the splits holds no rows, even if it is called train.py or eval.log. */
export function isNoData(name: string): boolean {
  return CODE_OR_NOTES.test(name) || SUBMISSION.test(name) || (LEGAL.test(name) && !roleWordIn(name));
}

const FOREIGN =
  /\.(xls[xmb]?|ods|docx?|np[yz]|pkl|pickle|pth?|h5|hdf5?|mat|arrow|feather|avro|orc|sqlite3?|db|rds|rda(ta)?|sav|dta|sas7bdat|tfrecords?|tar|tgz|7z|rar)$/i;

/** Whether the name is that of a format which ttv does not read. */
export function isForeign(name: string): boolean {
  return FOREIGN.test(withoutCompressionSuffix(name));
}

export function isTableName(name: string): boolean {
  return /\.(parquet|jsonl?|ndjson|csv|tsv)$/i.test(withoutCompressionSuffix(name));
}

/** Equal for the shards of one table, which differ in their numbers and, from Hugging Face, in a hash. */
export function shardKindOf(name: string): string {
  return withoutNumbers(name.replace(/-[0-9a-f]{16}\./, "."));
}

export interface FileName {
  stem: string;
  extension: string;
}

/** A file's name without its compression, and with "*" for its split, so that it is the same in every split. */
export function patternOf(path: string, split: string): FileName {
  const name = withoutCompressionSuffix(splitPath(path).name);
  const word = (roleWordIn(name) ?? split).toLowerCase();
  const lowerCase = name.toLowerCase();
  // A split of train.en is called train.train.en or train.test.en.
  const betweenDots = lowerCase.lastIndexOf(`.${word}.`);
  const at = betweenDots < 0 ? lowerCase.indexOf(word) : betweenDots + 1;
  const pattern = at < 0 ? name : `${name.slice(0, at)}*${name.slice(at + word.length)}`;
  // The split is no extension: eng.train.openNLP adds to eng.train.
  return pattern.endsWith(".*") ? { stem: pattern, extension: "" } : splitExtension(pattern);
}

export function wholeName({ stem, extension }: FileName): string {
  return extension ? `${stem}.${extension}` : stem;
}

/** What a name adds to another, if it is that one and more: "pos" for train_pos.csv and train.tsv. */
export function additionTo(plain: FileName, other: FileName): string | undefined {
  const stem = plain.extension ? other.stem : wholeName(other);
  const rest = stem.startsWith(plain.stem) ? stem.slice(plain.stem.length) : "";
  return /^([^\p{L}\p{N}]+\p{L}|\p{Lu})/u.test(rest) ? rest : undefined;
}

/** Such as train.csv and train.arff. */
export function areOneInTwoFormats(a: FileName, b: FileName): boolean {
  return a.stem === b.stem && a.extension !== b.extension &&
    [a, b].every(({ extension }) => FORMAT_EXTENSION.test(extension));
}
