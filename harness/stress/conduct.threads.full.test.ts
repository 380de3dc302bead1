import { expect, test } from "vitest";
import { runStage } from "../../testing/run-stage.js";
import { stage } from "./stage.js";

const run = (variant) => runStage(stage, "harness/stress/fixtures/unruly.adapter.js", { variant });
const byClause = ({ findings }) => Object.fromEntries(findings.map(({ clause, status }) => [clause, status]));

test.each([
  ["throws later", "call.no-throw", /^Outside any call, the ring's code threw TypeError/],
  ["throws in createRing", "call.no-throw", /^createRing threw RangeError: not here \(pattern "jitter"/],
  ["throws in attachConsumer", "call.no-throw", /^The consumer's attachConsumer threw RangeError/],
  ["exits", "call.no-crash", /^The consumer's pop would have ended its thread.*process\.exit\(3\)/],
  ["hoards", "memory.bounded", /heap grew past 256 MiB/],
  ["spins", "call.returns", /^The consumer made a call that never returned.*consumer pop\(\) has not returned/],
])("a ring that %s fails %s", async (variant, clause, message) => {
  const { failures } = await run(variant);
  expect(failures).toMatchObject([{ clause, message: expect.stringMatching(message) }]);
});

test("a throw is placed in the ring's own file", async () => {
  const { failures } = await run("throws");
  expect(failures).toMatchObject([
    {
      clause: "call.no-throw",
      message: "The consumer's pop threw TypeError: no more",
      location: { file: "harness/stress/fixtures/unruly.adapter.js" },
    },
  ]);
});

test("printing and posting are harmless", async () => {
  expect(new Set(Object.values(byClause(await run("prints"))))).toEqual(new Set(["pass"]));
});

test("a waived failure does not stop the other clauses", async () => {
  expect(byClause(await run("waives clear"))).toMatchObject({ "clear.discards": "fail", "order.fifo": "pass" });
});

test("what cannot be tried is skipped, not passed", async () => {
  expect(byClause(await run("only the consumer closes"))).toMatchObject({
    "close.seen": "skipped",
    "close.drains": "skipped",
    "order.fifo": "pass",
  });
  expect(Object.values(byClause(await run("delay"))).filter((status) => status !== "skipped")).toEqual([]);
});
