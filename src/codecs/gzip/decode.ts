// gzip (RFC 1952) with any number of members, and the bare deflate data of a zip entry.
import { joinCrc32 } from "../../kernel/checksum.ts";
import * as layout from "./kernel/assembly/layout.ts";
import type { Packed } from "../codec.ts";
import { corrupt, truncated } from "../damage.ts";
import type { Content } from "./inflate_worker.ts";
import { Inflater } from "./inflater.ts";

const FAULTS: Record<number, string | undefined> = {
  [layout.BAD_HEADER]: "a member's header is invalid",
  [layout.BAD_BLOCK]: "a block is invalid",
  [layout.BAD_DISTANCE]: "a block refers to data before the start",
  [layout.DATA_AFTER_END]: "other data follows its end",
};

const NOTHING: Content = { size: 0, crc: 0 };

function joined(first: Content, second: Content): Content {
  if (!first.size || !second.size) return first.size ? first : second;
  const crc = joinCrc32(first.crc.toString(16), second.crc.toString(16), second.size);
  return { size: first.size + second.size, crc: parseInt(crc, 16) };
}

export async function* decode(packed: Packed): AsyncGenerator<Uint8Array> {
  const inflater = new Inflater(packed, true);
  let member = NOTHING;
  let hasMember = false;
  for await (const { bytes, run, resolvedCrc } of inflater.pieces()) {
    member = joined(member, { size: run.unresolved, crc: resolvedCrc });
    if (run.ended) {
      const { last, stated } = run.ended;
      const { size, crc } = joined(member, last);
      if (crc !== stated.crc || size % 2 ** 32 !== stated.size || run.hasBadMember) {
        throw corrupt("gzip", "the checksum does not match");
      }
      member = NOTHING;
      hasMember = true;
    }
    member = joined(member, run.open);
    const fault = FAULTS[run.outcome];
    if (fault) throw corrupt("gzip", fault);
    yield bytes;
  }
  const isBetweenMembers = inflater.phase === layout.AT_MEMBER || inflater.phase === layout.IN_PADDING;
  if (!hasMember || !isBetweenMembers || inflater.leftOver) throw truncated("gzip");
}

/** Calls `onEnd` with the size and CRC of the content, by which the caller must judge whether it was whole. */
export async function* inflateEntry(
  packed: Packed,
  onEnd: (content: Content) => void,
): AsyncGenerator<Uint8Array> {
  const invalid = (): Error => corrupt("zip", "an entry's compressed data is invalid");
  const inflater = new Inflater(packed, false);
  let content = NOTHING;
  for await (const { bytes, run, resolvedCrc } of inflater.pieces()) {
    if (FAULTS[run.outcome]) throw invalid();
    content = joined(joined(content, { size: run.unresolved, crc: resolvedCrc }), run.open);
    yield bytes;
  }
  if (inflater.phase === layout.AT_TRAILER && inflater.leftOver) throw invalid();
  onEnd(content);
}
