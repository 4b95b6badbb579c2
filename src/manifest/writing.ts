import { encoderOf, OUTPUT_CODECS as ENCODERS, type OutputCodec } from "../codecs/list.ts";
import { checkInteger } from "../context.ts";
import { UsageError } from "../errors.ts";
import { PLACES } from "../formats/dataset.ts";
import type { Format } from "../formats/dialect.ts";
import { FORMAT_LIST, formatNamed } from "../formats/list.ts";
import type { StrategyOptions } from "../strategies/list.ts";
import { flagOf } from "../text.ts";
import type { Writing } from "./manifest.ts";

/** The highest level of each codec that can go around a whole file. */
const OUTER_CODECS: Record<string, number> = Object.fromEntries(
  ENCODERS.map((codec) => [codec, encoderOf(codec).levels.most]),
);

/** Those of any format. */
export const OUTPUT_CODECS: string[] = [
  ...new Set(FORMAT_LIST.flatMap(({ codecs }) => Object.keys(codecs ?? OUTER_CODECS))),
];

/** The compression around whole files. A format with codecs of its own has none. */
export function outerCodec(format: Format, { compress }: Writing): OutputCodec | undefined {
  return formatNamed(format).codecs ? undefined : compress as OutputCodec | undefined;
}

/** Refuses a codec or a level that this format cannot be written with. */
function checkCodec({ compress, level }: Writing, format: Format): void {
  if (compress === undefined) return;
  const { title, codecs = OUTER_CODECS } = formatNamed(format);
  if (!Object.hasOwn(codecs, compress)) {
    throw new UsageError(`--compress for ${title} must be one of ${Object.keys(codecs).join(", ")}`);
  }
  if (level !== undefined && !codecs[compress]) throw new UsageError(`--compress ${compress} has no --level`);
  checkInteger(`--level for ${compress}`, level, 1, codecs[compress]);
}

/** Refuses what this format cannot be written with. */
export function checkWritingFor(options: Writing & StrategyOptions, format: Format): void {
  const { title, refuses, folders } = formatNamed(format);
  const unfit = refuses?.options.find((option) => options[option] !== undefined);
  if (unfit) throw new UsageError(`${flagOf(unfit)} cannot go with ${title}: ${refuses!.reason}`);
  if (options.place === "list" && !folders) {
    throw new UsageError(
      `--place is for a folder of files, or with copy, hardlink or symlink for a table that names files, but the input is ${title}`,
      "leave out --place, as each split's rows list its files",
    );
  }
  checkCodec(options, format);
}

export function checkWriting({ chunkSize, chunkBytes, compress, level, place }: Writing): void {
  checkInteger("--chunk-size", chunkSize, 1);
  checkInteger("--chunk-bytes", chunkBytes, 1);
  if (compress !== undefined && !OUTPUT_CODECS.includes(compress)) {
    throw new UsageError(`--compress must be one of ${OUTPUT_CODECS.join(", ")}`);
  }
  if (place !== undefined && !PLACES.includes(place)) {
    throw new UsageError(`--place must be one of ${PLACES.join(", ")}`);
  }
  if (level !== undefined && !compress) {
    throw new UsageError("--level has no meaning without --compress or -C");
  }
}
