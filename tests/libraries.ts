// The independent tools that tests compare with, pinned in one place.
export * as fc from "npm:fast-check@5.0.1";
export { parse as parseCsv } from "npm:csv-parse@7.0.3/sync";
export { default as xxhash } from "npm:xxhash-wasm@1.1.0";
