// The words of an annotated paragraph, which has a token a line. Each paragraph alone shows which field holds them,
// so that its key is the same in any file.
import { at, find, isDigit, isSpace, SPACE, splat, TAB } from "./bytes";
import { appendField } from "./fields";
import { nextLine, trimmedEnd } from "./lines";

const HASH: i32 = 35;
const DASH: i32 = 45;
const DOT: i32 = 46;
const EQUALS: i32 = 61;
const UNDERSCORE: i32 = 95;
const OUTSIDE: i32 = 79; // O

function lineAfter(p: usize, end: usize): usize {
  const next = nextLine(p, end);
  return next ? next : end;
}

function findByte(p: usize, end: usize, byte: i32): usize {
  return find(p, end, splat(byte), splat(byte), splat(byte));
}

/** Where the field at p stops: at a tab or, in a line without one, at a space. */
function wordEnd(p: usize, line: usize, stop: usize): usize {
  return findByte(p, stop, findByte(line, stop, TAB) < stop ? TAB : SPACE);
}

function skipSpaces(p: usize, stop: usize): usize {
  while (p < stop && isSpace(at(p))) p++;
  return p;
}

function opensDocument(line: usize, end: usize): bool {
  // "-DOCSTAR" and "T-"
  return end - line >= 10 && load<u64>(line) == 0x52415453434f442d && load<u16>(line, 8) == 0x2d54;
}

/** Whether the paragraph [start, end) is only CoNLL's line between two documents. */
export function isMarker(start: usize, end: usize): bool {
  return opensDocument(start, end) && !nextLine(start, end);
}

/** Whether each line starts with the next number from 0 or 1, or is one such as CoNLL-U's 1-2 and 3.1. */
function isNumbered(start: usize, end: usize): bool {
  let last = -1;
  for (let line = start; line < end; line = lineAfter(line, end)) {
    let number = 0;
    let p = line;
    for (; p < end && isDigit(at(p)); p++) number = number * 10 + at(p) - 48;
    if (p == line || p == end) return false;
    if ((at(p) == DASH || at(p) == DOT) && isDigit(at(p + 1))) continue;
    if (!isSpace(at(p)) || (last < 0 ? number > 1 : number != last + 1)) return false;
    last = number;
  }
  return last >= 0;
}

function countFields(line: usize, stop: usize): i32 {
  let count = 0;
  for (let p = line; p < stop; count++) p = skipSpaces(wordEnd(p, line, stop), stop);
  return count;
}

/** O, or such as B-PER. */
function isSpanTag(p: usize, stop: usize): bool {
  if (stop - p == 1) return at(p) == OUTSIDE;
  return stop - p > 2 && (at(p) == 66 || at(p) == 73) && (at(p + 1) == DASH || at(p + 1) == UNDERSCORE);
}

/** Whether each line is a tag and then something that is not always one. */
function hasTagsFirst(start: usize, end: usize): bool {
  let hasWord = false;
  for (let line = start; line < end; line = lineAfter(line, end)) {
    const stop = trimmedEnd(line, lineAfter(line, end));
    const tagEnd = wordEnd(line, line, stop);
    if (!isSpanTag(line, tagEnd) || countFields(line, stop) != 2) return false;
    if (!isSpanTag(skipSpaces(tagEnd, stop), stop)) hasWord = true;
  }
  return hasWord;
}

/** "#" can be a token too, so above words that have no numbers only a line such as "# id = 7" is a comment. */
function afterComments(line: usize, end: usize, takesAny: bool): usize {
  for (; line < end && at(line) == HASH; line = lineAfter(line, end)) {
    const stop = lineAfter(line, end);
    if (!takesAny && (at(line + 1) != SPACE || findByte(line, stop, EQUALS) == stop)) break;
  }
  return line;
}

/** Writes the words of the paragraph [start, end), with a space between them, and returns where they stop. */
export function appendTokens(to: usize, start: usize, end: usize): usize {
  const first = to;
  if (opensDocument(start, end)) start = lineAfter(start, end);
  const below = afterComments(start, end, true);
  // A sentence can be the one word "1", but then it has fewer fields than CoNLL-X has.
  const hasIds = isNumbered(below, end) &&
    (below > start || nextLine(below, end) != 0 || countFields(below, end) > 5);
  start = hasIds ? below : afterComments(start, end, false);
  const isSecond = hasIds || hasTagsFirst(start, end);
  for (let line = start; line < end; line = lineAfter(line, end)) {
    const stop = trimmedEnd(line, lineAfter(line, end));
    let p = skipSpaces(line, stop);
    if (hasIds) {
      while (isDigit(at(p))) p++;
      if (!isSpace(at(p))) continue;
    } else if (isSecond) p = wordEnd(p, line, stop);
    p = skipSpaces(p, stop);
    if (to > first) store<u8>(to++, SPACE);
    to = appendField(to, p, wordEnd(p, line, stop), true);
  }
  return to;
}
