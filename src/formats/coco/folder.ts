// The COCO files of a folder of samples. They give the samples columns, and each split gets its share of each file.
import type { Context, Notice } from "../../context.ts";
import { attempt } from "../../disk/files.ts";
import { UsageError } from "../../errors.ts";
import { FileSource } from "../../sources/source.ts";
import { formatCount, listSome, plural, sum } from "../../text.ts";
import type { Copying, DatasetOptions, Instances } from "../dataset.ts";
import type { AnnotationFile, Annotations, SplitFolder } from "../files/annotations.ts";
import type { Cell } from "../files/metadata.ts";
import type { Samples } from "../files/samples.ts";
import type { Sink } from "../sink.ts";
import { CocoContents, type CocoRows } from "./contents.ts";
import { divide, splitsOfRows } from "./divide.ts";
import { fieldColumn, fieldNames } from "./fields.ts";
import { LABELS } from "./image_block.ts";
import { ImageFiles } from "./image_files.ts";
import { Labels } from "./labels.ts";
import { flawsIn, missingFiles } from "./notices.ts";
import { CocoReader } from "./reader.ts";

type FolderFile = CocoRows & AnnotationFile;

/** By file: the row of its sample, or -1. */
function rowsOfFiles(samples: Samples): Int32Array {
  const rows = new Int32Array(samples.paths.length).fill(-1);
  for (let row = 0; row < samples.rows; row++) for (const file of samples.filesOf(row)) rows[file] = row;
  return rows;
}

interface Found extends AnnotationFile {
  contents: CocoContents;
  /** By image: its file, or -1. */
  images: Int32Array;
}

/** Makes the masks of panoptic annotations companions of their images. Returns the names of those that are missing. */
function attachMasks(samples: Samples, found: Found[]): string[] {
  const withMasks = found.filter(({ contents }) => contents.masks.names.length);
  if (!withMasks.length) return [];
  const rows = rowsOfFiles(samples);
  const listed = new Set(found.flatMap(({ images }) => Array.from(images, (file) => rows[file])));
  const finder = new ImageFiles(samples, (file) => file);
  const attached = new Set<number>();
  const missing: string[] = [];
  for (const { contents: { masks }, path, images } of withMasks) {
    const owners = masks.images.values;
    finder.find(masks.names, path).files.forEach((mask, i) => {
      const image = images[owners[i]] ?? -1;
      if (image < 0 || attached.has(mask)) return;
      if (mask < 0) return void missing.push(masks.names.at(i));
      const isFree = rows[mask] < 0 || (samples.firsts[rows[mask]] === mask && !listed.has(rows[mask]));
      if (!isFree) return;
      samples.attach(mask, image);
      attached.add(mask);
    });
  }
  samples.keep((first) => !attached.has(first));
  return missing;
}

/** Passes bytes on, and gives the hash by which an inventory knows a file. */
function hashing(sink: Sink): Sink & { hash(): string } {
  const hasher = globalThis.process.getBuiltinModule("node:crypto").createHash("sha256");
  return {
    write(bytes: Uint8Array): void {
      hasher.update(bytes);
      sink.write(bytes);
    },
    close: (checksum) => sink.close(checksum),
    hash: () => hasher.digest("hex").slice(0, 32),
  };
}

export class CocoFolder implements Annotations {
  readonly columns: Map<string, (row: number) => Cell>;
  readonly #samples: Samples;
  readonly #files: FolderFile[];
  readonly #labels: Labels;
  readonly #fields: string[];
  readonly #missingMasks: string[];
  /** By row: the bytes of its images' JSON. It is 0 for a sample that no file lists. */
  readonly #sizes: Int32Array;
  readonly #context: Context;

  private constructor(samples: Samples, found: Found[], context: Context) {
    this.#missingMasks = attachMasks(samples, found);
    const rows = rowsOfFiles(samples);
    const files = found.map(({ images, ...file }) => ({
      ...file,
      rowOf: images.map((file) => rows[file] ?? -1),
    }));
    this.#samples = samples;
    this.#files = files;
    this.#context = context;
    this.#labels = new Labels(files, samples.rows);
    this.#fields = found[0].fields ?? fieldNames(files);
    this.columns = new Map([[LABELS, (row) => ({ text: this.#labels.of(row), isNested: true })]]);
    for (const name of this.#fields) {
      this.columns.set(name === LABELS ? `images.${name}` : name, fieldColumn(name, files, samples.rows));
    }
    this.#sizes = new Int32Array(samples.rows);
    for (const { contents, rowOf } of files) {
      rowOf.forEach((row, image) => row >= 0 && (this.#sizes[row] += contents.images.sizeOf(image)));
    }
  }

  /** It reads all the files, and may take masks out of the rows of `samples`. */
  static async open(
    samples: Samples,
    files: AnnotationFile[],
    { maxRecord }: DatasetOptions,
    context: Context,
  ): Promise<CocoFolder> {
    const rows = rowsOfFiles(samples);
    const finder = new ImageFiles(samples, (file) => rows[file]);
    const found: Found[] = [];
    for (const file of files) {
      const path = samples.locate(file.path);
      const source = new FileSource(path, attempt(`read ${path}`, () => Deno.statSync(path)));
      context.noteInput({ path });
      const contents = await CocoContents.read(new CocoReader(source, { maxRecord }, context), context);
      const { files: images, folder } = finder.find(contents.fileNames, file.path, file.folder);
      found.push({ ...file, contents, images, folder });
    }
    return new CocoFolder(samples, found, context);
  }

  get details(): Record<string, string> {
    const annotations = sum(this.#files.map(({ contents }) => contents.owners.annotations.length));
    return {
      annotations: `${formatCount(annotations)} in ${
        listSome(this.#files.map(({ path }) => path), 3)
      } (COCO)`,
      classes: formatCount(this.#labels.names.length),
    };
  }

  sizeOf(row: number): number {
    return this.#sizes[row] + this.#labels.sizeOf(row);
  }

  notices(): Notice[] {
    const notices = this.#files.flatMap((file) => [...flawsIn(file.contents), ...missingFiles(file)]);
    const unlisted = this.#sizes.filter((size) => !size).length;
    if (unlisted) {
      const first = this.#samples.locate(this.#samples.pathOf(this.#sizes.indexOf(0)));
      notices.push({
        level: "warning",
        message: `${plural(unlisted, "sample is", "samples are")} in no COCO file, such as ${first}`,
        hint: "such a sample is a row without labels",
      });
    }
    const masks = this.#missingMasks;
    if (masks.length) {
      const message = `${plural(masks.length, "mask is", "masks are")} missing: ${listSome(masks, 3)}`;
      notices.push({ level: "warning", message });
    }
    return notices;
  }

  checkCopying({ place }: Copying): void {
    if (place !== "list") return;
    throw new UsageError(
      "--place list cannot go with COCO annotations, as a list of images would leave them behind",
      "pass --place symlink; or split the JSON file alone, which copies no image",
    );
  }

  async copy(lots: Uint16Array, copying: Copying, writers: SplitFolder[]): Promise<Instances | undefined> {
    const { sinks, digests, splits, place } = copying;
    const splitsOf = splitsOfRows(lots, copying);
    // A stream gets only the paths of the samples.
    for (const file of place === "list" ? [] : this.#files) {
      const { path, folder } = file;
      const plain = writers.map((writer) => writer.sinkFor(path));
      const hashed = digests && plain.map(hashing);
      const checksums = await divide(file, { files: hashed ?? plain, splitsOf, sinks }, this.#context);
      checksums.forEach(({ bytes, hex: crc32 }, split) => {
        const entry = { path, bytes, crc32, role: "annotations", folder, fields: this.#fields } as const;
        writers[split].add(entry, { hash: hashed?.[split].hash() });
      });
    }
    return this.#labels.count(splitsOf, splits);
  }
}
