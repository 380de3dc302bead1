import { expect, test } from "vitest";
import { renderPick } from "../report/pick-text.js";
import { reportOf } from "./fixtures/reports.js";
import { ROOT_NEEDS, usualNeeds } from "./needs.js";
import { pickRing } from "./pick.js";

function pickFrom(rings, given) {
  const report = reportOf(rings);
  return pickRing(report, usualNeeds(report, given));
}

test("the answer has the import line, the margin, the runner-up and each reason", () => {
  const rings = {
    slow: { speed: 100 },
    quick: { speed: 150 },
    broken: { speed: 900, status: "fail" },
    waiving: { speed: 900, status: "waived" },
    unfinished: { speed: 900, status: "incomplete" },
    unchecked: { speed: 900, status: "unchecked" },
    garbling: { failure: "0 came out where 7 was due" },
    other: { speed: 900, origin: "comparison" },
    native: { speed: 900, origin: "ceiling" },
    locking: { speed: 900, realtime: false },
    bytes: { speed: 900, elements: ["uint8"] },
    lonely: { threads: "none" },
    delay: { isQueue: false },
    records: { layout: "messages" },
  };
  expect(renderPick(pickFrom(rings, { chunk: 500, realtime: true }))).toMatchInlineSnapshot(`
    "✓ quick
    The fastest verified ring for float32, chunks of 500, one producer and one consumer, real-time.

      import { createRing, attachProducer, attachConsumer } from "ringkit/impls/quick";

    It is 1.50× as fast as the runner-up, slow.

    ring   million elements a second
    quick  150 (147 to 153)
    slow   100 (98.0 to 102)

    ruled out   why
    broken      failed order.fifo in the properties stage
    waiving     not verified: it waives order.fifo
    unfinished  not verified: the properties stage did not run to its end
    unchecked   not checked
    garbling    failed in the benchmark: 0 came out where 7 was due
    other       measured for comparison only, and not checked
    locking     makes no real-time promise
    bytes       does not take float32
    lonely      is for one thread
    delay       is a fixed delay, not a queue
    records     carries messages

    Measured with ringkit 0.1.0 on Abacus, 2 cores, Linux x64, Node 20: two threads, float32, capacity 8,192, chunks of 441.
    "
  `);
});

test("overlapping intervals are a tie, which noise does not decide", () => {
  for (const speeds of [
    [100, 101, 102],
    [102, 101, 100],
    [100, 102, 101],
  ]) {
    const [a, b, c] = speeds.map((speed) => ({ speed }));
    const recommendation = pickFrom({ c, a: { ...a, exactCapacity: false }, b, d: { speed: 50 } });
    expect([recommendation.pick, recommendation.tiedWith.toSorted()]).toEqual(["b", ["a", "c"]]);
    expect(renderPick(recommendation)).toContain("It is a tie with");
  }
});

test("the chunk size decides which figures count", () => {
  const rings = { small: { speed: ({ chunk }) => (chunk <= 16 ? 200 : 100) }, large: { speed: 150 } };
  expect([8, 4000, undefined].map((chunk) => pickFrom(rings, { chunk }).pick)).toEqual(["small", "large", "large"]);
  expect(pickFrom(rings).margin).toBeCloseTo(1.5 / 2 ** (1 / 3));
});

test("in one thread, less time a call is faster", () => {
  const { pick, workloads } = pickFrom({ a: { speed: 100 }, b: { speed: 200, threads: "none" } }, { threads: "none" });
  expect([pick, workloads[0].kind]).toEqual(["b", "calls"]);
});

test("an element type that was not measured goes by one of its size", () => {
  expect(pickFrom({ a: {} }, { element: "uint16" }).workloads[0].element).toBe("int16");
});

test("rings are compared only on work that all could do", () => {
  const rings = { a: { speed: ({ chunk }) => (chunk < 4096 ? 200 : 0) }, b: {} };
  expect(pickFrom(rings)).toMatchObject({ pick: "a", margin: 2 });
  expect(pickFrom(rings, { chunk: 4096 }).pick).toBe("b");
});

test("several channels need a ring that keeps frames whole", () => {
  const rings = {
    stream: { speed: 900 },
    frames: { layout: "interleaved" },
    planes: { layout: "planar" },
    mono: { layout: "planar", channels: [1] },
  };
  expect(pickFrom(rings, { channels: 2, element: "int16" }).pick).toBe("frames");
  expect(pickFrom(rings, { channels: 2 })).toMatchObject({
    pick: "planes",
    ruledOut: [
      { reason: "counts elements, so it can cut a frame in two" },
      { reason: "is interleaved" },
      { reason: "does not take 2 channels" },
    ],
  });
  expect(renderPick(pickFrom(rings, { layout: "messages" }))).toMatch(
    /No verified ring fits messages[^]*does not carry messages/,
  );
});

test("a user's own ring says what the work is, and is imported by its path", () => {
  const recommendation = pickFrom({
    ours: {},
    mine: { origin: "user", speed: 200, elements: ["int16"], threads: "mpmc" },
  });
  expect(recommendation).toMatchObject({
    needs: { element: "int16", threads: "mpmc" },
    import: 'import ring from "./mine.js";',
  });
  expect(renderPick(recommendation)).toContain("No other verified ring fits.");
});

test("the root is chosen among the rings that have its whole interface", () => {
  const fast = { speed: 900 };
  const rings = {
    whole: {},
    few: { ...fast, calls: ["write", "read"] },
    floats: { ...fast, elements: ["float32"] },
    frames: { ...fast, layout: "interleaved" },
  };
  expect(pickRing(reportOf(rings), ROOT_NEEDS)).toMatchObject({
    pick: "whole",
    import: expect.stringContaining('from "ringkit";'),
  });
});

test("a ring that overwrites is picked only on request, however fast it is", () => {
  const rings = { lossy: { speed: 900, overwrites: true }, plain: {} };
  expect([pickFrom(rings, {}).pick, pickFrom(rings, { overwrite: true }).pick]).toEqual(["plain", "lossy"]);
});

test("a ring that is real-time without some calls is picked, and the answer names them", () => {
  const rings = { records: { layout: "messages", realtime: false, realtimeWithout: ["pop"] } };
  const answer = (realtime) => renderPick(pickFrom(rings, { layout: "messages", element: "uint8", realtime }));
  expect(answer(true)).toContain("It is real-time as long as you do not call pop.");
  expect(answer(false)).not.toContain("pop");
});
