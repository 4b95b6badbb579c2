// The vector kernel's exports. ../exports.ts declares them for the host.
export { dot, drawSigns, sketch } from "./sketch";
export { isCandidate, searchBand } from "./buckets";
export { xxh64 } from "../../../../kernel/assembly/xxh64";
