// What ./assembly/index.ts exports. Each function is documented where it is defined.
import type { Pointer } from "../../../kernel/exports.ts";

type Global = { readonly value: number };

/** Why `readCells` stopped. */
export const Status = { full: 0, pageEnded: 1, noRoom: 2, badLevels: 3, badValues: 4 } as const;

/** The first u32 of a reader. */
export const ReaderField = { rows: 0, filled: 1, needed: 2, left: 3 } as const;

/** How the values of a column compare. */
export const Order = { none: 0, signed: 1, unsigned: 2, float: 3, bytes: 4, decimalBytes: 5 } as const;

/** What the values of a column stand for. */
export const Kind = {
  bytes: 0,
  signed: 1,
  unsigned: 2,
  float: 3,
  decimal: 4,
  decimalBytes: 5,
  date: 6,
  time: 7,
  timestamp: 8,
  boolean: 9,
} as const;

export interface ParquetExports {
  clear(to: Pointer, length: number): void;
  copyExactly(to: Pointer, from: Pointer, length: number): void;

  decodeSnappy(start: Pointer, end: Pointer, to: Pointer, size: number): number;
  encodeSnappy(start: Pointer, end: Pointer, to: Pointer, table: Pointer): Pointer;
  decodeLz4(start: Pointer, end: Pointer, to: Pointer, room: number): number;
  encodeLz4(start: Pointer, end: Pointer, to: Pointer, table: Pointer): Pointer;

  readerBytes(): number;
  startReader(
    reader: Pointer,
    maxDefinition: number,
    maxRepetition: number,
    width: number,
    isBoolean: boolean,
  ): void;
  setDictionary(reader: Pointer, dictionary: Pointer, size: number): void;
  setLevels(
    reader: Pointer,
    which: number,
    start: Pointer,
    end: Pointer,
    width: number,
    isLegacy: boolean,
  ): void;
  startPage(
    reader: Pointer,
    entries: number,
    encoding: number,
    start: Pointer,
    end: Pointer,
    room: Pointer,
  ): void;
  skipEntries(reader: Pointer, entries: number): void;
  readCells(
    reader: Pointer,
    cells: Pointer,
    bounds: Pointer,
    mostRows: number,
    enough: number,
    room: number,
  ): number;
  listByteArrays(start: Pointer, end: Pointer, count: number, to: Pointer): number;
  transpose(from: Pointer, rows: number, columns: number, to: Pointer): void;

  setColumn(maxDefinition: number, maxRepetition: number, width: number): void;
  findCells(cells: Pointer, length: number, mostRows: number, bounds: Pointer): number;
  convertCells(
    cells: Pointer,
    bounds: Pointer,
    rows: number,
    levels: Pointer,
    newDefinition: number,
    newRepetition: number,
    newWidth: number,
    isSigned: boolean,
    start: Pointer,
    newBounds: Pointer,
  ): number;
  addSizes(bounds: Pointer, rows: number, sizes: Pointer): void;
  dealCells(
    cells: Pointer,
    bounds: Pointer,
    rows: number,
    piles: Pointer,
    count: number,
    runs: Pointer,
    to: Pointer,
  ): void;
  dealAmongThree(
    cells: Pointer,
    bounds: Pointer,
    rows: number,
    piles: Pointer,
    runs: Pointer,
    to: Pointer,
  ): void;
  gatherCells(
    cells: Pointer,
    bounds: Pointer,
    order: Pointer,
    mostRows: number,
    enough: number,
    to: Pointer,
    newBounds: Pointer,
  ): number;
  separateCells(
    cells: Pointer,
    bounds: Pointer,
    rows: number,
    repetitions: Pointer,
    definitions: Pointer,
    to: Pointer,
  ): Pointer;
  entries: Global;
  presentValues: Global;

  packBooleans(values: Pointer, count: number): Pointer;
  encodeHybrid(values: Pointer, count: number, width: number, to: Pointer): Pointer;
  encodeDelta(values: Pointer, count: number, bytes: number, to: Pointer): Pointer;
  useDictionary(
    to: Pointer,
    mostBytes: number,
    list: Pointer,
    table: Pointer,
    slotCount: number,
    size: number,
    bytes: number,
  ): void;
  indexValues(values: Pointer, count: number, indices: Pointer): Pointer;
  dictionarySize: Global;
  dictionaryBytes: Global;
  findExtremes(order: number, start: Pointer, end: Pointer): void;
  leastAt: Global;
  greatestAt: Global;
  nans: Global;

  hashCells(
    cells: Pointer,
    bounds: Pointer,
    rows: number,
    kind: number,
    scale: number,
    gaps: Pointer,
    place: bigint,
    hashes: Pointer,
    textRoom: Pointer,
  ): void;
  seedHashes(hashes: Pointer, rows: number, seed: bigint, to: Pointer): void;
  writeValue(value: Pointer, kind: number, decimals: number, isUtc: boolean, to: Pointer): Pointer;
  writeTexts(
    cells: Pointer,
    bounds: Pointer,
    rows: number,
    kind: number,
    decimals: number,
    isUtc: boolean,
    texts: Pointer,
    textBounds: Pointer,
  ): void;
  joinTexts(
    a: Pointer,
    aBounds: Pointer,
    b: Pointer,
    bBounds: Pointer,
    rows: number,
    texts: Pointer,
    textBounds: Pointer,
  ): void;
}
