/** A failure that the user can act on. Anything else that is thrown is a bug in ttv. */
export class TtvError extends Error {
  override name = "TtvError";
  /** What to do about it. */
  readonly hint?: string;

  constructor(message: string, hint?: string, cause?: unknown) {
    super(message, { cause });
    this.hint = hint;
  }
}

/** Bad data or an I/O failure. The command line exits with 1. */
export class DataError extends TtvError {
  override name = "DataError";
}

/** Options that are wrong, or wrong together. The command line exits with 2. */
export class UsageError extends TtvError {
  override name = "UsageError";
}
