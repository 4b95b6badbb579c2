// Reads a hint as a user would: which flags it names, and which commands it tells them to run.
import { Console } from "../../src/cli/console.ts";
import { commandTree } from "../../src/cli/tree.ts";

const { commands } = await commandTree(new Console(new AbortController().signal));

/** A word as a shell divides them, and the punctuation of the sentence after it. */
const WORD = /(?<word>(?:'[^']*'(?!\w)|\\'|\S)+?)(?<stop>[,;:.?)]*)(?= |$)/g;
const FLAG = /^(--[a-z][a-z-]*|-[a-zA-Z]+)(=|$)/;
/** What follows a flag that is only spoken of, as in "--rows takes counts". */
const PROSE = /^(and|are|as|does|finds|for|if|in|is|needs|or|sets|takes|to|with)$/;
/** What the user is to fill in. */
const PLACEHOLDER = /\b(N|COLS?|REGEX|NAME|OLD|PATH|FILE|DIR)\b/;

/** How a hint says that its flags are not for the command that printed it. */
const FOR_ANOTHER_RUN = /^for a new split or mend:|^run its part again/;
/** Hints also speak of Deno, tar, zip, zstd and convmv. */
const OF_OTHER_PROGRAMS = ["--allow-all", "--sort", "--out", "--long", "--notest"];

function wordsOf(hint) {
  const unquoted = (word) => word.replace(/'([^']*)'|\\(')/g, "$1$2");
  return Array.from(
    hint.matchAll(WORD),
    ({ groups }) => ({ word: unquoted(groups.word), stop: groups.stop }),
  );
}

function optionOf(word, command) {
  const [, name] = FLAG.exec(word) ?? [];
  const { options = [] } = commands.find((one) => one.name() === command) ?? {};
  // Of short flags that are written together, the last may take a value.
  const isShort = name && !name.startsWith("--");
  return name && options.find(({ long, short }) => isShort ? short === `-${name.at(-1)}` : long === name);
}

/** Without a command, any command's flag counts. */
export function isFlagOf(word, command) {
  const names = command ? [command] : commands.map((one) => one.name());
  return ["--help", "--version", ...OF_OTHER_PROGRAMS].includes(word) ||
    names.some((name) => optionOf(word, name));
}

export function commandIn(args) {
  return args.find((arg) => commands.some((one) => one.name() === arg));
}

/** The flags that neither the command has, nor any other that the hint speaks of. */
export function unknownFlags(hint, command) {
  const words = wordsOf(hint).map(({ word }) => word);
  const meant = [command, ...words.filter((word) => commandIn([word]))];
  return words.filter((word) => FLAG.test(word) && !meant.some((name) => isFlagOf(word, name)));
}

/** Each stretch of flags and values in a hint, with the word before it. A value that the hint leaves open is missing. */
function stretchesIn(hint, command) {
  const words = wordsOf(hint);
  const stretches = [];
  let open;
  for (let at = 0; at < words.length; at++) {
    const { word, stop } = words[at];
    const option = optionOf(word, command);
    if (!option) {
      open = undefined;
      continue;
    }
    if (!open) {
      open = { before: words.slice(0, at).map(({ word }) => word).join(" "), options: [], args: [] };
      stretches.push(open);
    }
    open.options.push(option);
    open.args.push(word);
    if (option.required && !word.includes("=")) {
      const value = stop ? undefined : words[at + 1]?.word;
      if (value === undefined || PROSE.test(value)) open.lacksValue = true;
      else {
        open.args.push(value);
        at++;
      }
    }
    if (words[at].stop) open = undefined;
  }
  return stretches;
}

/** The arguments less these options and their values. */
function without(args, options, command) {
  const kept = [];
  for (let at = 0; at < args.length; at++) {
    const option = optionOf(args[at], command);
    if (!options.includes(option)) kept.push(args[at]);
    else if (option.required && !args[at].includes("=")) at++;
  }
  return kept;
}

/**
 * The arguments of each command that a hint advises. Its flags are added to those of the run. They replace any of the
 * same name, those that follow "instead of" or "leave out", and one that was not known.
 */
export function advisedCommands({ message, hint }, args) {
  if (FOR_ANOTHER_RUN.test(hint)) return [];
  const [, whole] = /(?:^|: )ttv (.* --?[a-z].*)/.exec(hint) ?? [];
  if (whole) return PLACEHOLDER.test(whole) ? [] : [wordsOf(whole).map(({ word }) => word)];
  const command = commandIn(args);
  const stretches = stretchesIn(hint, command);
  const isDropped = ({ before }) => /(instead of|leave out|without)( -\S+ and)?$/.test(before);
  const dropped = stretches.filter(isDropped).flatMap(({ options }) => options);
  const [, mistyped] = /^unknown option '(.*)'/.exec(message) ?? [];
  if (mistyped) return stretches.map(({ args: [flag] }) => args.map((arg) => arg === mistyped ? flag : arg));
  const advised = stretches.filter((stretch) =>
    !isDropped(stretch) && !stretch.lacksValue && !PLACEHOLDER.test(stretch.args.join(" "))
  );
  return [
    ...advised.map(({ options, args: added }) => [
      ...without(args, [...options, ...dropped], command),
      ...added,
    ]),
    ...stretches.filter(({ before }) => before.endsWith("leave out"))
      .map(({ options }) => without(args, options, command)),
  ];
}
