// The elements of a key that is a JSON list.

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s,:[\]{}"]+/g;

/**
 * Each as it would be as a key of its own: a string's value, or anything else as written. Inner lists give their
 * elements too. Nulls and empty strings are left out. An object is one element.
 */
export function elementsOf(json: string): string[] {
  const elements: string[] = [];
  let depth = 0;
  let objectStart = 0;
  for (const { 0: token, index } of json.matchAll(TOKEN)) {
    if (token === "{") {
      if (!depth) objectStart = index;
      depth++;
    } else if (token === "}") {
      depth--;
      if (!depth) elements.push(json.slice(objectStart, index + 1));
    } else if (!depth && !["[", "]", "null", '""'].includes(token)) {
      elements.push(token[0] === '"' ? JSON.parse(token) : token);
    }
  }
  return elements;
}
