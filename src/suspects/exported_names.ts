// Roboflow exports each augmented copy of egg.jpg under a name such as egg_jpg.rf.5f0ef320f7f60e7f.jpg.

const EXPORTED = /.\.rf\.[\da-z]+\.\w+$/i;

/** Finds the source in such a name or path. Any other name is its own source. */
export const SOURCE_PATTERN: string = String.raw`([^/]+?)(?:\.rf\.|$)`;

export function areExported(names: readonly string[]): boolean {
  return names.filter((name) => EXPORTED.test(name)).length > names.length / 2;
}

/** The name that --extract gives the sources in a column. */
export function sourceKeyOf(column: string): string {
  return `${column.replace(/\W+/g, "_")}_source`;
}
