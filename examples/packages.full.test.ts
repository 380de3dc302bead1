import { expect, test } from "vitest";
import { stage } from "../properties/stage.js";
import { runStage } from "../testing/run-stage.js";

const check = (name, options) => runStage(stage, `examples/${name}.adapter.js`, options);
const clausesOf = ({ failures }) => failures.map(({ clause }) => clause);

/** What the last of these calls gave and should have given. */
async function lastCall(name, clause, capacity, calls) {
  const { failures } = await check(name, { replay: { clause, run: { capacity, calls } } });
  return failures[0].trace.calls.at(-1);
}

test.each(["ringbuf", "denque", "denque-growing", "fast-fifo", "p-fifo"])("%s passes", async (name) => {
  const { findings } = await check(name);
  expect(new Set(findings.map(({ status }) => status))).toEqual(new Set(["pass"]));
});

test("ringbuf.js queues one too many when it gets an offset and no length", async () => {
  expect(clausesOf(await check("ringbuf-offset"))).toEqual(["range.default"]);
  const calls = [{ op: "write", count: 2, offset: 1 }];
  expect(await lastCall("ringbuf-offset", "range.default", 4, calls)).toMatchObject({ actual: "3", expected: "2" });
});

test("ringbuf.js queues everything when writeCallback's callback returns 0", async () => {
  expect(clausesOf(await check("ringbuf-callback"))).toEqual(["slices.stop"]);
  const calls = [{ op: "writeSlices", count: 0, max: 3 }];
  expect(await lastCall("ringbuf-callback", "slices.stop", 4, calls)).toMatchObject({ actual: "3", expected: "0" });
});

test("ring-buffer-ts gives the oldest for the index past the newest", async () => {
  expect(clausesOf(await check("ring-buffer-ts"))).toEqual(["peek.exact"]);
  const calls = [
    { op: "push", count: 2 },
    { op: "at", index: 2 },
  ];
  expect(await lastCall("ring-buffer-ts", "peek.exact", 2, calls)).toEqual({
    call: "at(2)",
    actual: "1",
    expected: "undefined",
  });
});

test.each(["ringbufferjs", "cbuffer"])(
  "%s still holds an object that was taken, and is otherwise right",
  async (name) => {
    const { findings } = await check(name);
    expect(findings.filter(({ status }) => status !== "pass")).toMatchObject([
      { clause: "pop.releases", status: "fail" },
    ]);
  },
);

test("fast-fifo 1.1.0 does not see past the end of a segment", async () => {
  const { failures } = await check("fast-fifo-1.1");
  expect(failures).toMatchObject([{ clause: "peek.exact" }]);
  expect(failures[0].trace.calls.at(-1)).toEqual({ call: "peek()", actual: "undefined", expected: "17" });
});

test("mnemonist 0.39.5 loses sight of the newest once it has wrapped, and the current one does not", async () => {
  const errors = async (name) => (await check(name)).failures.filter(({ clause }) => clause !== "pop.releases");
  const [failure, ...others] = await errors("mnemonist-0.39");
  expect([failure.clause, failure.trace.calls.at(-1), others]).toEqual([
    "peek.exact",
    { call: "peekLast()", actual: "undefined", expected: expect.any(String) },
    [],
  ]);
  expect(await errors("mnemonist")).toEqual([]);
});
