// Fields that one byte does not divide: those between delimiters of several bytes or runs of spaces, and ARFF's.
import { at, find, isSpace, SPACE, splat, TAB } from "./bytes";
import { ARFF, format, SEPARATOR, separatorLength } from "./dialect";

function skipSpaces(p: usize, end: usize): usize {
  while (p < end && isSpace(at(p))) p++;
  return p;
}

/** Where the first field of the record [start, end) starts. */
export function afterIndent(start: usize, end: usize): usize {
  return separatorLength && format != ARFF ? start : skipSpaces(start, end);
}

/** The first delimiter in [p, end), or `end`. */
export function findSeparator(p: usize, end: usize): usize {
  if (!separatorLength) return find(p, end, splat(SPACE), splat(TAB), splat(TAB));
  const whole = v128.load(SEPARATOR);
  const first = v128.load8_splat(SEPARATOR);
  const wanted = (1 << i32(separatorLength)) - 1;
  for (p = find(p, end, first, first, first); p + separatorLength <= end;) {
    if ((i8x16.bitmask(i8x16.eq(v128.load(p), whole)) & wanted) == wanted) return p;
    p = find(p + 1, end, first, first, first);
  }
  return end;
}

/** Where the field after the one that stops at `stop` starts; past `end` if there is none. */
export function afterSeparator(stop: usize, end: usize): usize {
  if (stop == end) return end + 1;
  if (separatorLength) return afterIndent(stop + separatorLength, end);
  const next = skipSpaces(stop, end);
  return next == end ? end + 1 : next;
}
