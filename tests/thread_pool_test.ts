import { DataError } from "../src/errors.ts";
import { ThreadPool } from "../src/threads/pool.ts";
import { assert, range } from "./helper.ts";

function createCounter(step) {
  const thread = Math.random();
  let count = 0;
  return async (job) => {
    if (job === "fail") throw Object.assign(new Error("bad data"), { name: "DataError", hint: "mend it" });
    const { crc32 } = await import("node:zlib");
    count += 2 * step;
    return { thread, count, crc: crc32("a") };
  };
}

const COUNTER = { create: createCounter, code: `export default ${createCounter}` };

function startedPool(size) {
  const pool = new ThreadPool(size, 1);
  pool.expect(Infinity);
  return pool;
}

Deno.test("threads start only once enough work is expected", async () => {
  using pool = new ThreadPool(2, 100);
  const service = pool.service(COUNTER, 1);
  const { thread: here } = await service.runHere("");
  pool.expect(1599);
  assert.equal((await service.run("")).thread, here);
  pool.expect(1);
  assert.notEqual((await service.run("")).thread, here);
});

for (const size of [1, 3]) {
  Deno.test(`a pool of ${size} bounds its threads, keeps pinned jobs in order, and passes errors on`, async () => {
    using pool = startedPool(size);
    const free = pool.service(COUNTER, 1);
    const pinned = pool.service(COUNTER, 5);
    // Threads start gradually, for as long as there is work for them.
    const threads = new Set();
    let extra = 10;
    for (let round = 0; round < 5000 && extra; round++) {
      const spread = await Promise.all(range(30).map(() => free.run("")));
      for (const { thread } of spread) threads.add(thread);
      assert.equal(spread[0].crc, 0xe8b7be43);
      if (threads.size >= size) extra--;
    }
    assert.equal(threads.size, size);
    const inOrder = await Promise.all(range(6).map(() => pinned.run("", { thread: 7 })));
    assert.deepEqual(inOrder.map(({ count }) => count), [10, 20, 30, 40, 50, 60]);
    await assert.rejects(
      free.run("fail"),
      (error) => (size === 1 || error instanceof DataError) && error.hint === "mend it",
    );
  });
}

Deno.test("closing a pool fails the jobs that are left", async () => {
  const pool = startedPool(2);
  const service = pool.service(COUNTER, 1);
  const jobs = range(9).map(() => service.run(""));
  pool[Symbol.dispose]();
  for (const job of jobs) await assert.rejects(job, /the run is over/);
});
