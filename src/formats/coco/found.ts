// How the reader of JSON arrays says that a document is a COCO file.
import { DataError } from "../../errors.ts";

/** formats/list.ts catches it and reads the input anew as COCO, unless a format was named or the input is a pipe. */
export class CocoFound extends DataError {
  constructor(name: string) {
    super(`${name} is a COCO file, whose images and annotations refer to each other`, "pass --format coco");
  }
}
