// Presses Tab in the real shells, inside tmux.
import { assert, test, until } from "../helper.ts";
import { installCheckout } from "./routes.ts";

const ZSH = "autoload -U compinit && compinit -u";

/** Each is a shell, and the documented way to load its script. */
const SETUPS = {
  "bash": ["bash --norc --noprofile", "source <(ttv completions bash); PS1='> '"],
  "zsh": ["zsh -f", `${ZSH}; source <(ttv completions zsh); PS1='> '`],
  "zsh, from fpath": ["zsh -f", `mkdir f; ttv completions zsh >f/_ttv; fpath+=($PWD/f); ${ZSH}; PS1='> '`],
  "fish": [
    "fish",
    "ttv completions fish >~/.config/fish/completions/ttv.fish; set fish_autosuggestion_enabled 0; " +
    "function fish_prompt; echo -n '> '; end",
  ],
};

/** What is typed, and the line after Tab. */
const CASES = [
  ["ttv spl", "ttv split "],
  ["ttv -q ver", "ttv -q verify "],
  ["ttv --vers", "ttv --version "],
  ["ttv help au", "ttv help audit "],
  ["ttv completions z", "ttv completions zsh "],
  ["ttv split --shuf", "ttv split --shuffle "],
  ["ttv split dat", "ttv split data.csv "],
  ["ttv split two", "ttv split two\\ words.csv "],
  ["ttv split two\\ w", "ttv split two\\ words.csv "],
  ["ttv split sha", "ttv split shards/"],
  ["ttv split data.csv --compress z", "ttv split data.csv --compress zstd "],
  ["ttv split --format=l", "ttv split --format=lines "],
  ["ttv split --format=csv dat", "ttv split --format=csv data.csv "],
  ["ttv split -o sha", "ttv split -o shards/"],
  ["ttv split --seed dat", "ttv split --seed dat"],
  ["ttv inspect --shuf", "ttv inspect --shuf"],
  ["ttv audit train=dat", "ttv audit train=data.csv "],
  ["ttv audit train=data.csv test=sha", "ttv audit train=data.csv test=shards/"],
  ["ttv verify --input dat", "ttv verify --input data.csv "],
];

for (const [name, [shell, setup]] of Object.entries(SETUPS)) {
  test(`completions work in ${name}`, async (folder) => {
    for (const file of ["data.csv", "two words.csv", "shards/a.csv"]) folder.write(`work/${file}`, "");
    // With this folder there, fish does not start to index the manual pages.
    folder.write("home/.local/share/fish/generated_completions/.keep", "");
    const env = {
      PATH: installCheckout(folder),
      HOME: folder.path("home"),
      LANG: "C.UTF-8",
      SHELL: "/bin/sh",
      // Else bash may save its history as the folder is being removed.
      HISTFILE: "",
    };
    const { stdout: info } = await folder.exec([Deno.execPath(), "info", "--json"]);
    env.DENO_DIR = JSON.parse(info).denoDir;
    const tmux = async (...args) => {
      const result = await folder.exec(["tmux", "-f", "/dev/null", "-S", folder.path("socket"), ...args], {
        env,
      });
      assert.equal(result.code, 0, result.stderr);
      return result.stdout;
    };
    const screen = () => tmux("capture-pane", "-p");
    const shows = async (pattern) => {
      let text;
      await until(async () => pattern.test(text = await screen())).catch(() => assert.match(text, pattern));
      return text;
    };
    await tmux("new-session", "-d", "-x", "200", "-y", "50", "-c", folder.path("work"), shell);
    try {
      await shows(/\S/);
      await tmux("send-keys", `${setup}; clear`, "Enter");
      await shows(/^>\s*$/);
      const lines = [];
      for (const [typed] of CASES) {
        // The mark typed after Tab shows when the shell is done, and whether it added a space.
        await tmux("send-keys", typed, "Tab", "@");
        lines.push([typed, /^> (.*)@/m.exec(await shows(/^> .*@/m))[1]]);
        await tmux("send-keys", "C-u", "C-l");
        await shows(/^>\s*$/);
      }
      assert.deepEqual(lines, CASES);
      await tmux("send-keys", "ttv split --chunk-", "Tab", ...name === "bash" ? ["Tab"] : []);
      const list = await shows(/--chunk-bytes.*--chunk-size|--chunk-size.*--chunk-bytes/s);
      if (name !== "bash") assert.match(list, /at most n rows a file/);
    } finally {
      // A shell that is asked to stop saves its history, into the folder that is about to be removed. The
      // server ends with its only shell.
      Deno.kill(Number(await tmux("display-message", "-p", "#{pane_pid}")), "SIGKILL");
    }
  });
}
