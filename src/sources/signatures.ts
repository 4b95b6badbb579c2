// What the first bytes of a file say about it.
import { DataError } from "../errors.ts";

/** Enough to reach the last signature below, that of tar. */
export const SIGNATURE_LENGTH = 512;

const EXPORT = "export it as CSV or JSON Lines, and split that";
const FROM_ARROW = "convert it to Parquet, which keeps its types: pyarrow.parquet.write_table(";
const UNPACK = "unpack it first, or pipe the unpacked data into ttv";
const PARQUET = /^504152(31|45)(15|(..)*00)/;
/** What a clone holds in place of a large file, until that is fetched. */
const LFS_POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(ext-.*\r?\n)*oid sha256:/;
/** The patterns are matched against the bytes in hexadecimal. */
const FOREIGN: [RegExp, string, string][] = [
  [
    /^(4152524f5731|46454131)(..)*00/,
    "an Arrow (Feather) file",
    `${FROM_ARROW}pyarrow.feather.read_table(FILE), "data.parquet")`,
  ],
  // The mark of a continuation, the length of the schema's message, and the offset of that message's root.
  [
    /^ffffffff.[08]....00..000000/,
    "an Arrow stream",
    `${FROM_ARROW}pyarrow.ipc.open_stream(FILE).read_all(), "data.parquet"); with datasets, call to_parquet`,
  ],
  [/^4f5243(..)*00/, "an ORC file", EXPORT],
  [/^4f626a01/, "an Avro file", EXPORT],
  [
    /^d0cf11e0a1b11ae1/,
    "an Excel workbook or other Office document",
    "save the sheet as CSV, and split that",
  ],
  [/^53514c69746520666f726d6174203300/, "an SQLite database", EXPORT],
  [/^894844460d0a1a0a/, "an HDF5 file", EXPORT],
  [/^934e554d5059/, "a NumPy array", EXPORT],
  [/^800[2-5]/, "a Python pickle", EXPORT],
  [/^255044462d3[12]2e/, "a PDF document", EXPORT],
  [/^(89504e470d0a|ffd8ff)/, "an image", "to split a folder of images, name the folder"],
  // A shard's members are the files of its samples. The first 100 bytes are the name of one.
  [
    /^(?=(?:(?!00)..){1,95}2e(6a7067|6a706567|706e67|77656270|636c73|776176|666c6163|6d703[34])00).{514}7573746172/,
    "a WebDataset shard or another tar archive of samples",
    "unpack it into a folder, split that, and pack each split with: tar --sort=name -cf train.tar -C train .",
  ],
  [
    /^.{514}7573746172(00|202000)/,
    "a tar archive",
    "unpack it first, or pipe one file: tar -xOf FILE NAME | ttv …",
  ],
  [/^377abcaf271c/, "a 7z archive", UNPACK],
  [/^526172211a07/, "a RAR archive", UNPACK],
  [/^04224d18/, "compressed with LZ4", UNPACK],
  [/^ff060000734e61507059/, "compressed with Snappy", UNPACK],
  [/^(fffe0000|0000feff)/, "UTF-32 text", "convert it first: iconv -f UTF-32 -t UTF-8"],
];

/** UTF-16 by its byte-order mark or, without one, by the zero in every other byte of mostly Latin text. */
export function utf16Of(start: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (start[0] === 0xff && start[1] === 0xfe) return "utf-16le";
  if (start[0] === 0xfe && start[1] === 0xff) return "utf-16be";
  if (!start.includes(0)) return undefined;
  const isText = (byte: number): boolean => byte >= 32 || byte === 9 || byte === 10 || byte === 13;
  let little = 0;
  let big = 0;
  for (let i = 0; i + 1 < start.length; i += 2) {
    if (start[i + 1] === 0 && isText(start[i])) little++;
    if (start[i] === 0 && isText(start[i + 1])) big++;
  }
  const most = Math.max(little, big);
  if (most < Math.max(3, start.length / 5) || Math.min(little, big) > most / 20) return undefined;
  return little > big ? "utf-16le" : "utf-16be";
}

/** `start` has up to `SIGNATURE_LENGTH` bytes. */
export function refuseLfsPointer(start: Uint8Array, name: string): void {
  if (!LFS_POINTER.test(String.fromCharCode(...start))) return;
  throw new DataError(
    `${name} is only a Git LFS pointer: its data has not been fetched`,
    "run git lfs pull in the repository",
  );
}

/** Refuses a known kind of file that has no lines to split. */
export function refuseForeign(start: Uint8Array, name: string): void {
  const hex = start.toHex();
  if (PARQUET.test(hex)) {
    throw new DataError(
      `${name} is Parquet, which cannot be read as text, beside text, or inside gzip or zip`,
      "give ttv only Parquet files, unpacked, and no --format that names text",
    );
  }
  refuseLfsPointer(start, name);
  const [, kind, hint] = FOREIGN.find(([pattern]) => pattern.test(hex)) ?? [];
  if (kind) throw new DataError(`${name} is ${kind}, which ttv does not read`, hint);
}

/** Refuses data with zero bytes and many other control bytes. A few of them in text are let through. */
export function refuseBinary(sample: Uint8Array, name: string): void {
  const start = sample.subarray(0, 8192);
  if (!start.includes(0)) return;
  const controls = start.filter((byte) => byte < 7 || (byte > 13 && byte < 32 && byte !== 27)).length;
  if (controls >= 8 && controls > start.length / 20) {
    throw new DataError(
      `${name} is binary data, not text`,
      `${EXPORT}; if it is text after all, pass --format`,
    );
  }
}
