import { expect, test } from "vitest";
import { bytesAllocatedBy, bytesPerCall } from "./allocation-meter.js";

const kept = [undefined];
const repeating = (make) => (calls) => {
  for (let call = 0; call < calls; call++) kept[0] = make(call);
};

test("calls that allocate nothing measure as nothing", () => {
  expect(bytesPerCall(repeating((call) => call & 7))).toBeLessThan(0.1);
});

test("one small object a call is seen", () => {
  const bytes = bytesPerCall(repeating((call) => ({ call })));
  expect(bytes).toBeGreaterThanOrEqual(15);
  expect(bytes).toBeLessThan(64);
});

test("garbage that is collected during the work is counted", () => {
  const bytes = bytesAllocatedBy(() => repeating(() => new Array(1000).fill(0))(20_000));
  expect(bytes).toBeGreaterThan(20_000 * 4000);
});

test("the contents of an ArrayBuffer are counted", () => {
  const buffers = [];
  expect(bytesPerCall(() => buffers.push(new ArrayBuffer(100_000)), 1)).toBeGreaterThan(50_000);
});
