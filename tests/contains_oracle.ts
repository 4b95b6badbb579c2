// --contains by brute force, written from the manual and with none of ttv's code.
import { range } from "./helper.ts";
import { wordsOf } from "./similarity_oracle.ts";

const runsOf = (words, length) =>
  range(Math.max(words.length - length + 1, 0)).map((at) => words.slice(at, at + length).join(" "));

/** The runs that many of a benchmark's distinct items have. */
function templateRuns(items) {
  const distinct = new Set(items.filter((words) => words.length >= 5).map((words) => words.join(" ")));
  const many = Math.max(3, Math.min(10, Math.ceil(distinct.size / 2)));
  const counts = new Map();
  for (const item of distinct) {
    for (const run of new Set(runsOf(item.split(" "), 5))) counts.set(run, (counts.get(run) ?? 0) + 1);
  }
  return new Set([...counts].filter(([, count]) => count >= many).map(([run]) => run));
}

const wordsIn = (starts) => new Set(starts.flatMap((start) => range(5).map((i) => start + i)));

/** The largest share of an item's own words that one stretch covers, if it is enough; else 0. */
function covered(document, item, template, coverage) {
  const runs = runsOf(item, 5);
  const inTemplate = wordsIn(range(runs.length).filter((at) => template.has(runs[at])));
  const own = item.length - inTemplate.size;
  if (own < 5) return Number(` ${document.join(" ")} `.includes(` ${item.join(" ")} `));
  const needed = Math.max(Math.min(own, 10), Math.ceil(coverage * own - 1e-9));
  const telling = new Set(runs.filter((_, at) => wordsIn([at]).difference(inTemplate).size));
  const theirs = runsOf(document, 5);
  const shared = range(theirs.length).filter((at) => telling.has(theirs[at]));
  let most = 0;
  for (const start of shared) {
    const inStretch = shared.filter((at) => at >= start && at + 5 - start <= 2 * item.length);
    const present = new Set(inStretch.map((at) => theirs[at]));
    const count = wordsIn(
      range(runs.length).filter((at) => present.has(runs[at])),
    ).difference(inTemplate).size;
    if (count >= needed && wordsIn(inStretch).size >= needed) most = Math.max(most, count);
  }
  return most / own;
}

/** For each document, a map from the items of one benchmark that it contains to the share of each. */
export function containedItems(documents, texts, { coverage = 0.5, ngram } = {}) {
  const items = texts.map(wordsOf);
  const template = templateRuns(items);
  const holders = new Map();
  items.forEach((words, item) => {
    for (const run of runsOf(words, ngram ?? 5)) holders.set(run, [...holders.get(run) ?? [], item]);
  });
  return documents.map(wordsOf).map((document) => {
    const candidates = new Set(runsOf(document, ngram ?? 5).flatMap((run) => holders.get(run) ?? []));
    const shareOf = (item) => ngram ? 1 : covered(document, items[item], template, coverage);
    return new Map([...candidates].map((item) => [item, shareOf(item)]).filter(([, share]) => share));
  });
}
