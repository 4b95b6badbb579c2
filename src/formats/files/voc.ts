// Pascal VOC's labels: an XML file for each image, with an <object> for each thing in it.
import { attempt } from "../../disk/files.ts";
import { byCodePoints } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import type { Samples } from "./samples.ts";

/** This many XML files decide whether they are VOC's. */
const FILES_JUDGED = 10;
const TOKEN =
  /<!--.*?-->|<!\[CDATA\[(?<literal>.*?)\]\]>|<[?!][^>]*>|<(?<end>\/?)(?<tag>[^\s/<>]+)(?:[^<>"']|"[^"]*"|'[^']*')*?(?<empty>\/?)>|(?<text>[^<]+)/gs;
/** The parts of an object, such as a person's hand, have names too. */
const CLASS_NAME = "annotation/object/name";
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

function xmlFileOf(samples: Samples, row: number): string | undefined {
  const path = samples.filesOf(row).slice(1).map((file) => samples.paths.at(file)).find((path) =>
    /\.xml$/i.test(path)
  );
  return path && samples.locate(path);
}

/** Some tools write a code page without saying so. Windows-1252 at least keeps different names apart. */
function readXml(path: string): string {
  const bytes = attempt(`read ${path}`, () => Deno.readFileSync(path));
  const fallback = new TextDecoder("windows-1252");
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(fallback.decode(bytes.subarray(0, 100)))?.[1];
  try {
    return new TextDecoder(bytes[0] === 0xff ? "utf-16le" : declared, { fatal: true }).decode(bytes);
  } catch {
    return fallback.decode(bytes);
  }
}

function unescaped(text: string): string {
  return text.replace(
    /&(?:#(\d{1,6}|x[\da-f]{1,5})|(amp|lt|gt|quot|apos));/gi,
    (all, code, name) => code ? String.fromCodePoint(Number(`0${code}`)) : ENTITIES[name] ?? all,
  );
}

export function hasVocLabels(samples: Samples): boolean {
  let judged = 0;
  let matches = 0;
  for (let row = 0; row < samples.rows && judged < FILES_JUDGED; row++) {
    const path = xmlFileOf(samples, row);
    if (!path) continue;
    judged++;
    if (/^\s*(<[?!][^>]*>\s*)*<annotation[\s>]/.test(readXml(path))) matches++;
  }
  return matches > judged / 2;
}

/** The distinct classes of a sample's objects, in the order of their code points. */
export function vocClassesOf(samples: Samples, row: number): string[] {
  const path = xmlFileOf(samples, row);
  if (!path) return [];
  const classes = new Set<string>();
  const open: string[] = [];
  let name = "";
  let isWhole = false;
  for (const { groups } of readXml(path).matchAll(TOKEN)) {
    const { literal, end, tag, empty, text } = groups!;
    const isInName = open.length === 3 && open.join("/") === CLASS_NAME;
    if (!tag) name += isInName ? literal ?? unescaped(text ?? "") : "";
    else if (!end && !empty) open.push(tag);
    else if (end) {
      if (open.pop() !== tag) break;
      if (isInName && name.trim()) classes.add(name.trim());
      name = "";
      isWhole = !open.length && tag === "annotation";
    }
  }
  if (isWhole && !open.length) return [...classes].sort(byCodePoints);
  throw new DataError(
    `${path} is not a whole <annotation> of Pascal VOC`,
    "its tags must pair up; mend or remove it",
  );
}
