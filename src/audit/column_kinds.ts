// The kind of each column under audit: the one that --kind names, else the one that a manifest records, else the one
// that its first cells show. Columns of pictures and files are then checked without being named.
import { union, type WantedCheck } from "../checks/definition.ts";
import { eachColumn } from "../checks/matching/audited_columns.ts";
import { identityOf, kindsIn } from "../checks/matching/kinded_column.ts";
import { UsageError } from "../errors.ts";
import type { AuditedFile } from "../finding/audited_files.ts";
import { type Column, findOneColumn } from "../formats/columns.ts";
import { tablesOf } from "../formats/dataset.ts";
import { recogniseColumns } from "../keys/cells/first_cells.ts";
import { isOfAnnotations, type Recognition } from "../keys/cells/recognise.ts";
import { symbolsWarning } from "../keys/cells/symbols.ts";
import { type Kind, KINDS, parseKind, TEXT } from "../keys/similar/kinds.ts";
import type { RecordedOptions } from "../manifest/manifest.ts";
import { shellFlag } from "../shell.ts";
import { columnCalled, columnNamesOf, outermost } from "../suspects/sampled_columns.ts";
import { MOST_COLUMNS } from "../suspects/sampler.ts";
import { quoted } from "../text.ts";
import type { AuditWarning } from "./audit_warnings.ts";

/** A shorter list of numbers is more likely a box or a point than an embedding. */
const SHORTEST_EMBEDDING = 8;

/** The entries of --kind, and the folders of --files as they are reached from the working folder. */
interface KindOptions {
  kind?: string[];
  files?: string[];
}

export interface KindRequest {
  files: AuditedFile[];
  checks: WantedCheck[];
  /** What was asked for wins over the manifest of a mend, and that over the options of the split. */
  asked: KindOptions;
  mended: KindOptions;
  splitBy: KindOptions;
  /** The columns of --accept, about which nothing is doubted. */
  accepted: string[];
  /** Whether to look at the cells. `verify` goes by the manifest alone, and a corpus is read only once. */
  recognises: boolean;
}

interface ColumnsToCompare {
  /** Entries of --kind for the columns that are compared as they were recognised. */
  recognised: string[];
  /** Those that were wanted, with a check of files for each column that needs one. */
  checks: WantedCheck[];
  /** By name: the kind of each column that is known to have one, whether or not it is compared. */
  kinds: Map<string, Kind>;
  doubts: AuditWarning[];
  notes: AuditWarning[];
}

export interface SettledKinds extends ColumnsToCompare {
  /** All that is in force, and the part of it that a mend records beside the options of the split. */
  options: KindOptions;
  toRecord: KindOptions;
  readsFiles: boolean;
}

interface Judged extends Recognition {
  name: string;
  /** Whether --similar compares it. */
  isCompared: boolean;
}

function refuseTwoKinds(first: AuditedFile, given: string[]): void {
  const kinds = kindsIn(first, given);
  for (const spec of given) {
    const [[identity, kind]] = kindsIn(first, [spec]);
    const other = kinds.get(identity)!;
    if (other === kind) continue;
    throw new UsageError(
      `--kind gives ${quoted(parseKind(spec).column)} two kinds, ${kind.name} and ${other.name}`,
    );
  }
}

/** The columns that all files have. Of a folder of samples, the check of rows compares each one's own file. */
function sharedColumns(filled: AuditedFile[]): Column[] {
  const [{ schema }] = filled;
  return outermost(schema.contentColumn ? schema.fileColumns ?? [] : columnNamesOf(schema), 2 * MOST_COLUMNS)
    .filter((name) => filled.every((file) => columnCalled(name, file.schema)))
    .map((name) => columnCalled(name, schema)!);
}

/** Of several columns of files, those that annotate the others are left out. */
function columnsOfFiles(judged: Judged[], hasOthers: boolean): Judged[] {
  const present = judged.filter(({ files }) => files && files !== "missing");
  const hasSamples = hasOthers || present.some(({ name }) => !isOfAnnotations(name));
  return present.filter(({ name, isCompared }) => isCompared || !hasSamples || !isOfAnnotations(name));
}

/** A column of names beside one whose files are there only says what those were once called. */
function doubtsOf(
  { name, kind, files, listsFiles, isCompared }: Judged,
  comparesFiles: boolean,
): AuditWarning[] {
  const asText = shellFlag("--kind", `${name}=text`);
  if (listsFiles) {
    return [{
      message: `${quoted(name)} holds lists of files, which were not compared one by one`,
      hint: `to compare the first of each list, pass ${
        shellFlag("--similar", `${name}[0]`)
      }; to hear no more of it, ${asText}`,
    }];
  }
  if (files !== "missing" || (comparesFiles && !isCompared)) return [];
  return [{
    message: `${
      quoted(name)
    } names ${kind}s, but none of the first was found, so no row's ${kind} was compared`,
    hint: `name the folder that holds them with --files DIR; if only the names matter, pass ${asText}`,
  }];
}

/** `others` counts the columns of files beside these. A mask or a caption's picture is never another row's sample. */
function unpooledDoubts(columns: Judged[], others: number, accepted: string[]): AuditWarning[] {
  const samples = columns.filter(({ name }) => !isOfAnnotations(name));
  const last = samples.at(-1)?.name;
  if (samples.length + others < 2 || last === undefined || accepted.includes(last)) return [];
  return [{
    message: `a row has several files, and those in ${quoted(last)} were compared only with each other`,
    hint: `if no file can stand in two of these columns, pass ${shellFlag("--accept", last)}`,
  }];
}

function notesOf({ name, kind, length = 0, files }: Judged): AuditWarning[] {
  if (kind === "vector" && length >= SHORTEST_EMBEDDING) {
    return [{
      message: `${quoted(name)} holds vectors, which were not compared, as no threshold suits every model`,
      hint: `to compare them by their cosine, pass ${shellFlag("--similar", name)}`,
    }];
  }
  if (!files || files === "missing") return [];
  return [{
    message: `the ${kind}s in ${quoted(name)} seem to annotate others, and were not compared`,
    hint: `to compare them too, pass ${shellFlag("--kind", `${name}=${kind}`)}`,
  }];
}

/** The warnings for columns of symbols that --text or --similar takes for words. */
function symbolsAsWords(judged: Judged[], checks: WantedCheck[], first: AuditedFile): AuditWarning[] {
  return judged.filter(({ symbols }) => symbols).flatMap(({ name, isCompared }) => {
    if (isCompared) return [symbolsWarning("--similar", name)];
    const texts = eachColumn("--text", checks.filter(({ kind }) => kind === "text"), first);
    const isText = texts.some((text) => text.readerFor(first).columns[0].name === name);
    return isText ? [symbolsWarning("--text", name)] : [];
  });
}

function kindNamed({ kind }: Recognition): Kind {
  return KINDS.find(({ name }) => name === kind) ?? TEXT;
}

async function chooseColumns(
  request: KindRequest,
  specs: string[],
  folders: string[],
): Promise<ColumnsToCompare> {
  const { checks, asked, recognises } = request;
  const filled = request.files.filter(({ dataset }) => !dataset.isEmpty);
  if (!filled.length) return { recognised: [], checks, kinds: new Map(), doubts: [], notes: [] };
  const [first] = filled;
  const { schema } = first;
  const identify = (column: Column): string | number => identityOf(column, schema);
  refuseTwoKinds(first, asked.kind ?? []);
  const namedKinds = kindsIn(first, specs);
  const named = specs.map((spec) => findOneColumn(parseKind(spec).column, schema, "--kind"));
  const readers = eachColumn("--similar", checks.filter(({ kind }) => kind === "similar"), first)
    .map((column) => column.readerFor(first));
  const compared = readers.filter(({ isOfFiles }) => !isOfFiles).map(({ columns }) => columns[0]);
  const isCompared = (column: Column): boolean =>
    readers.some(({ columns }) => identify(columns[0]) === identify(column));

  const candidates = recognises
    ? [...compared, ...sharedColumns(filled).filter((column) => !isCompared(column))]
    : [];
  const unknown = candidates.filter((column) => !namedKinds.has(identify(column)));
  const tables = first.origins ?? tablesOf(first.dataset.sources);
  const recognitions = await recogniseColumns(unknown, first, { tables, folders });
  const judged = unknown.map((column, i) => ({
    ...recognitions[i],
    name: column.name,
    isCompared: isCompared(column),
  }));

  const namedFiles = named.filter((column) => namedKinds.get(identify(column))!.readsFiles);
  const ofFiles = columnsOfFiles(judged, namedFiles.length > 0);
  const used = judged.filter((column) => column.files ? ofFiles.includes(column) : column.isCompared);
  const byBytes = [
    ...namedFiles.filter((column) => !isCompared(column)),
    ...ofFiles.filter((column) => !column.isCompared),
  ];
  const unaccepted = judged.filter(({ name }) => !request.accepted.includes(name));
  const comparesFiles = namedFiles.length + ofFiles.length > 0;
  return {
    recognised: used.filter((column) => kindNamed(column) !== TEXT).map(({ name, kind }) =>
      `${name}=${kind}`
    ),
    checks: [
      ...checks.filter(({ kind }) => kind !== "files"),
      ...byBytes.map(({ name }): WantedCheck => ({ kind: "files", columns: [name] })),
    ],
    kinds: new Map([
      ...judged.map((column) => [column.name, kindNamed(column)] as const),
      ...named.map((column) => [column.name, namedKinds.get(identify(column))!] as const),
    ]),
    doubts: [
      ...unaccepted.flatMap((column) => doubtsOf(column, comparesFiles)),
      ...unpooledDoubts(ofFiles, Number(Boolean(schema.contentColumn)), request.accepted),
      ...symbolsAsWords(judged, checks, first),
    ],
    notes: judged.filter((column) => !used.includes(column)).flatMap(notesOf),
  };
}

/** Of the entries of --kind that spell one column alike, the last. */
function lastOfEach(specs: string[]): string[] {
  const columns = specs.map((spec) => parseKind(spec).column);
  return specs.filter((_, i) => columns.lastIndexOf(columns[i]) === i);
}

export async function settleKinds(request: KindRequest): Promise<SettledKinds> {
  const { asked, mended, splitBy } = request;
  const folders = union(asked.files, mended.files, splitBy.files);
  const own = [...mended.kind ?? [], ...asked.kind ?? []];
  const named = [...splitBy.kind ?? [], ...own];
  const chosen = await chooseColumns(request, named, folders);
  const kind = lastOfEach([...chosen.recognised, ...named]);
  const readsFiles = kind.some((spec) => parseKind(spec).kind.readsFiles);
  if (asked.files && !readsFiles && !chosen.doubts.length) {
    throw new UsageError(
      "--files has no meaning, as no column seems to name files",
      "name the column with --kind COL=picture or --kind COL=file",
    );
  }
  const toRecord = {
    kind: lastOfEach([...chosen.recognised, ...own]),
    files: readsFiles ? folders : undefined,
  };
  return { ...chosen, options: { kind, files: folders }, toRecord, readsFiles };
}

/** Whether a split compared its column as another kind than the audit does, so that its threshold means nothing here. */
export function differsInKind({ similar, kind }: RecordedOptions, { kinds }: SettledKinds): boolean {
  const own = kind ? parseKind(kind[0]).kind : TEXT;
  return similar !== undefined && (kinds.get(similar) ?? own) !== own;
}
