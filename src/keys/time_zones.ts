// A time without an offset is UTC. That surprises where it is a cut, and the column has local times.
import type { Notice } from "../context.ts";
import type { Block } from "../formats/block.ts";
import { listSome } from "../text.ts";
import type { KeyReader } from "./key_reader.ts";

/** What follows a clock: Z, an offset, or a zone of RFC 2822. */
const ZONE =
  /(?:\d:\d\d|\dT\d\d)[\d:.,]*\s*(?:[ap]m\s*)?(?:(?:GMT|UTC)(?=[+-]))?(Z|[+-]\d\d?(?::?\d\d)?|[ECMP][SD]T|GMT|UTC)$/i;

/** Such as "+09:00" or "EST": that of the first of a block's times that is not in UTC. */
export function firstOffset(block: Block, keys: KeyReader): string {
  for (let row = 0; row < block.rows; row++) {
    const [, zone] = ZONE.exec(keys.text(block, row)) ?? [];
    if (zone && /[1-9]|[SD]T/i.test(zone)) return zone;
  }
  return "+01:00";
}

/** That of a zone such as "Asia/Tokyo" at the start of a day, if the runtime knows the zone. */
function offsetIn(zone: string, day: string): string | undefined {
  try {
    return Temporal.PlainDate.from(day).toZonedDateTime(zone).offset;
  } catch {
    return undefined;
  }
}

/** What a column says of its local time. */
export interface LocalTime {
  /** For a message. */
  label: string;
  /** One that its values have. */
  offset?: string;
  /** What its type declares: a zone's name, or "" for instants that each reader shows in its own zone. */
  zone?: string;
}

/** Warns of the cuts that have no offset. */
export function zoneNotices(cuts: readonly string[], { label, offset, zone }: LocalTime): Notice[] {
  const bare = cuts.filter((cut) => cut !== "rest" && !ZONE.test(cut) && !/^\d{9,}/.test(cut));
  const isUtc = zone === undefined || /^(Z|(Etc\/)?(UTC|GMT)|[+-]00:?00)$/i.test(zone);
  if (!bare.length || (!offset && isUtc)) return [];
  const [, day = "2024-07-01", clock = "00:00"] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:[\d:.]+))?$/.exec(bare[0]) ?? [];
  const cause = offset
    ? `has offsets such as ${offset}`
    : zone
    ? `is in the zone ${zone}`
    : "has a time zone";
  return [{
    level: "warning",
    message: `column ${label} ${cause}, but ${listSome(bare)} in --before ${
      bare.length > 1 ? "have no offset and are" : "has no offset and is"
    } read as UTC`,
    hint: `for local time, write it like ${day}T${clock}${
      offset ?? offsetIn(zone!, day) ?? "+09:00"
    }; for UTC, end it in Z`,
  }];
}
