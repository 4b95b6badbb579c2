// Runs the recipe in docs/slurm/ on a real Slurm of one node, which lives in the test's folder.
import fs from "node:fs";
import { assert, events, range, ROOT, test, until } from "../helper.ts";
import { installCheckout, IS_ROOT, succeeds } from "./routes.ts";

const PARTS = 4;
const VICTIM = 2;

function freePorts(count) {
  const listeners = range(count).map(() => Deno.listen({ hostname: "127.0.0.1", port: 0 }));
  const ports = listeners.map(({ addr }) => addr.port);
  for (const listener of listeners) listener.close();
  return ports;
}

const configuration = (dir, [controller, node]) =>
  `ClusterName=ttv
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${controller}
SlurmdPort=${node}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmUser=root
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
StateSaveLocation=${dir}/state
SlurmdSpoolDir=${dir}/spool
SlurmctldPidFile=${dir}/slurmctld.pid
SlurmdPidFile=${dir}/slurmd.pid
SlurmctldLogFile=${dir}/slurmctld.log
SlurmdLogFile=${dir}/slurmd.log
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES
`;

/** The addresses, as the kernel writes them, on which something listens at a port. */
function listeningAt(port) {
  const suffix = `:${port.toString(16).toUpperCase().padStart(4, "0")}`;
  return fs.readFileSync("/proc/net/tcp", "utf8").split("\n").map((line) => line.trim().split(/\s+/))
    .filter(([, local, , state]) => state === "0A" && local.endsWith(suffix))
    .map(([, local]) => local.slice(0, -suffix.length));
}

/** Gives `body` a function that runs a Slurm command and returns its output. */
async function withSlurm(folder, body) {
  const ports = freePorts(2);
  folder.write("slurm/slurm.conf", configuration(folder.path("slurm"), ports));
  for (const dir of ["state", "spool"]) fs.mkdirSync(folder.path(`slurm/${dir}`));
  const env = { SLURM_CONF: folder.path("slurm/slurm.conf"), PATH: `${installCheckout(folder)}:/usr/sbin` };
  const slurm = async (...command) => (await succeeds(folder, command, { env })).stdout.trim();
  // The daemons bind to their host name's address, and authenticate nobody. So their host is named localhost.
  const daemons = ["slurmctld", "slurmd"].map((daemon) =>
    folder.spawn(["unshare", "--uts", "sh", "-c", `hostname localhost && exec ${daemon} -D`], {
      env,
      stdin: "null",
      stdout: "null",
      stderr: "null",
    })
  );
  try {
    await until(() => ports.every((port) => listeningAt(port).length));
    assert.deepEqual(ports.flatMap(listeningAt), ["0100007F", "0100007F"]);
    await until(async () => await slurm("sinfo", "-ho", "%T") === "idle");
    await body(slurm);
  } catch (error) {
    for (const log of folder.list().filter((name) => name.endsWith(".log"))) {
      console.error(log, folder.text(log));
    }
    await folder.exec(["timeout", "5", "scancel", "--partition=all"], { env });
    throw error;
  } finally {
    await Promise.all(daemons.map((daemon) => daemon[Symbol.asyncDispose]()));
  }
}

function rowsOf(folder, dir) {
  return folder.json(`${dir}/big.ttv.json`).splits.map(({ files }) =>
    files.flatMap(({ path }) => folder.text(`${dir}/${path}`).split("\n").slice(1, -1)).join("\n")
  );
}

/** The process of a part, if it is at work in this folder. */
function processOf(folder, part) {
  return fs.readdirSync("/proc").filter((name) => /^\d+$/.test(name)).find((name) => {
    try {
      return fs.readlinkSync(`/proc/${name}/cwd`) === folder.dir &&
        fs.readFileSync(`/proc/${name}/cmdline`, "utf8").includes(`--part\0${part}/${PARTS}\0`);
    } catch {
      return false; // It has ended meanwhile.
    }
  });
}

const SUBMIT = `${ROOT}docs/slurm/submit.sh`;

test(
  "Slurm's jobs, of which one is killed, split as one machine does (needs root)",
  async (folder) => {
    folder.write("big.csv", events(400_000));
    // The slowest level keeps a part at work long enough to be caught at it.
    const split = "big.csv -p 0.8,0.2 --group user --stratify label -s 1 --compress gzip --level 9".split(
      " ",
    );
    await withSlurm(folder, async (slurm) => {
      const ending = async (job) => {
        const state = () => slurm("squeue", "-h", "--states=all", "-j", job, "-o", "%T");
        await until(async () => !/PENDING|RUNNING|COMPLETING/.test(await state()), 120);
        return await state();
      };
      const merge = await slurm("bash", SUBMIT, `${PARTS}`, "out/big", ...split);
      const staging = folder.path(`out/.big.part-000${VICTIM}-of-000${PARTS}.ttv.json.staging`);
      const isWriting = (run) => fs.existsSync(`${staging}/${run}/new-0`);
      await until(() => fs.existsSync(staging) && fs.readdirSync(staging).some(isWriting), 120);
      // Asking Slurm to send the signal could take longer than the part does.
      Deno.kill(Number(processOf(folder, VICTIM)), "SIGKILL");

      assert.equal(await ending(merge), "COMPLETED");
      const logs = folder.list().filter((name) => name.endsWith(`_${VICTIM}.log`));
      assert.match(logs.map((log) => folder.text(log)).join(), /Killed[^]*Split [\d,]+ rows/);
      assert.match(folder.text(`ttv-merge-${merge}.log`), /^Verified$/m);
      assert.ok(!fs.existsSync(staging));

      const doomed = await slurm("bash", SUBMIT, "1", "none/big", "big.csv", "-p", "1", "--group", "usr");
      assert.equal(await ending(doomed), "CANCELLED");
    });
    await folder.ok("split", split, "-o alone/");
    const [together, alone] = ["out", "alone"].map((dir) => rowsOf(folder, dir));
    assert.equal(folder.json("out/big.ttv.json").rows, 400_000);
    assert.ok(together.length === 2 && together.every((rows, i) => rows === alone[i]), "the rows differ");
  },
  { ignore: !IS_ROOT },
);

test("the manual's command chains its jobs, whether or not sbatch adds a cluster to their ids", async (folder) => {
  const [, recipe] = /```sh\n(TTV_SBATCH=[^]*?)```/.exec(fs.readFileSync(`${ROOT}docs/clusters.md`, "utf8"));
  fs.symlinkSync(`${ROOT}docs`, folder.path("docs"));
  const jobsOf = async (command, answer) => {
    const sbatch = `sbatch() { echo "$*" >>jobs; echo '${answer}'; }; export -f sbatch; : >jobs`;
    assert.equal((await succeeds(folder, ["bash", "-c", `${sbatch}\n${command}`])).stdout, "123\n");
    return folder.text("jobs").trim().split("\n").map((job) => /afterok:(\S+)/.exec(job)?.[1]);
  };
  for (const answer of ["123", "123;north"]) {
    assert.deepEqual(await jobsOf(recipe, answer), [undefined, "123", "123", "123"]);
  }
  assert.deepEqual(await jobsOf(recipe.replace("--group", "--hash"), "123"), [undefined, "123"]);
});
