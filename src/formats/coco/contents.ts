// What one pass learns of a COCO file: its images, and the image and the class of each annotation. The images' own
// elements are kept, and a few numbers of an annotation. The three arrays may come in any order.
import type { Context } from "../../context.ts";
import { DataError } from "../../errors.ts";
import { decodeText, quoted } from "../../text.ts";
import { TextList } from "../files/text_list.ts";
import type { ElementBlock } from "../json/elements.ts";
import { type Id, idOf, Members } from "./members.ts";
import { NumberList } from "./number_list.ts";
import type { CocoReader } from "./reader.ts";
import { IdList, type Repeats } from "./repeats.ts";

/** So many images of each set of fields are looked at for the columns, and so many in all. */
const SHOWN_OF_A_SHAPE = 20;
const MOST_SHOWN = 400;

/** Numbers the ids in the order in which they are met. */
class Slots extends Map<Id | undefined, number> {
  slotOf(id: Id | undefined): number {
    const known = this.get(id);
    if (known === undefined) this.set(id, this.size);
    return known ?? this.size - 1;
  }
}

/** LVIS has only a URL, which ends in the folder and the name. */
function nameInUrl(url: string | undefined): string | undefined {
  return url?.split("/").slice(-2).join("/");
}

export class CocoContents {
  readonly reader: CocoReader;
  /** By image: its JSON, its file_name or else "", and its line. Elements that repeat an id are one image. */
  readonly images: TextList = new TextList();
  readonly fileNames: TextList = new TextList();
  readonly lines: NumberList<Float64Array<ArrayBuffer>> = new NumberList(Float64Array);
  /** The JSON of some images, which between them show the fields of all. */
  readonly shown: string[] = [];
  /** By element of either array: its image, or -1. */
  readonly owners = { images: new NumberList(Int32Array), annotations: new NumberList(Int32Array) };
  /** By instance, which is an annotation with a category or a segment of a panoptic one: its image, and its class. */
  readonly instances = { images: new NumberList(Int32Array), classes: new NumberList(Int32Array) };
  /** By class. One that `categories` lacks is called by its id. */
  classNames: string[] = [];
  /** The files that annotations name, as panoptic ones do their masks, and the image of each. */
  readonly masks = { names: new TextList(), images: new NumberList(Int32Array) };
  /** The ids that annotations refer to, and that no element has. */
  unknown!: { images: (Id | undefined)[]; categories: Id[] };
  repeats!: Record<"images" | "annotations" | "categories", Repeats>;

  readonly #imageSlots = new Slots();
  /** Until the pass ends, `owners`, `instances` and `masks` hold slots, as an image may come after its annotations. */
  readonly #imageInSlot = new NumberList(Int32Array);
  readonly #classSlots = new Slots();
  readonly #categoryNames = new Map<Id | undefined, string>();
  readonly #ids = { images: new IdList(), annotations: new IdList(), categories: new IdList() };
  readonly #shapes = new Map<number, number>();

  private constructor(reader: CocoReader) {
    this.reader = reader;
  }

  static async read(reader: CocoReader, context: Context): Promise<CocoContents> {
    const contents = new CocoContents(reader);
    const { source } = reader;
    const eachElement = (
      names: string[],
      add: (members: Members, block: ElementBlock, row: number) => void,
    ) =>
      async function (blocks: AsyncIterable<ElementBlock>): Promise<void> {
        const members = new Members(names);
        for await (const block of blocks) {
          for (let row = 0; row < block.rows; row++) {
            members.read(block, row);
            add(members, block, row);
          }
          const rows = contents.images.length;
          context.progress(() => ({
            phase: "surveying",
            bytes: source.position,
            totalBytes: source.size,
            rows,
          }));
        }
      };
    await reader.pass({
      arrays: {
        images: eachElement(["id", "file_name", "coco_url"], contents.#addImage.bind(contents)),
        annotations: eachElement(
          ["id", "image_id", "category_id", "segments_info", "file_name"],
          contents.#addAnnotation.bind(contents),
        ),
        categories: eachElement(["id", "name"], contents.#addCategory.bind(contents)),
      },
    });
    contents.#resolve();
    return contents;
  }

  get name(): string {
    return this.reader.source.name;
  }

  locate(image: number): string {
    return `${this.name}, line ${this.lines.values[image]}`;
  }

  #slotOfImage(id: Id | undefined): number {
    const slot = this.#imageSlots.slotOf(id);
    if (slot === this.#imageInSlot.length) this.#imageInSlot.add(-1);
    return slot;
  }

  #addImage(members: Members, block: ElementBlock, row: number): void {
    const id = members.id(0);
    if (id === undefined) {
      throw new DataError(
        `${block.locate(row)}: this image has no id`,
        "give it one, as annotations refer to images by their ids; to split one array as rows, pass --entry",
      );
    }
    const fileName = members.text(1) ?? nameInUrl(members.text(2)) ?? "";
    const slot = this.#slotOfImage(id);
    const earlier = this.#imageInSlot.values[slot];
    this.#ids.images.add(id);
    this.owners.images.add(slot);
    if (earlier >= 0 && this.fileNames.at(earlier) !== fileName) {
      const names = [this.fileNames.at(earlier), fileName].map(quoted).join(" and ");
      throw new DataError(
        `${block.locate(row)}: the images ${names} both have the id ${id}`,
        "there is no telling whose annotations are whose; give each image an id of its own",
      );
    }
    if (earlier >= 0) return;
    const json = decodeText(block.record(row));
    this.#imageInSlot.values[slot] = this.images.add(json);
    this.fileNames.add(fileName);
    this.lines.add(block.line(row));
    const seen = this.#shapes.get(members.shape) ?? 0;
    if (seen >= SHOWN_OF_A_SHAPE || this.shown.length >= MOST_SHOWN) return;
    this.#shapes.set(members.shape, seen + 1);
    this.shown.push(json);
  }

  #addInstance(slot: number, category: Id | undefined): void {
    if (category === undefined) return;
    this.instances.images.add(slot);
    this.instances.classes.add(this.#classSlots.slotOf(category));
  }

  #addAnnotation(members: Members): void {
    const id = members.id(0);
    const slot = this.#slotOfImage(members.id(1));
    const segments = members.value(3);
    const mask = members.text(4);
    if (id !== undefined) this.#ids.annotations.add(id);
    this.owners.annotations.add(slot);
    if (!Array.isArray(segments)) return this.#addInstance(slot, members.id(2));
    for (const segment of segments) {
      const category = segment?.category_id ?? undefined;
      this.#addInstance(slot, category === undefined ? undefined : idOf(String(category)));
    }
    if (!mask) return;
    this.masks.names.add(mask);
    this.masks.images.add(slot);
  }

  #addCategory(members: Members): void {
    const id = members.id(0);
    if (id === undefined) return;
    this.#ids.categories.add(id);
    this.#classSlots.slotOf(id);
    this.#categoryNames.set(id, members.text(1) ?? String(id));
  }

  #resolve(): void {
    const imageInSlot = this.#imageInSlot.values;
    const { owners, instances, masks } = this;
    for (const { values } of [owners.images, owners.annotations, instances.images, masks.images]) {
      for (let i = 0; i < values.length; i++) values[i] = imageInSlot[values[i]];
    }
    const categories = [...this.#classSlots.keys()] as Id[];
    this.classNames = categories.map((id) => this.#categoryNames.get(id) ?? String(id));
    this.unknown = {
      images: this.#imageSlots.keys().filter((_, slot) => imageInSlot[slot] < 0).toArray(),
      categories: categories.filter((id) => !this.#categoryNames.has(id)),
    };
    this.repeats = {
      images: this.#ids.images.takeRepeats(),
      annotations: this.#ids.annotations.takeRepeats(),
      categories: this.#ids.categories.takeRepeats(),
    };
    this.#imageSlots.clear();
    this.#imageInSlot.free();
  }
}

/** A COCO file, and the row of the data set that each of its images is, or -1. */
export interface CocoRows {
  contents: CocoContents;
  rowOf: Int32Array;
}
