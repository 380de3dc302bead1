import { describe, expect, test } from "vitest";
import { Random } from "../../../spec/random.js";
import { instrumented } from "../instrument/instrument.js";
import { running } from "../instrument/observer.js";
import { watchedView } from "../instrument/views.js";
import { Exhaustive } from "../strategies/exhaustive.js";
import { explore } from "./explore.js";
import { EndlessLoops } from "./loops.js";
import { Scheduler } from "./scheduler.js";
import { initialState, isComplete } from "./state.js";
import { supervise } from "./task.js";
import { StepTree } from "./step-tree.js";

const loops = new EndlessLoops();

/** Runs one function a thread over eight shared words, and gives each distinct outcome. */
function run(bodies, search = {}) {
  return instrumented(async () => {
    const threads = new StepTree(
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
    await supervise(() => explore(scheduler, start, inspect, new Exhaustive(search)));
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

/** An atomic access with a memory order, as native code reports it. */
function ordered(name, orders, words, index, ...operands) {
  const view = watchedView(words);
  const perform = () => Atomics[name](view.real, index, ...operands);
  return running.observer.atomic(name, { view, index }, operands, perform, {
    failureOrder: "relaxed",
    ...(typeof orders === "string" ? { order: orders } : orders),
  });
}

const fence = (order) => order && running.observer.fence(order);

function messagePassing(storeOrder, loadOrder, { before, after, beforeLoad, afterLoad } = {}) {
  return [
    (words) => ((words[0] = 42), fence(before), ordered("store", storeOrder, words, 1, 1), fence(after), 1),
    (words) => (fence(beforeLoad), ordered("load", loadOrder, words, 1) ? (fence(afterLoad), words[0]) : "none"),
  ];
}

function atomicMessage(storeOrder, loadOrder, ofMessage = "relaxed") {
  return [
    (words) => (ordered("store", ofMessage, words, 0, 42), ordered("store", storeOrder, words, 1, 1)),
    (words) => (ordered("load", loadOrder, words, 1) ? ordered("load", ofMessage, words, 0) : "none"),
  ];
}

function storeBuffering(storeOrder, loadOrder, between) {
  const side = (own) => (words) => {
    ordered("store", storeOrder, words, own, 1);
    fence(between);
    return ordered("load", loadOrder, words, 1 - own);
  };
  return [side(0), side(1)];
}

/** A release, then a relaxed change of the flag to 2 by the same thread or by a third, and an acquire that sees 2. */
function releaseSequence(name, isSameThread, endsSequence = false) {
  const change = (words) => ordered(name, { order: "relaxed", endsSequence }, words, 1, name === "add" ? 1 : 2);
  return [
    (words) => ((words[0] = 42), ordered("store", "release", words, 1, 1), isSameThread && change(words), 1),
    (words) => (!isSameThread && ordered("load", "relaxed", words, 1) && change(words), 1),
    (words) => (ordered("load", "acquire", words, 1) === 2 ? words[0] : "none"),
  ];
}

/** A plain write gives word 0 its first value. A relaxed store replaces it, and a relaxed flag follows. */
function firstValue(releasesFirst) {
  return [
    (words) => {
      words[0] = 7;
      if (releasesFirst) ordered("store", "release", words, 2, 1);
      ordered("store", "relaxed", words, 0, 42);
      return ordered("store", "relaxed", words, 1, 1);
    },
    (words) => {
      const isThere = (!releasesFirst || ordered("load", "acquire", words, 2)) && ordered("load", "relaxed", words, 1);
      return isThere ? ordered("load", "relaxed", words, 0) : "none";
    },
  ];
}

/** Adds 1 to word 0 by a weak compare-and-swap, with so many tries. */
function weakIncrement(tries) {
  return (words) => {
    const view = watchedView(words);
    for (let tried = 0; tried < tries; tried++) {
      const seen = ordered("load", "relaxed", words, 0);
      let hasSwapped = false;
      const swap = () => {
        hasSwapped = view.real[0] === seen;
        return hasSwapped ? view.real[0]++ : view.real[0];
      };
      const orders = { order: "relaxed", failureOrder: "relaxed", isWeak: true };
      running.observer.atomic("compareExchange", { view, index: 0 }, [seen, seen + 1], swap, orders);
      if (hasSwapped) return seen + 1;
    }
    return "failed";
  };
}

/** One thread sets a word, and the other waits for that as on a futex, up to so many times. */
function futexWait(waits, notifies) {
  return [
    (words) => (store(words, 0, 1), notifies && Atomics.notify(words, 0), 1),
    (words) => {
      const word = { view: watchedView(words), index: 0 };
      for (let wait = 0; wait < waits && !load(words, 0); wait++) running.observer.wait(word, 0, Infinity, true);
      return load(words, 0);
    },
  ];
}

const [ORDERED, RACY] = [
  ["1,42", "1,none"],
  ["1,42 race", "1,none"],
];
const [NEVER_BOTH_ZERO, BOTH_ZERO] = [
  ["0,1", "1,0", "1,1"],
  ["0,0", "0,1", "1,0", "1,1"],
];

const C11 = {
  "message passing by release and acquire": [messagePassing("release", "acquire"), ORDERED],
  "message passing by a relaxed store": [messagePassing("relaxed", "acquire"), RACY],
  "message passing by a relaxed load": [messagePassing("seq_cst", "relaxed"), RACY],
  "message passing by fences": [
    messagePassing("relaxed", "relaxed", { before: "release", afterLoad: "acquire" }),
    ORDERED,
  ],
  "message passing with the fence after the store": [messagePassing("relaxed", "acquire", { after: "seq_cst" }), RACY],
  "message passing with the fence before the load": [
    messagePassing("release", "relaxed", { beforeLoad: "seq_cst" }),
    RACY,
  ],
  "message passing with a fence of the wrong kind": [messagePassing("relaxed", "acquire", { before: "acquire" }), RACY],
  "an atomic message, released": [atomicMessage("release", "acquire"), ORDERED],
  "an atomic message, relaxed, which may arrive late": [atomicMessage("relaxed", "relaxed"), ["1,0", ...ORDERED]],
  "a seq_cst message behind a relaxed flag": [atomicMessage("relaxed", "seq_cst", "seq_cst"), ["1,0", ...ORDERED]],
  "a seq_cst message behind a release": [atomicMessage("release", "acquire", "seq_cst"), ORDERED],
  "store buffering by seq_cst, with a relaxed flag between the threads": [
    [0, 1].map((own) => (words) => {
      ordered("store", "seq_cst", words, own, 1);
      ordered("add", "relaxed", words, 2, 1);
      return ordered("load", "seq_cst", words, 1 - own);
    }),
    NEVER_BOTH_ZERO,
  ],
  "store buffering by release and acquire": [storeBuffering("release", "acquire"), BOTH_ZERO],
  "store buffering where only the loads are seq_cst": [storeBuffering("release", "seq_cst"), BOTH_ZERO],
  "store buffering across acq_rel fences": [storeBuffering("relaxed", "relaxed", "acq_rel"), BOTH_ZERO],
  "store buffering by seq_cst": [storeBuffering("seq_cst", "seq_cst"), NEVER_BOTH_ZERO],
  "store buffering across seq_cst fences": [storeBuffering("relaxed", "relaxed", "seq_cst"), NEVER_BOTH_ZERO],
  "a release sequence through another thread's update": [releaseSequence("add", false), ["1,1,42", "1,1,none"]],
  "a release sequence through its own thread's store": [releaseSequence("store", true), ["1,1,42", "1,1,none"]],
  "a release sequence that another thread's store ends": [releaseSequence("store", false), ["1,1,42 race", "1,1,none"]],
  "a release sequence that its own thread's store ends, as in C++20": [
    releaseSequence("store", true, true),
    ["1,1,42 race", "1,1,none"],
  ],
  "a release sequence through an update, in C++20": [releaseSequence("add", true, true), ["1,1,42", "1,1,none"]],
  "a first value that a plain write left": [firstValue(true), ["1,42", "1,7", "1,none"]],
  "a first value that was left in the step of the store": [firstValue(false), ["1,42 race", "1,7 race", "1,none"]],
  "a weak compare-and-swap that is tried once": [
    [weakIncrement(1), () => 0],
    ["1,0", "failed,0"],
  ],
  "weak compare-and-swaps in loops": [
    [weakIncrement(Infinity), weakIncrement(Infinity)],
    ["1,2", "2,1"],
  ],
  "a wait that is not repeated after a spurious wake-up": [futexWait(1, true), ["1,0", "1,1"]],
  "a wait in a loop": [futexWait(Infinity, true), ["1,1"]],
  "a lost wake-up, which a spurious one does not hide": [futexWait(Infinity, false), ["1,1", "1,stuck deadlock"]],
  "coherence, by which a second load never goes back": [
    [
      (words) => (ordered("store", "relaxed", words, 0, 1), ordered("store", "relaxed", words, 0, 2)),
      (words) => `${ordered("load", "relaxed", words, 0)}${ordered("load", "relaxed", words, 0)}`,
    ],
    ["2,00", "2,01", "2,02", "2,11", "2,12", "2,22"],
  ],
};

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
    ["1,42 race", "1,none race"],
  ],
  "atomics of different sizes that do not overlap": [
    [(words) => store(new Uint16Array(words.buffer), 0, 1), (words) => store(new Uint8Array(words.buffer), 2, 1)],
    ["1,1"],
  ],
  "atomics of one size and different types": [
    [
      (words) => ((words[0] = 42), store(new Uint32Array(words.buffer), 1, 1)),
      (words) => (load(words, 1) ? words[0] : "none"),
    ],
    ["1,42", "1,none"],
  ],
  "message passing through a flag that a plain write has replaced": [
    [(words) => ((words[0] = 42), store(words, 1, 0), (words[1] = 1)), (words) => (load(words, 1) ? words[0] : "none")],
    ["1,42 race", "1,none race"],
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

describe.each(Object.entries({ ...LITMUS, ...C11 }))("%s", (_, [bodies, expected]) => {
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

test("a spurious failure that is only tried again adds no schedule", async () => {
  expect((await run([weakIncrement(Infinity), () => 0])).schedules).toBe(2);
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

test.each([
  ["JavaScript's atomics", (name, _, ...rest) => Atomics[name](...rest), "", "", false],
  ["seq_cst", ordered, "seq_cst", "seq_cst", false],
  ["release and acquire", ordered, "release", "acquire", true],
])("two readers of independent writes (IRIW), by %s", async (_, access, storeOrder, loadOrder, mayDisagree) => {
  const writer = (index) => (words) => (access("store", storeOrder, words, index, 1), "");
  const reader = (first) => (words) =>
    `${access("load", loadOrder, words, first)}${access("load", loadOrder, words, 1 - first)}`;
  const { outcomes } = await run([writer(0), writer(1), reader(0), reader(1)]);
  expect(outcomes.includes(",,10,10")).toBe(mayDisagree);
  expect(outcomes).toHaveLength(mayDisagree ? 16 : 15);
});
