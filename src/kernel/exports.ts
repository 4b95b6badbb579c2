/** An address in the kernel's memory. */
export type Pointer = number;
type Global = { readonly value: number };

/** What ./assembly/index.ts exports. Each function is documented where it is defined. */
export interface KernelExports {
  memory: WebAssembly.Memory;
  staticEnd(): Pointer;

  STARTS: Global;
  ENDS: Global;
  LOTS: Global;
  WORDS: Global;
  VALUES: Global;
  KEYS: Global;
  EMPTY: Global;
  NESTED: Global;
  CHECKS: Global;
  ODD: Global;
  ROUTED: Global;

  setDialect(
    mode: number,
    delimiterLength: number,
    delimiterLow: bigint,
    delimiterHigh: bigint,
    quote: number,
    backslash: boolean,
    loneCr: boolean,
  ): void;
  setExpectations(blankRule: number, fields: number, header: bigint, mask: bigint): void;
  frame(start: Pointer, end: Pointer, limit: number, ended: boolean): Pointer;
  rows: Global;
  oddRows: Global;
  blankRows: Global;
  innerLines: Global;
  openQuote: Global;

  frameElements(start: Pointer, end: Pointer, limit: number, isFirst: boolean): Pointer;
  jsonValueEnd(start: Pointer, end: Pointer): Pointer;
  includeCommas(rows: number): void;
  jsonFault: Global;
  arrayClosed: Global;

  CODE_PAGE: Global;
  setDecoding(rule: number): void;
  transcoded: Global;
  extractKeys(rows: number, columns: Pointer, count: number, to: Pointer, mayLack?: boolean): number;
  failure: Global;
  chooseElements(rows: number, steps: Pointer, count: number, asList: boolean): void;
  listFields(start: Pointer, end: Pointer, to: Pointer): Pointer;
  hashKeys(rows: number, seed: bigint, array: Pointer): void;
  hashRecords(rows: number, seed: bigint): void;
  readNumbers(rows: number, decimalComma: boolean): void;
  findDecimalMark(rows: number, mark: number): number;
  readTimes(
    rows: number,
    kinds: number,
    order: number,
    yearIsLast: boolean,
    pattern: Pointer,
    patternEnd: Pointer,
  ): number;
  spellings: Global;

  hashFoldedKeys(rows: number, seed: bigint, level: number): void;
  hashLooseKeys(rows: number, seed: bigint): void;
  markPrintedLists(rows: number): void;
  fingerprintKeys(rows: number, loosely: boolean): void;
  fingerprintFields(
    rows: number,
    columns: Pointer,
    count: number,
    width: number,
    bounds: Pointer,
    room: Pointer,
  ): void;
  fingerprintJson(rows: number, paths: Pointer, count: number, renames: number, room: Pointer): number;
  fingerprintText(row: number, start: Pointer, end: Pointer, room: Pointer): void;
  fingerprintTexts(rows: number, room: Pointer): void;

  CHACHA_KEY: Global;
  randomWords(first: number, count: number, nonce: number): void;
  uniforms(count: number): void;
  scaleWords(rows: number, bounds: Pointer, count: number): void;

  LANES: Global;
  absorbStripes(start: Pointer, end: Pointer): Pointer;
  crc32(start: Pointer, end: Pointer, previous: number): number;

  sampleRows(
    from: number,
    rows: number,
    firstRow: number,
    width: number,
    isHashed: boolean,
    limits: Pointer,
    empties: Pointer,
    ends: Pointer,
    room: Pointer,
  ): number;
  sampledEntries: Global;

  RUNS: Global;
  route(rows: number, splits: number, to: Pointer): void;

  deflate(from: Pointer, start: Pointer, end: Pointer, level: number, isLast: boolean, to: Pointer): Pointer;

  PILES: Global;
  items: Global;
  packRows(rows: number, to: Pointer): Pointer;
  unpackRows(list: Pointer, rows: number): void;
  packFingerprints(rows: number, tag: number, firstRow: number, skipEmpty: boolean, to: Pointer): Pointer;
  deal(start: Pointer, end: Pointer, depth: number, to: Pointer): Pointer;
  sortItems(start: Pointer, end: Pointer, list: Pointer): Pointer;
}
