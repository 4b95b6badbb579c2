// What a column's name hints at. The data comes first: a name only tips the balance.

const HINTS = {
  label: /^(gold |class |true )?(labels?|target|class|outcome|intent|sentiment)( (id|name|text))?$/,
  /** What people often predict. */
  outcome:
    /^(is |has |total |sale |selling |median |house )?(surviv(ed|al)|churn(ed)?|exited|attrition|defaulted|fraud|spam|diagnosis|prognosis|disease|decision|purchased|species|quality|price|sales|count|cnt)$|^(target|class|label) /,
  /** It may as well be a feature. */
  weakLabel: /^(y|category)$/,
  /** The word for one such thing is the capture. */
  member:
    /(?:^| )(user|patient|subject|customer|client|speaker|participant|person|individual|author|session|device|household|family|account|student|player|driver|visitor|member|writer|document|dialogue|conversation|video|shop|store|outlet)(?: ?(?:id|name|no|nr|number|key))?$/,
  id: /(^| )(id|uid|uuid|guid)$|^(user|item|movie|subj)id$/,
  time: /(^| )(date|datetime|time|timestamp|ts|year|yr|quarter|month|week|day|hour|period|t)($| )/,
  /** A date that describes something, and does not say when it was observed. */
  origin: /birth|born|(^| )dob($| )|built|found(ed|ing)|establish/,
  /** One end of a pair of things, unlike x1 or home_score. */
  end:
    /^(source|src|target|dst|head|tail|from|to|home|away|winner|loser)( ?(id|node|user|team))?$|(id|node|user|item|team) [ab12]$/,
};

/** In lower case, with spaces between its words: "userID" is "user id". */
function wordsOf(name: string): string {
  return name.replace(/([a-z])([A-Z\d])/g, "$1 $2").toLowerCase().replace(/[^a-z\d]+/g, " ").trim();
}

/** A column that has no name goes by its number, which hints at nothing. */
export function hints(name: string, hint: keyof typeof HINTS): boolean {
  return !/^\d+$/.test(name) && HINTS[hint].test(wordsOf(name));
}

/** "patients" for patient_id. */
export function membersNamedBy(name: string): string | undefined {
  const member = HINTS.member.exec(wordsOf(name))?.[1];
  return member && ({ person: "people", family: "families" }[member] ?? `${member}s`);
}

/** Whether values say what they stand for, as patient_01 does. */
export function namesMembers(values: string[]): boolean {
  return values.slice(0, 40).every((value) =>
    /\d$/.test(value) && hints(value.replace(/\d+$/, ""), "member")
  );
}

/** Whether two names have a word in common, or one ends with the other, as "logwage" does with "wage". */
export function shareWord(a: string, b: string): boolean {
  const [first, second] = [a, b].map((name) =>
    wordsOf(name).split(" ").filter((word) => /^[a-z]{3}/.test(word))
  );
  return first.some((word) => second.some((other) => word.endsWith(other) || other.endsWith(word)));
}
