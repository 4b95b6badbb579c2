// Runs a generator ahead of its reader, so that the jobs which it starts overlap.

/** Marks a promise as one whose failure is reported when, and only if, it is awaited. */
export function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

export interface ReadAheadOptions<T> {
  /** Whether to fetch another item while these wait. One is always fetched for a reader that has none. */
  hasRoom(waiting: readonly T[]): boolean;
  /** Gets each item that was fetched but will never be read. */
  discard?(item: T): void;
}

/** The items of `source`, and then its error if it fails. Stopping early never waits for it: it may be stuck. */
export async function* readAhead<T>(
  source: AsyncGenerator<T>,
  { hasRoom, discard }: ReadAheadOptions<T>,
): AsyncGenerator<T> {
  const waiting: T[] = [];
  let fetching: Promise<void> | undefined;
  let isOver = false;
  let failure: { error: unknown } | undefined;

  const fetchOne = async (): Promise<void> => {
    try {
      const { done, value } = await source.next();
      if (done) isOver = true;
      else if (isOver) discard?.(value);
      else waiting.push(value);
    } catch (error) {
      failure = { error };
      isOver = true;
    }
    fetching = undefined;
    fill();
  };
  const fill = (): void => {
    if (!isOver && !fetching && hasRoom(waiting)) fetching = fetchOne();
  };

  try {
    while (waiting.length || !isOver) {
      if (waiting.length) {
        const item = waiting.shift()!;
        fill();
        yield item;
      } else {
        fetching ??= fetchOne();
        await fetching;
      }
    }
    if (failure) throw failure.error;
  } finally {
    isOver = true;
    for (const item of waiting.splice(0)) discard?.(item);
    awaitedLater(source.return(undefined));
  }
}
