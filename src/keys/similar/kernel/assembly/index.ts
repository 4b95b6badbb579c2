// The similarity kernel's exports. ../exports.ts declares them for the host.
export { CLASSES, foldAscii, foldUnicode, keptEnd, recomposes } from "./folding";
export { readWords, sameness, writeIdentity } from "./words";
export { sketch } from "./sketch";
export { distinctShingles, similarity } from "./sets";

/** Memory from here on is the host's to lay out. */
export function staticEnd(): usize {
  return __heap_base;
}
