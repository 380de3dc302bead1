import { expect, test } from "vitest";
import { adapt, READ, Ring, WRITE } from "../../faults/right/stress/ring.js";
import { runStage } from "../../testing/run-stage.js";
import { findAgeing } from "./counters.js";
import { hireCrew } from "./crew.js";
import { arrayRing, PLAN } from "./fixtures/table.js";
import { Hand } from "./hand.js";
import { stress } from "./stage.js";

/** The stage, with one member of its crew working in this thread, where coverage sees it. */
const withOwnHand = (own) => (context) =>
  stress(context, (size) => {
    const [crew, hand] = [hireCrew(size), new Hand()];
    // Later, so that the other members have their orders before this thread is taken up.
    const obey = (order) => new Promise((resolve) => setImmediate(() => resolve(hand.obey(order))));
    return { ...crew, ask: (member, order) => (member === own ? obey(order) : crew.ask(member, order)) };
  });

test.each([
  [0, { jitter: 4, waits: true, parting: "consumer", frames: 6 }],
  [1, { jitter: 4, waits: true, parting: "producer", frames: 50 }],
  [0, { boundary: 32 }],
])("thread %i plays %j against a worker", async (own, fields) => {
  const replay = { clause: "order.fifo", run: { ...PLAN, ...fields } };
  const options = { variant: "signals", seconds: 0.1, replay };
  const { findings } = await runStage(withOwnHand(own), "impls/adapters/free-running.adapter.ts", options);
  expect(findings).toMatchObject([{ status: "incomplete" }]);
  expect(findings[0].figures.moved).toBeGreaterThan(0);
});

test("a throw in this thread stops the other", async () => {
  const replay = { clause: "call.no-throw", run: PLAN };
  const path = "harness/stress/fixtures/unruly.adapter.js";
  const { failures } = await runStage(withOwnHand(1), path, { variant: "throws", replay });
  expect(failures).toMatchObject([{ clause: "call.no-throw" }]);
});

const ageingOf = (Side) => findAgeing({ ...arrayRing(), ...adapt(Side) }, { ...PLAN, boundary: 31 });

test("counters that only grow are put just below the boundary", () => {
  const { counters, strides, frames } = ageingOf(Ring);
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
  expect(ageingOf(Caching)).toBeUndefined();
});
