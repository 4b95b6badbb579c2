// Rows, keys and texts that must be equal to match go into one sort, as fingerprints.
import type { AuditedFile } from "../../finding/audited_files.ts";
import { type Block, collect } from "../../formats/block.ts";
import { type Step, stepOf } from "../../formats/step.ts";
import { type Fingerprinted, type Subject, WORKER } from "./fingerprint_worker.ts";
import type { AuditedBlock } from "./leak_check.ts";
import { type OverlapFinder, tagOf } from "./overlaps.ts";

/** Returns a function that adds the fingerprints of a block to a channel, by a step that any thread can take. */
export function adderTo(
  finder: OverlapFinder,
  channel: number,
  subjectIn: (file: AuditedFile) => Subject,
): (audited: AuditedBlock) => Fingerprinted {
  let current: { file: AuditedFile; step: Step<Block, Fingerprinted> } | undefined;
  return ({ block, file, firstRow }) => {
    if (current?.file !== file) {
      const origin = { tag: tagOf(channel, file.split), firstRow: firstRow - block.firstRow };
      current = { file, step: stepOf(WORKER, { ...subjectIn(file), ...origin }) };
    }
    const fingerprints = collect(block, current.step);
    finder.add(fingerprints);
    return fingerprints;
  };
}
