import { expect, test } from "vitest";
import { renderTrace } from "../../report/trace.js";
import { CALLS } from "../../spec/calls.js";
import { arrayRing, attachAll } from "./fixtures/one-thread.js";
import { DONE, ENDED, PARTED, PARTING, PHASE, TURNS, WANTS } from "./state.js";
import { traceOf } from "./explain.js";
import { Watchdog } from "./watchdog.js";

const [PRODUCER, CONSUMER] = [0, 1];
const ring = arrayRing();

/** Watches a state for a pretended minute. `share` is how much of a core the watchdog gets. */
function watch(prepare, { turning = [], share = 1, each = () => {} } = {}) {
  const { state } = attachAll(ring, { parting: "producer" });
  prepare(state);
  let now = 0;
  const watchdog = new Watchdog(state, { now: () => now, timeOnCore: () => 50 * share });
  for (; now < 60_000; now += 50) {
    for (const thread of turning) state.set(thread, TURNS, state.get(thread, TURNS) + 1000);
    each(state);
    const failure = watchdog.look();
    if (failure) return failure;
  }
}

function call(state, thread, name, count, result) {
  state.enter(thread, CALLS[name], count, state.get(thread, DONE));
  if (name === "waitFor") state.set(thread, WANTS, count);
  if (result !== undefined) state.exit(thread, result, result > 0);
}

function refuseBoth(state) {
  call(state, PRODUCER, "write", 3, 0);
  call(state, CONSUMER, "pop", 1, 0);
}

test("sides that keep calling in vain have stalled, and the report has their last calls", () => {
  expect(watch(refuseBoth, { turning: [PRODUCER, CONSUMER] })).toMatchObject({
    clause: "threads.progress",
    message:
      "The ring stalled: every side kept calling, and nothing moved once 0 elements had gone in and 0 had come out. " +
      "Last calls: producer write(3) → 0; consumer pop() → undefined.",
  });
});

test("a side that is not being scheduled is no stall, however long that lasts", () => {
  expect(watch(refuseBoth, { turning: [CONSUMER] })).toBeUndefined();
});

test("nor is slow progress", () => {
  const each = (state) => state.set(CONSUMER, DONE, state.get(CONSUMER, DONE) + 1);
  expect(watch(refuseBoth, { turning: [PRODUCER, CONSUMER], each })).toBeUndefined();
});

test("a long call is a hang only on a machine that has time to give", () => {
  const stuck = (state) => call(state, CONSUMER, "read", 2);
  expect(watch(stuck, { turning: [PRODUCER], share: 0.02 })).toBeUndefined();
  expect(watch(stuck, { turning: [PRODUCER] }).clause).toBe("call.returns");
});

test("two stuck calls are a deadlock", () => {
  const failure = watch((state) => [call(state, PRODUCER, "push", 1), call(state, CONSUMER, "pop", 1)]);
  expect(failure).toMatchObject({ clause: "threads.progress", message: expect.stringContaining("a deadlock") });
});

test("a wait is blamed only when it had a reason to end", () => {
  const waiting = (cell, value) => (state) => [call(state, CONSUMER, "waitFor", 2), state.set(PRODUCER, cell, value)];
  const turning = [PRODUCER];
  expect(watch(waiting(DONE, 2), { turning }).message).toMatch(
    /^The consumer was not woken, though it had 2 available/,
  );
  expect(watch(waiting(PARTING, PARTED), { turning }).message).toMatch(/though its peer had closed/);
  expect(watch(waiting(DONE, 1), { turning }).clause).toBe("threads.progress");
});

test("a ring that stays empty after the last write has lost it", () => {
  const ended = (state) => [state.set(PRODUCER, DONE, 5), state.set(PRODUCER, PHASE, ENDED)];
  expect(watch(ended, { turning: [PRODUCER, CONSUMER] }).clause).toBe("threads.no-loss");
});

test("the trace keeps the calls that gave something, and the last", () => {
  const { state } = attachAll(ring);
  for (const result of [1, 2, 0, 3, 4, 0, 0]) call(state, PRODUCER, "write", 4, result);
  call(state, CONSUMER, "available", 0, 10);
  call(state, CONSUMER, "read", 2);
  state.set(PRODUCER, DONE, 10);
  expect(renderTrace(traceOf(state)).join("\n")).toMatchInlineSnapshot(`
    "pattern "test", capacity 8; each thread's last calls, in no order between threads

    producer            consumer
    write(4) → 2
    write(4) → 3
    write(4) → 4
    write(4) → 0
      10 moved in all
                        available() → 10
                        read(2) has not returned
                          0 moved in all"
  `);
});
