// A page that needs nothing else: no script, no font, no request.
import { printable } from "../text.ts";
import { STYLE } from "./html_style.ts";

/** Markup that is safe to insert. Only the `markup` tag makes it, so text from the data always gets escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === undefined) return "";
  return printable(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function markup(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(strings.reduce((text, string, i) => text + render(values[i - 1]) + string));
}

export function section(title: string, ...content: Content[]): Markup {
  return markup`<section><h2>${title}</h2>${content}</section>\n`;
}

export function page(
  title: string,
  mood: "good" | "warn" | "bad",
  verdict: string,
  points: Content[],
  ...sections: Content[]
): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${title}: ${verdict}</title><style>${new Markup(STYLE)}</style></head>
<body><main><header class="${mood}"><p>${title}</p><h1>${verdict}</h1><ul>${
    points.map((point) => markup`<li>${point}</li>`)
  }</ul></header>
${sections}</main></body></html>
`.text;
}
