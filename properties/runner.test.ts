import { expect, test } from "vitest";
import { loadRing } from "./fixtures/rings.js";
import { Runner } from "./runner.js";

test("a large ring may take a second to make, and a small one that is never made hangs", async () => {
  const right = await loadRing("examples/ringbuf.adapter.js");
  const createRing = (request) => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, request.capacity > 8 ? 1000 : Infinity);
    return right.createRing(request);
  };
  const runner = new Runner({ ...right, createRing }, { onBatch() {} });
  expect(await runner.failureOf({ capacity: 2 ** 21, calls: [] })).toBeUndefined();
  expect((await runner.failureOf({ capacity: 8, calls: [] })).departure.clause).toBe("call.returns");
});
