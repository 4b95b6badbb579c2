// The signs that the quoting or the line ends of a table are being misread.
import { quotedFlag } from "../../shell.ts";
import { formatCount } from "../../text.ts";
import type { DoubtCheck } from "./format.ts";
import { quoteHint } from "./record_errors.ts";
import { countLines, CR, hasEscapedQuote, linesFit, Oddity } from "./syntax.ts";

const QUOTE = 34;

const doubtEscape: DoubtCheck = ({ record, oddities, fields }, { dialect, width }, given) => {
  if (!dialect.quote || given.escape || given.quote) return undefined;
  const isMisquoted = oddities & (Oddity.strayQuote | Oddity.runawayQuote);
  const isMiscounted = fields > width || (fields < width && dialect.escape === "backslash");
  if (!(isMisquoted || isMiscounted) || !hasEscapedQuote(record, dialect.quote)) return undefined;
  const role = dialect.escape === "double" ? "escape a quote" : "be ordinary text before a quote";
  return {
    message: `a backslash seems to ${role} here, unlike in the rows above`,
    hint: "pass --escape backslash if it escapes quotes, or --escape double if it is ordinary text",
  };
};

const doubtQuoting: DoubtCheck = ({ record, oddities }, { dialect, width }, given) => {
  if (!dialect.quote || given.quote) return undefined;
  const hint = (): string =>
    `${quoteHint(dialect, record)}; to read it as it stands, pass ${quotedFlag("--quote", dialect.quote!)}`;
  if (oddities & Oddity.runawayQuote) {
    const lines = formatCount(countLines(record, 0, record.length, dialect.lineEnd));
    return {
      message: `a quoted field runs over ${lines} lines and closes in mid-field, which would merge rows`,
      hint: hint(),
    };
  }
  const swallows = dialect.delimiter === "\t" && oddities & (Oddity.multiline | Oddity.ragged);
  if (!swallows || !linesFit(record, dialect, width)) return undefined;
  return {
    message: "a quote here swallows tabs or line ends, yet each line would be a whole row without it",
    hint: hint(),
  };
};

const doubtShortRow: DoubtCheck = ({ record, fields, lastField }, { dialect, width }, given) => {
  if (fields >= width || given.quote !== undefined || !record.includes(QUOTE)) return undefined;
  if (dialect.quote && record.findLast((byte) => byte > 32) === QUOTE) return undefined;
  const last = lastField();
  if (!/^\s*"/.test(last) || last.split('"').length % 2) return undefined;
  return {
    message: "this short row ends inside quotes, so a field may go on in the next line and the row be cut",
    hint: `pass --quote '"' if a quote that starts a field is quoting, or --quote none if quotes are text`,
  };
};

const doubtLineEnd: DoubtCheck = ({ record, oddities, fields }, { dialect, width }, given) => {
  if (fields <= width || given.lineEnd || dialect.lineEnd === "cr") return undefined;
  if (oddities & Oddity.multiline || !record.subarray(0, -3).includes(CR)) return undefined;
  return {
    message: "this long row holds a lone CR, so it may be several rows",
    hint: "pass --line-end cr if a lone CR ends a row, or --line-end lf if it is text",
  };
};

export const TABLE_DOUBTS: DoubtCheck[] = [doubtEscape, doubtQuoting, doubtShortRow, doubtLineEnd];
