import { expect, test } from "vitest";
import { bundleRing } from "../../harness/load/bundle.js";
import { loadSubject } from "../../harness/load/load.js";
import { attachAll, requestFor } from "../../spec/subject.js";
import { nodeTools } from "./inspector.js";
import { applyCounterShift, findCounterShifts } from "./shift.js";

const size = { capacity: 4 };

async function shiftsOf(path, { variant, inNode = true } = {}) {
  const source = { ...(await bundleRing(path)), variant };
  const subject = await loadSubject(source);
  const tools = inNode ? nodeTools(source.code) : undefined;
  return { subject, shifts: await findCounterShifts(subject, size, tools).finally(() => tools?.close()) };
}

const right = (name) => `faults/right/overflow/${name}`;
const limits = ({ shifts }) => shifts.map(({ limit, wraps }) => `${limit}${wraps ? " wraps" : ""}`);

test.each([true, false])("32-bit counters start short of 2^31 and of 2^32 (Node's tools: %s)", async (inNode) => {
  const found = await shiftsOf(right("masked-pipe.adapter.js"), { inNode });
  expect(limits(found)).toEqual(["2^31", "2^32 wraps"]);
  const [shift] = structuredClone(found.shifts);
  const request = requestFor(found.subject, size);
  const handle = found.subject.createRing(request);
  applyCounterShift(handle, shift);
  const { producers, consumers } = attachAll(found.subject, handle, request);
  expect([...handle.ends]).toEqual([Number(shift.start), Number(shift.start)]);
  for (let frame = 1; frame <= shift.framesToLimit; frame++) {
    expect(handle.ends[0]).toBeGreaterThan(0);
    producers[0].write(Int32Array.of(frame));
    expect(consumers[0].pop()).toBe(frame);
  }
  expect(handle.ends[0]).toBe(-(2 ** 31));
});

test.each([8, 16, 32, 64])("%i-bit counters are found beside a pointer, which is left alone", async (bits) => {
  const found = await shiftsOf("core/counters/fixtures/heap.adapter.js", { variant: `${bits} bits` });
  expect(limits(found).at(-1)).toBe(bits === 64 ? "2^32" : `2^${bits} wraps`);
  for (const { writes } of found.shifts) expect(writes.filter(({ offset }) => offset >= 16)).toEqual([]);
});

test("counters are found between slots, which are left alone", async () => {
  const found = await shiftsOf(right("numbered-cells.adapter.js"));
  expect(limits(found)).toEqual(["2^31", "2^32 wraps"]);
  const words = new Set(found.shifts.flatMap(({ writes }) => writes.map(({ offset }) => offset >> 2)));
  expect([...words]).toEqual([0, 1, 2, 4, 6, 8]);
});

test("there is a start where a ring sets its counters back", async () => {
  const found = await shiftsOf("core/counters/fixtures/heap.adapter.js", { variant: "set back" });
  expect(limits(found)).toEqual(["1,000,000 wraps"]);
});

test.each([true, false])("there is none if a closure would be left behind (Node's tools: %s)", async (inNode) => {
  expect(limits(await shiftsOf(right("closure-counters.adapter.js"), { inNode }))).toEqual([]);
});

test("there is none where the ring fails in one thread, or has no counters", async () => {
  expect(limits(await shiftsOf("faults/overflow/signed-pipe.adapter.js"))).toEqual([]);
  expect(limits(await shiftsOf("impls/adapters/spare-slot.adapter.ts"))).toEqual([]);
});
