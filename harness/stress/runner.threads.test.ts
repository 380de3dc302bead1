import { expect, test } from "vitest";
import { runStage } from "../../testing/run-stage.js";
import { startPool } from "./pool.js";
import { PLAN } from "./fixtures/one-thread.js";
import { ThreadRunner } from "./runner.js";
import { stress } from "./stage.js";

/** The stage, with one worker of its pool working in this thread, where coverage sees it. */
const withOwnRunner = (own) => (context) =>
  stress(context, (size) => {
    const [pool, runner] = [startPool(size), new ThreadRunner()];
    // Later, so that the other workers have their orders before this thread is taken up.
    const handle = (request) => new Promise((resolve) => setImmediate(() => resolve(runner.handle(request))));
    return { ...pool, ask: (worker, request) => (worker === own ? handle(request) : pool.ask(worker, request)) };
  });

test.each([
  [0, { jitter: 4, waits: true, parting: "consumer", frames: 6 }],
  [1, { jitter: 4, waits: true, parting: "producer", frames: 50 }],
  [0, { boundary: 32 }],
])("thread %i plays %j against a worker", async (own, fields) => {
  const replay = { clause: "order.fifo", run: { ...PLAN, ...fields } };
  const options = { variant: "signals", seconds: 0.1, replay };
  const { findings } = await runStage(withOwnRunner(own), "impls/adapters/free-running.adapter.ts", options);
  expect(findings).toMatchObject([{ status: "incomplete" }]);
  expect(findings[0].figures.moved).toBeGreaterThan(0);
});

test.each([
  [0, "with close", { parting: "consumer", frames: 6 }],
  [1, "with close", { parting: "producer", frames: 6 }],
  [1, "with close", { clears: true }],
  [1, "with promises", { waits: true }],
])("thread %i blocks (%s) in %j", async (own, variant, fields) => {
  const replay = { clause: "order.fifo", run: { ...PLAN, ...fields } };
  const options = { variant, seconds: 0.05, replay };
  const { findings } = await runStage(withOwnRunner(own), "faults/right/stress/blocking.adapter.js", options);
  expect(findings).toMatchObject([{ status: "incomplete", message: expect.stringContaining("did not recur") }]);
  expect(findings[0].figures.verified).toBeGreaterThan(0);
});

test("a throw in this thread stops the other", async () => {
  const replay = { clause: "call.no-throw", run: PLAN };
  const path = "harness/stress/fixtures/unruly.adapter.js";
  const { failures } = await runStage(withOwnRunner(1), path, { variant: "throws", replay });
  expect(failures).toMatchObject([{ clause: "call.no-throw" }]);
});

test.each([
  ["faults/right/stress/event-count.adapter.ts", true],
  ["faults/right/stress/blocking.adapter.js", true],
  ["faults/right/stress/closure-counters.adapter.js", false],
])("the counters of %s are moved: %s", async (path, areMoved) => {
  const replay = { clause: "order.fifo", run: { ...PLAN, limit: "any" } };
  const { findings } = await runStage(withOwnRunner(0), path, { seconds: 0.05, replay });
  expect(findings).toMatchObject([{ status: "incomplete" }]);
  expect(findings[0].figures.crossings > 0).toBe(areMoved);
});
