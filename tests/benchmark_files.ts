// Small made-up stand-ins for GSM8K, HumanEval and MMLU, laid out as their Hugging Face repositories are, and chats
// that hold some of their items.
import { generator, lines, range } from "./helper.ts";
import { table } from "./parquet_files.ts";

const random = generator(5);
export const sentence = (length) => range(length).map(() => `w${Math.floor(random() * 1e6)}`).join(" ");

const text = (name) => ({ name, type: "BYTE_ARRAY", converted_type: "UTF8", repetition_type: "OPTIONAL" });
const QUIZ_SCHEMA = [
  { name: "root", num_children: 2 },
  text("question"),
  { name: "choices", converted_type: "LIST", repetition_type: "OPTIONAL", num_children: 1 },
  { name: "list", repetition_type: "REPEATED", num_children: 1 },
  text("element"),
];

function columnsOf(rows) {
  return Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]));
}

export const quizTable = (rows) => table(columnsOf(rows), { schema: QUIZ_SCHEMA });

/** Its question and its choices are each too short to look for. */
export const shortQuiz = () => ({ question: `${sentence(3)}?`, choices: range(4).map(() => sentence(2)) });

export function withChoices({ question, choices }, labelAt = (i) => `${"ABCD"[i]}.`) {
  return [question, ...choices.map((choice, i) => `${labelAt(i)} ${choice}`)].join("\n");
}

/** Writes chats.jsonl and the three folders. The chats that must go have an id that starts with "leak". */
export function writeBenchmarks(folder) {
  const write = (dir, split, content) => folder.write(`${dir}/${split}-00000-of-00001.parquet`, content);
  const [problems, training] = range(2).map(() =>
    range(5).map(() => ({ question: sentence(30), answer: sentence(20) }))
  );
  write("gsm8k/main", "test", table(columnsOf(problems)));
  write("gsm8k/main", "train", table(columnsOf(training)));
  const tasks = range(5).map(() => ({ prompt: sentence(40), canonical_solution: sentence(15) }));
  write("openai_humaneval/openai_humaneval", "test", table(columnsOf(tasks)));
  const long = { question: sentence(8), choices: range(4).map(() => sentence(12)) };
  const subjects = { anatomy: range(4).map(shortQuiz), virology: [long, shortQuiz()] };
  for (const [subject, rows] of Object.entries({ ...subjects, all: Object.values(subjects).flat() })) {
    write(`mmlu/${subject}`, "test", quizTable(rows));
  }

  const chats = {
    "leak of a problem": [problems[1].question, sentence(9)],
    "a training problem": [training[1].question, training[1].answer],
    "leak of a prompt": [tasks[0].prompt, sentence(9)],
    "leak of a solution": [sentence(9), tasks[3].canonical_solution],
    "leak of a short question": [withChoices(subjects.anatomy[2]), "B"],
    "a short question alone": [subjects.anatomy[3].question, sentence(9)],
    "leak of a question alone": [long.question, sentence(9)],
    "something else": [sentence(30), sentence(30)],
  };
  const rows = Object.entries(chats).map(([id, [user, assistant]]) => ({
    id,
    messages: [{ role: "user", content: `Please: ${user}` }, { role: "assistant", content: assistant }],
  }));
  folder.write("chats.jsonl", lines(rows.map((row) => JSON.stringify(row))));
}
