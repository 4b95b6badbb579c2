// Reads Thrift's compact protocol. A field is decoded only when it is asked for, so no count in a file decides
// how much is allocated, and any field can be copied as it is stored.
import { decodeText } from "../../../text.ts";
import { Flaw } from "../damage.ts";

export const WireType = {
  stop: 0,
  true: 1,
  false: 2,
  byte: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  set: 10,
  map: 11,
  struct: 12,
  uuid: 13,
} as const;

const DEEPEST = 32;

/** The bytes ended before the struct did. */
export class CutOff extends Flaw {
  override message = "it ends in the middle of a field";
}

class Cursor {
  readonly bytes: Uint8Array;
  offset: number;

  constructor(bytes: Uint8Array, offset: number) {
    this.bytes = bytes;
    this.offset = offset;
  }

  pass(length: number): void {
    this.offset += length;
    if (this.offset > this.bytes.length) throw new CutOff();
  }

  byte(): number {
    this.pass(1);
    return this.bytes[this.offset - 1];
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new Flaw("a number in it is too long");
  }

  zigzag(): number {
    const value = this.varint();
    return value % 2 ? -(value + 1) / 2 : value / 2;
  }

  listHeader(): { count: number; type: number } {
    const head = this.byte();
    return { type: head & 15, count: head >> 4 === 15 ? this.varint() : head >> 4 };
  }

  /** Calls `visit` with the cursor at the start of each field's value. */
  skipFields(depth: number, visit?: (id: number, type: number) => void): void {
    let id = 0;
    for (let head = this.byte(); head !== WireType.stop; head = this.byte()) {
      const type = head & 15;
      id = head >> 4 ? id + (head >> 4) : this.zigzag();
      visit?.(id, type);
      // A boolean field has its value in its type.
      if (type !== WireType.true && type !== WireType.false) this.skip(type, depth);
    }
  }

  /** Every value takes a byte at least, so a false count soon runs out of them. */
  skip(type: number, depth: number): void {
    if (depth > DEEPEST) throw new Flaw("its fields are nested too deeply");
    if (type >= WireType.true && type <= WireType.byte) this.pass(1);
    else if (type >= WireType.i16 && type <= WireType.i64) this.varint();
    else if (type === WireType.binary) this.pass(this.varint());
    else if (type === WireType.struct) this.skipFields(depth + 1);
    else if (type === WireType.double) this.pass(8);
    else if (type === WireType.uuid) this.pass(16);
    else if (type === WireType.list || type === WireType.set) {
      const list = this.listHeader();
      for (let i = 0; i < list.count; i++) this.skip(list.type, depth + 1);
    } else if (type === WireType.map) {
      const count = this.varint();
      const types = count ? this.byte() : 0;
      for (let i = 0; i < 2 * count; i++) this.skip(i % 2 ? types & 15 : types >> 4, depth + 1);
    } else throw new Flaw("a field in it has no known type");
  }
}

/** A struct, whose fields go by their numbers. As in Thrift, one of an unexpected type counts as absent. */
export class Struct {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
  /** For each field, 16 times the offset of its value, plus its type. */
  readonly #fields = new Map<number, number>();

  constructor(bytes: Uint8Array, start: number = 0) {
    const cursor = new Cursor(bytes, start);
    cursor.skipFields(0, (id, type) => this.#fields.set(id, cursor.offset * 16 + type));
    this.bytes = bytes;
    this.start = start;
    this.end = cursor.offset;
  }

  #at(id: number, firstType: number, lastType: number = firstType): Cursor | undefined {
    const field = this.#fields.get(id) ?? 0;
    const type = field % 16;
    return type >= firstType && type <= lastType ? new Cursor(this.bytes, (field - type) / 16) : undefined;
  }

  /** For a union: the number of the field that is set. */
  get choice(): number | undefined {
    return this.#fields.keys().next().value;
  }

  has(id: number): boolean {
    return this.#fields.has(id);
  }

  boolean(id: number): boolean | undefined {
    return this.#at(id, WireType.true) ? true : this.#at(id, WireType.false) ? false : undefined;
  }

  integer(id: number): number | undefined {
    return this.#at(id, WireType.i16, WireType.i64)?.zigzag() ?? this.#at(id, WireType.byte)?.byte();
  }

  /** A required number that cannot be negative. */
  count(id: number, what: string, most: number = Number.MAX_SAFE_INTEGER): number {
    const value = this.integer(id);
    if (value === undefined) throw new Flaw(`${what} is missing`);
    if (value < 0 || value > most) throw new Flaw(`${what} is out of range`);
    return value;
  }

  binary(id: number): Uint8Array | undefined {
    const cursor = this.#at(id, WireType.binary);
    const length = cursor?.varint() ?? 0;
    return cursor && this.bytes.subarray(cursor.offset, cursor.offset + length);
  }

  text(id: number): string | undefined {
    const bytes = this.binary(id);
    return bytes && decodeText(bytes);
  }

  struct(id: number): Struct | undefined {
    const cursor = this.#at(id, WireType.struct);
    return cursor && new Struct(this.bytes, cursor.offset);
  }

  *structs(id: number): Generator<Struct> {
    const cursor = this.#at(id, WireType.list);
    const list = cursor?.listHeader();
    if (!cursor || list?.type !== WireType.struct) return;
    for (let i = 0; i < list.count; i++) {
      const struct = new Struct(this.bytes, cursor.offset);
      cursor.offset = struct.end;
      yield struct;
    }
  }

  integers(id: number): number[] {
    const cursor = this.#at(id, WireType.list);
    const list = cursor?.listHeader();
    return cursor && list?.type === WireType.i32
      ? Array.from({ length: list.count }, () => cursor.zigzag())
      : [];
  }

  /** Each as it is stored, for `struct` in ./thrift_writer.ts. */
  storedFields(): Record<number, { type: number; bytes: Uint8Array }> {
    return Object.fromEntries(
      this.#fields.entries().map(([id, field]) => {
        const type = field % 16;
        const cursor = this.#at(id, type)!;
        const start = cursor.offset;
        if (type !== WireType.true && type !== WireType.false) cursor.skip(type, 0);
        return [id, { type, bytes: this.bytes.subarray(start, cursor.offset) }];
      }),
    );
  }

  /** A copy of a list as it is stored. */
  storedList(id: number): Uint8Array | undefined {
    const cursor = this.#at(id, WireType.list);
    if (!cursor) return undefined;
    const start = cursor.offset;
    cursor.skip(WireType.list, 0);
    return this.bytes.slice(start, cursor.offset);
  }
}
