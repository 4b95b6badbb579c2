// How many columns of a terminal a text takes.

// deno-lint-ignore no-control-regex
const COLOUR_CODES = /\x1b\[\d+m/g;
/** Anything but Latin letters, and the dots and bars that ttv draws itself: those take one column each. */
const NEEDS_TABLES = /[^\x20-\u02ff…█-▏]/;

let stringWidth: ((text: string) => number) | undefined;

/** Call it with what will be shown. Unicode's tables take longer to load than a small split takes. */
export async function prepareWidths(shown: unknown): Promise<void> {
  if (stringWidth || !NEEDS_TABLES.test(JSON.stringify(shown) ?? "")) return;
  stringWidth = (await import("npm:string-width@9.0.0")).default;
}

export function withoutColours(text: string): string {
  return text.replace(COLOUR_CODES, "");
}

export function widthOf(text: string): number {
  const plain = withoutColours(text);
  return stringWidth && NEEDS_TABLES.test(plain) ? stringWidth(plain) : plain.length;
}
