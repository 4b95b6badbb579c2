// The kernel's exports. ../exports.ts declares them for the host.
export { CHECKS, EMPTY, ENDS, KEYS, LOTS, NESTED, ODD, ROUTED, STARTS, VALUES, WORDS } from "./table";
export { setDialect } from "./dialect";
export { frame } from "./frame";
export { arrayClosed, frameElements, includeCommas, jsonFault, jsonValueEnd } from "./frame_json";
export { blankRows, innerLines, oddRows, openQuote, rows, setExpectations } from "./rows";
export { CODE_PAGE, listFields, setDecoding, transcoded } from "./fields";
export { extractKeys, failure, hashKeys, hashRecords, markPrintedLists } from "./keys";
export { chooseElements } from "./elements";
export {
  fingerprintFields,
  fingerprintJson,
  fingerprintKeys,
  fingerprintText,
  fingerprintTexts,
} from "./fingerprint";
export { hashFoldedKeys, hashLooseKeys } from "./folding";
export { findDecimalMark, readNumbers } from "./numbers";
export { readTimes, spellings } from "./times";
export { CHACHA_KEY, randomWords, scaleWords, uniforms } from "./chacha";
export { absorbStripes, LANES } from "./xxh64";
export { crc32 } from "./crc32";
export { sampledEntries, sampleRows } from "./sampling";
export { route, RUNS } from "./route";
export { deflate } from "./deflate";
export { deal, items, packFingerprints, packRows, PILES, sortItems, unpackRows } from "./sort";

/** Memory from here on is the host's to lay out. */
export function staticEnd(): usize {
  return __heap_base;
}
