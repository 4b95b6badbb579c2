// A file's schema: its leaf columns, and the fields that users see, in which a list is one thing however many
// groups spell it out.
import { quoted } from "../../../text.ts";
import { Flaw } from "../damage.ts";
import { Repetition } from "./constants.ts";
import type { Struct } from "./thrift.ts";
import { annotationOf, typeOf, type ValueType } from "./types.ts";

/** All that the layout of a column's cells depends on. */
export interface Shape {
  maxDefinition: number;
  maxRepetition: number;
  width: number;
}

export interface Leaf extends Shape, ValueType {
  index: number;
  /** The names of the elements on the way to it, as they are stored. */
  path: Uint8Array[];
  /** For messages. */
  name: string;
  /** For each definition level below the highest: twice the depth of what is missing, plus 1 for an empty list. */
  gaps: number[];
}

export interface Field {
  name: string;
  /** A map is a list of structs, each of a key and a value. */
  form: "value" | "struct" | "list" | "map";
  isOptional: boolean;
  /** Its SchemaElement. */
  element: Struct;
  /** The definition level from which it is not null. A list has items from the next on. */
  definition: number;
  /** For a list: the repetition level of its items after the first. */
  repetition: number;
  /** A struct's fields, or a list's item. */
  children: Field[];
  leaves: Leaf[];
}

interface Node {
  element: Struct;
  name: string;
  repetition: number;
  /** Absent for a leaf. */
  children?: Node[];
}

/** Levels are held in a byte. */
const DEEPEST = 120;

function readNode(elements: Iterator<Struct>, depth: number): Node {
  const element: Struct | undefined = elements.next().value;
  if (!element) throw new Flaw("the schema has fewer elements than its groups say");
  if (depth > DEEPEST) throw new Flaw(`the schema is more than ${DEEPEST} levels deep`);
  const name = element.text(4);
  if (name === undefined) throw new Flaw("a column has no name");
  const repetition = depth ? element.count(3, `the repetition of ${quoted(name)}`, Repetition.repeated) : 0;
  const count = element.integer(5) ?? 0;
  if (count <= 0 && depth && element.has(1)) return { element, name, repetition };
  const children: Node[] = [];
  while (children.length < count) children.push(readNode(elements, depth + 1));
  return { element, name, repetition, children };
}

/** Where in the schema a node stands. */
interface Place {
  path: Uint8Array[];
  name: string;
  gaps: number[];
  repetition: number;
  depth: number;
}

/** Whether a list's repeated group only wraps the item. In files of old writers it is the item itself. */
function wrapsItem({ name, children }: Node, list: Node): boolean {
  if (children?.length !== 1 || children[0].repetition === Repetition.repeated) return false;
  return name !== "array" && name !== `${list.name}_tuple`;
}

export class TableSchema {
  readonly leaves: Leaf[] = [];
  /** The outermost ones. */
  readonly fields: Field[];

  constructor(elements: Iterator<Struct>) {
    const root = readNode(elements, 0);
    if (!elements.next().done) throw new Flaw("the schema has more elements than its groups say");
    this.fields = this.#members(root, { path: [], name: "", gaps: [], repetition: 0, depth: 0 });
  }

  /** Groups without a leaf hold no data, and are passed over. */
  #members({ children }: Node, place: Place): Field[] {
    return children!.map((child) => {
      const name = place.name ? `${place.name}.${child.name}` : child.name;
      return this.#field(child, { ...place, name, depth: place.depth + 1 });
    }).filter(({ leaves }) => leaves.length);
  }

  #field(node: Node, outer: Place): Field {
    if (node.repetition === Repetition.repeated) return this.#list(node, node, outer, "list");
    const isOptional = node.repetition === Repetition.optional;
    const gaps = isOptional ? [...outer.gaps, 2 * outer.depth] : outer.gaps;
    return { ...this.#content(node, { ...outer, gaps }), isOptional };
  }

  /** What a node holds, leaving its own repetition aside. */
  #content(node: Node, outer: Place): Field {
    const place = { ...outer, path: [...outer.path, node.element.binary(4)!.slice()] };
    const { path, name, gaps, repetition } = place;
    const common = {
      name: node.name,
      element: node.element,
      isOptional: false,
      definition: gaps.length,
      repetition,
    };
    if (!node.children) {
      const levels = { maxDefinition: gaps.length, maxRepetition: repetition };
      const leaf = { ...typeOf(node.element), ...levels, index: this.leaves.length, path, name, gaps };
      this.leaves.push(leaf);
      return { ...common, form: "value", children: [], leaves: [leaf] };
    }
    const annotation = annotationOf(node.element)?.name ?? "";
    const [only] = node.children;
    if (
      node.children.length === 1 && only.repetition === Repetition.repeated && /^(LIST|MAP)/.test(annotation)
    ) {
      return this.#list(node, only, place, annotation === "LIST" ? "list" : "map");
    }
    const children = this.#members(node, place);
    return { ...common, form: "struct", children, leaves: children.flatMap(({ leaves }) => leaves) };
  }

  #list(node: Node, repeated: Node, outer: Place, form: "list" | "map"): Field {
    const repetition = outer.repetition + 1;
    const inner = {
      ...outer,
      gaps: [...outer.gaps, 2 * outer.depth + 1],
      repetition,
      depth: outer.depth + 1,
    };
    const item = form === "list" && node !== repeated && wrapsItem(repeated, node)
      ? this.#field(repeated.children![0], {
        ...inner,
        path: [...outer.path, repeated.element.binary(4)!.slice()],
      })
      : this.#content(repeated, inner);
    return {
      name: node.name,
      element: node.element,
      form: form === "map" && item.form === "struct" && item.children.length === 2 ? "map" : "list",
      isOptional: false,
      definition: outer.gaps.length,
      repetition,
      children: [item],
      leaves: item.leaves,
    };
  }
}

/** A field's type in words. Two fields with the same description have cells that mean the same. */
export function describeField({ form, isOptional, children, leaves }: Field): string {
  const required = isOptional ? "" : "required ";
  if (form === "value") return required + leaves[0].description;
  if (form === "list") return `${required}list of ${describeField(children[0])}`;
  if (form === "map") return `${required}map of ${children[0].children.map(describeField).join(" to ")}`;
  return `${required}struct of (${
    children.map((child) => `${child.name}: ${describeField(child)}`).join(", ")
  })`;
}

/** For each of `wanted`, the one of `found` that has its name, or its position. None is taken twice. */
export function pairFields<T extends Field>(
  wanted: Field[],
  found: T[],
  byPosition: boolean,
): (T | undefined)[] {
  if (byPosition) return wanted.map((_, position) => found[position]);
  const byName = Map.groupBy(found, ({ name }) => name);
  return wanted.map(({ name }) => byName.get(name)?.shift());
}
