import { leaveResult, newResultSlots, ResultReader } from "../src/threads/result_slots.ts";
import { assert } from "./helper.ts";

const newSlots = () => newResultSlots(new Uint8Array(new SharedArrayBuffer(2 * 1024)), 2);

Deno.test("a result comes back as it was left, with its arrays and the numbers that JSON lacks", () => {
  const memory = new ArrayBuffer(64);
  const result = {
    text: "é\ud800",
    numbers: [NaN, Infinity, -Infinity, 0.1],
    odd: new Uint8Array(memory, 3, 5).fill(7),
    parts: [{ lots: Uint16Array.of(1, 65535), values: Float64Array.of(NaN, -0), none: new Int32Array() }],
  };
  const slots = newSlots();
  const reader = new ResultReader();
  assert.equal(reader.read(slots, 3), undefined);
  assert.ok(leaveResult(slots, 3, result, memory));
  assert.equal(reader.read(slots, 1), undefined);
  const read = reader.read(slots, 3);
  assert.deepEqual(read, result);

  leaveResult(slots, 4, { filler: new Uint8Array(200).fill(9) }, memory);
  reader.read(slots, 4);
  assert.deepEqual(read.parts, result.parts);
});

Deno.test("a result that is too large for its slot is refused, and harms no other", () => {
  const slots = newSlots();
  leaveResult(slots, 1, { rows: 5 }, new ArrayBuffer());
  for (const large of [{ bytes: new Uint8Array(1025) }, { text: "x".repeat(1025) }]) {
    assert.equal(leaveResult(slots, 0, large, new ArrayBuffer()), false);
  }
  assert.equal(new ResultReader().read(slots, 0), undefined);
  assert.deepEqual(new ResultReader().read(slots, 1), { rows: 5 });
});
