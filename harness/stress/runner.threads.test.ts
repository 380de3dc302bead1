import { expect, test } from "vitest";
import { adapt, READ, Ring, WRITE } from "../../faults/right/stress/ring.js";
import { runStage } from "../../testing/run-stage.js";
import { findCounterShift } from "./counters.js";
import { startPool } from "./pool.js";
import { arrayRing, PLAN } from "./fixtures/one-thread.js";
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

const shiftOf = (StressSide) => findCounterShift({ ...arrayRing(), ...adapt(StressSide) }, { ...PLAN, boundary: 31 });

test("counters that only grow are put just below the boundary", () => {
  const { counters, strides, frames } = shiftOf(Ring);
  expect(counters.map(({ word }) => word)).toEqual(expect.arrayContaining([WRITE, READ]));
  expect(counters.some(({ growth }) => 2 ** 31 - strides * growth === growth)).toBe(true);
  expect(frames).toBe(3 * counters[WRITE].growth);
});

test("counters with a private copy are left alone", () => {
  class Caching extends Ring {
    #position = 0;
    publish(word) {
      super.publish(word, ++this.#position);
    }
  }
  expect(shiftOf(Caching)).toBeUndefined();
});
