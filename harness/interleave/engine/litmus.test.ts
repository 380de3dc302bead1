import { describe, expect, test } from "vitest";
import { Random } from "../../../spec/random.js";
import { instrumented } from "../instrument/instrument.js";
import { explore } from "./explore.js";
import { EndlessLoops } from "./loops.js";
import { Scheduler } from "./scheduler.js";
import { initialState, isComplete } from "./state.js";
import { supervise } from "./task.js";
import { Threads } from "./threads.js";

const loops = new EndlessLoops();

/** Runs one function a thread over eight shared words, and gives each distinct outcome. */
function run(bodies, search = {}) {
  return instrumented(async () => {
    const threads = new Threads(
      {
        threads: bodies.length,
        handle: new Int32Array(new SharedArrayBuffer(32)),
        load: (thread, receive) => () => bodies[thread](receive()),
      },
      loops,
    );
    const scheduler = new Scheduler(threads);
    const outcomes = new Set();
    let schedules = 0;
    const inspect = (state, { moves }) => {
      if (moves.length > 0) return;
      schedules++;
      const results = state.latest.map((step) => (step?.ending?.kind === "returned" ? step.ending.value : "stuck"));
      outcomes.add(`${results.join(",")}${state.order.race ? " race" : ""}${isComplete(state) ? "" : " deadlock"}`);
    };
    const start = initialState({ phases: [bodies.map(() => [{ key: "run" }])], prologue: 0 });
    await supervise(() => explore(scheduler, start, inspect, search));
    return { outcomes: [...outcomes].sort(), schedules };
  });
}

const load = (words, index) => Atomics.load(words, index);
const store = (words, index, value) => Atomics.store(words, index, value);

function peterson(me, { turnFirst = false } = {}) {
  return (words) => {
    const [other, TURN, COUNT] = [1 - me, 2, 3];
    if (turnFirst) store(words, TURN, other);
    store(words, me, 1);
    if (!turnFirst) store(words, TURN, other);
    while (load(words, other) === 1 && load(words, TURN) === other);
    const count = ++words[COUNT];
    store(words, me, 0);
    return count;
  };
}

function mutex(words) {
  while (Atomics.compareExchange(words, 0, 0, 1) !== 0) Atomics.wait(words, 0, 1);
  const count = ++words[1];
  store(words, 0, 0);
  Atomics.notify(words, 0, 1);
  return count;
}

const LITMUS = {
  "message passing through an atomic flag": [
    [(words) => ((words[0] = 42), store(words, 1, 1)), (words) => (load(words, 1) ? words[0] : "none")],
    ["1,42", "1,none"],
  ],
  "message passing through a plain flag": [
    [(words) => ((words[0] = 42), (words[1] = 1)), (words) => (words[1] ? words[0] : "none")],
    ["1,42 race", "1,none race"],
  ],
  "message passing with the flag first": [
    [(words) => (store(words, 1, 1), (words[0] = 42)), (words) => (load(words, 1) ? words[0] : "none")],
    ["42,0 race", "42,42 race", "42,none"],
  ],
  "message passing through a flag that is loaded at another size": [
    [
      (words) => ((words[0] = 42), store(words, 1, 1)),
      (words) => (load(new Uint8Array(words.buffer), 4) ? words[0] : "none"),
    ],
    ["1,42 race", "1,none"],
  ],
  "store buffering, where both cannot load 0": [
    [(words) => (store(words, 0, 1), load(words, 1)), (words) => (store(words, 1, 1), load(words, 0))],
    ["0,1", "1,0", "1,1"],
  ],
  "store buffering without Atomics": [
    [(words) => ((words[0] = 1), words[1]), (words) => ((words[1] = 1), words[0])],
    ["0,1 race", "1,0 race"],
  ],
  "load buffering, where both cannot load 1": [
    [(words) => [load(words, 0), store(words, 1, 1)][0], (words) => [load(words, 1), store(words, 0, 1)][0]],
    ["0,0", "0,1", "1,0"],
  ],
  "causality through a third thread": [
    [
      (words) => ((words[0] = 42), store(words, 1, 1)),
      (words) => store(words, 2, load(words, 1)),
      (words) => (load(words, 2) ? words[0] : "none"),
    ],
    ["1,0,none", "1,1,42", "1,1,none"],
  ],
  "a store that replaces the flag, and so does not pass it on": [
    [
      (words) => ((words[0] = 42), store(words, 1, 1)),
      (words) => store(words, 1, 2),
      (words) => (load(words, 1) === 2 ? words[0] : "none"),
    ],
    ["1,2,0 race", "1,2,42 race", "1,2,none"],
  ],
  "a lost update": [
    [(words) => store(words, 0, load(words, 0) + 1), (words) => store(words, 0, load(words, 0) + 1)],
    ["1,1", "1,2", "2,1"],
  ],
  "Peterson's lock": [
    [peterson(0), peterson(1)],
    ["1,2", "2,1"],
  ],
  "Peterson's lock with its stores swapped": [
    [peterson(0, { turnFirst: true }), peterson(1, { turnFirst: true })],
    ["1,2", "1,2 race", "2,1", "2,1 race"],
  ],
  "a mutex that sleeps": [
    [mutex, mutex],
    ["1,2", "2,1"],
  ],
  "a wait that misses its notify": [
    [(words) => (store(words, 0, 1), Atomics.notify(words, 1)), (words) => load(words, 0) || Atomics.wait(words, 1, 0)],
    ["0,1", "0,stuck deadlock", "1,ok"],
  ],
  "a wait that may time out": [
    [(words) => (store(words, 0, 1), Atomics.notify(words, 0)), (words) => Atomics.wait(words, 0, 0, 5)],
    ["0,not-equal", "0,timed-out", "1,ok"],
  ],
  "an asynchronous wait": [
    [
      (words) => (store(words, 0, 1), Atomics.notify(words, 0)),
      async (words) => await Atomics.waitAsync(words, 0, 0, 5).value,
    ],
    ["0,not-equal", "0,timed-out", "1,ok"],
  ],
  "a notify for one of two waiters": [
    [
      (words) => (store(words, 0, 1), Atomics.notify(words, 0, 1)),
      (words) => Atomics.wait(words, 0, 0),
      (words) => Atomics.wait(words, 0, 0),
    ],
    ["0,not-equal,not-equal", "1,not-equal,ok", "1,ok,not-equal", "1,ok,stuck deadlock", "1,stuck,ok deadlock"],
  ],
  "a loop that gives up after many rounds": [
    [
      (words) => store(words, 0, 1),
      (words) => {
        for (let round = 0; round < 5000; round++) if (load(words, 0)) return "seen";
        return "gave up";
      },
    ],
    ["1,gave up", "1,seen"],
  ],
  "a loop that watches the clock": [
    [
      (words) => store(words, 0, 1),
      (words) => {
        const deadline = Date.now() + 60_000;
        while (Date.now() < deadline) if (load(words, 0)) return "seen";
        return "gave up";
      },
    ],
    ["1,gave up", "1,seen"],
  ],
};

describe.each(Object.entries(LITMUS))("%s", (_, [bodies, expected]) => {
  test("has just the outcomes that the memory model allows, with the reduction and without", async () => {
    const reduced = await run(bodies);
    const full = await run(bodies, { switches: Infinity });
    expect(reduced.outcomes).toEqual(expected);
    expect(full.outcomes).toEqual(expected);
    expect(reduced.schedules).toBeLessThanOrEqual(full.schedules);
  });
});

test("the reduction tries two schedules where no order matters", async () => {
  const busy = (index) => (words) => [1, 2, 3, 4, 5].map((value) => store(words, index, value)).length;
  expect((await run([busy(0), busy(1)], { switches: Infinity })).schedules).toBe(252);
  // One for each order of the two calls.
  expect((await run([busy(0), busy(1)])).schedules).toBe(2);
});

test("the reduction finds the same outcomes as the full search in random programs", async () => {
  const OPERATIONS = [
    (words, index) => load(words, index),
    (words, index, value) => store(words, index, value),
    (words, index, value) => Atomics.add(words, index, value),
    (words, index, value) => Atomics.compareExchange(words, index, 0, value),
    (words, index) => words[index + 1],
    (words, index, value) => (words[index + 1] = value),
    (words, index) => Atomics.notify(words, index, 1),
    (words, index, value) => Atomics.wait(words, index, 0, value === 1 ? 5 : Infinity),
  ];
  let saved = 0;
  for (let seed = 0; seed < 150; seed++) {
    const random = new Random(seed);
    const threads = random.between(2, 3);
    const bodies = Array.from({ length: threads }, () => {
      const plan = Array.from({ length: threads === 2 ? 4 : 2 }, () => [
        random.pick(OPERATIONS),
        random.below(3),
        random.between(1, 2),
      ]);
      return (words) => plan.map(([operate, index, value]) => operate(words, index, value)).join(" ");
    });
    const [reduced, full] = [await run(bodies), await run(bodies, { switches: Infinity })];
    expect(reduced.outcomes, `seed ${seed}`).toEqual(full.outcomes);
    saved += full.schedules - reduced.schedules;
  }
  expect(saved).toBeGreaterThan(1000);
});
