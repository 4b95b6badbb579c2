#!/usr/bin/env node
// The `ttv` that npm installs: runs the bundle under the Deno that npm installed beside it. That is an
// optional dependency, because `deno task` would download a plain one and then run it in place of itself.
// This file is JavaScript, which Node.js 20 runs as it is.
import { spawn } from "node:child_process";
import { fstatSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import process from "node:process";
import { isatty } from "node:tty";
import { fileURLToPath } from "node:url";

const BUNDLE = fileURLToPath(new URL("../dist/ttv.js", import.meta.url));
// With anything less than all permissions, Deno refuses /dev/shm and the network drives of Windows.
const FLAGS = ["--no-config", "--no-prompt", "--allow-all"];

function fail(error) {
  console.error(`error: cannot start Deno: ${error.message.split("\n")[0]}`);
  console.error("hint: install ttv again, with optional dependencies, which carry Deno's executable");
  process.exit(1);
}

/** The package's own launcher passes on no signals, so only its way to find the executable is used. */
function findDeno() {
  try {
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch (error) {
    fail(error);
  }
}

/** Node.js hides low descriptors from its children, such as those that a shell's `<(...)` names. */
function descriptorsFor(args) {
  const stdio = [0, 1, 2];
  for (const arg of args) {
    const fd = Number(/(?:^|=)\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(arg)?.[1]);
    try {
      fstatSync(fd);
      stdio[fd] = fd;
    } catch {
      // It names no open descriptor.
    }
  }
  return Array.from(stdio, (fd) => fd ?? "ignore");
}

// A Windows console sends Ctrl-C to the child too, and `kill` there would leave it no time to clean up.
const passOn = (signal) => process.platform === "win32" || child.kill(signal);
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, passOn);
// Both Node.js and Deno would answer this one by opening a debugger.
process.on("SIGUSR1", () => {});
// With no terminal, as under nohup, a hangup must not reach a Deno that is still starting.
process.on("SIGHUP", [0, 1, 2].some(isatty) ? passOn : () => {});

const args = process.argv.slice(2);
const child = spawn(findDeno(), ["run", ...FLAGS, BUNDLE, ...args], {
  stdio: descriptorsFor(args),
  env: { ...process.env, DENO_NO_UPDATE_CHECK: "1", DENO_NO_PACKAGE_JSON: "1" },
});
child.on("error", fail);
child.on("exit", (status, signal) => process.exit(status ?? 128 + constants.signals[signal]));
