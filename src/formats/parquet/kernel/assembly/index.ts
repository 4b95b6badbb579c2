// The Parquet kernel. Threads share its memory, each with globals of its own, so it keeps no tables there:
// the host passes in every buffer. Only the main thread hashes, which is the one use of static memory.
export { addSizes, entries, findCells, gatherCells, packBooleans } from "./cells";
export { presentValues, separateCells, setColumn } from "./cells";
export { convertCells } from "./convert";
export { dealAmongThree, dealCells } from "./deal";
export { encodeDelta } from "./delta";
export { dictionaryBytes, dictionarySize, indexValues, useDictionary } from "./dictionary";
export { findExtremes, greatestAt, leastAt, nans } from "./extremes";
export { hashCells, seedHashes } from "./hashes";
export { encodeHybrid } from "./hybrid";
export { decodeLz4, encodeLz4 } from "./lz4";
export { clear, copyExactly } from "./memory";
export {
  readCells,
  readerBytes,
  setDictionary,
  setLevels,
  skipEntries,
  startPage,
  startReader,
} from "./reader";
export { decodeSnappy, decodeSnappyStep, encodeSnappy } from "./snappy";
export { joinTexts, writeTexts, writeValue } from "./texts";
export { listByteArrays, transpose } from "./values";
