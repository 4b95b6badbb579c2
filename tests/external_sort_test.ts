import { Context } from "../src/context.ts";
import { ExternalSort } from "../src/disk/external_sort.ts";
import { newKernel } from "../src/kernel/slot.ts";
import { assert, generator } from "./helper.ts";

/** Returns how many kernels held the sorted items. */
async function sortsStably(threads) {
  const kernel = newKernel(1 << 21);
  const random = generator(1);
  const word = () => BigInt(Math.floor(random() * 2 ** 32));
  // Most keys share their first two bytes, and a third of all are one of two neighbours.
  const keyOf = (id) =>
    id % 3 === 0
      ? 0x1234_0000_0000_0000n + BigInt(id % 2)
      : id % 10
      ? 0x1234n << 48n | word() << 16n
      : word() << 32n | word();
  using context = new Context({ memory: 1e6, threads });
  using sort = new ExternalSort(context);
  const view = new DataView(kernel.bytes.buffer);
  const total = 400_000;
  for (let id = 0; id < total;) {
    let end = kernel.scratch;
    for (const stop = id + 10_000; id < stop; id++) {
      const length = 16 + id % 200;
      view.setBigUint64(end, keyOf(id), true);
      view.setUint32(end + 8, length, true);
      view.setUint32(end + length - 4, id, true);
      end += length;
    }
    sort.add(kernel, kernel.scratch, end);
  }
  const seen = new Set();
  const kernels = new Set();
  let lastKey = -1n;
  let lastId = -1;
  for await (const { kernel, list, count } of sort.sorted()) {
    kernels.add(kernel);
    const view = new DataView(kernel.bytes.buffer);
    for (const item of kernel.integers(list, count)) {
      const key = view.getBigUint64(item, true);
      const id = view.getUint32(item + view.getUint32(item + 8, true) - 4, true);
      assert.ok(key > lastKey || (key === lastKey && id > lastId));
      [lastKey, lastId] = [key, id];
      seen.add(id);
    }
  }
  assert.equal(seen.size, total);
  return kernels.size;
}

Deno.test("items come out in key order and stably, when piles must be dealt again and when keys repeat", async () => {
  assert.equal(await sortsStably(1), 1);
});

Deno.test("so they do when several piles are sorted at once, on threads", async () => {
  assert.ok(await sortsStably(3) > 1);
});
