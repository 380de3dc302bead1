import { describe, expect, test } from "vitest";
import { Random } from "../../spec/random.js";
import { ALL_CALLS, CALLS } from "../../spec/calls.js";
import { checkHistory } from "./check.js";
import { Contract } from "./contract.js";
import { History } from "./history.js";

const NAMES = ALL_CALLS.map(({ name }) => name);
const RING = {
  threads: "spsc",
  layout: "stream",
  whenFull: "partial",
  whenShort: "partial",
  holds: (requested) => requested,
  offers: { producer: NAMES, consumer: NAMES },
};
const WORDS = { call: ({ key }) => key, frames: (tags) => `[${tags}]` };

function eventOf([thread, start, end, key, result = 0, more], producers) {
  const [name, digits = 1] = key.split(" ");
  const size = name === "at" ? 1 : Number(digits);
  const op = { op: name === "drain" ? "read" : name, count: size, side: thread < producers ? "producer" : "consumer" };
  if (name === "at") op.index = Number(digits);
  const outcome = Array.isArray(result) ? { count: result.length, tags: result } : { count: result, tags: [] };
  const times = { start, end, elapsed: 0, timeoutMs: 2000 };
  return { key, op, call: CALLS[op.op], size, thread, isRepeated: name === "drain", ...outcome, ...times, ...more };
}

/**
 * Judges a history written as `[thread, start, end, call, result, more]`. A list as the result is the frames that moved,
 * and a number is a count. The ring holds two frames.
 */
function judge(rows, { producers = 1, consumers = 1, capacity = 2, ...traits } = {}) {
  const events = rows.map((row) => eventOf(row, producers)).sort((one, other) => one.end - other.end);
  const contract = new Contract({ ...RING, ...traits }, { capacity, producers, consumers });
  const violation = checkHistory(new History(contract, events));
  return violation && `${violation.clause}: ${violation.explain(WORDS)}`;
}

/** The same for calls that do not overlap. */
const inTurn = (...rows) => rows.map(([thread, ...rest], index) => [thread, 2 * index, 2 * index + 1, ...rest]);
const [P, C] = [0, 1];
const LAST = [C, 98, 99, "drain 3", []];
const TWO_PRODUCERS = { threads: "mpsc", producers: 2 };
const BROADCAST = { threads: "broadcast", consumers: 2 };

describe("is allowed", () => {
  test.each([
    [
      "a read that misses a write under way",
      [
        [P, 1, 4, "write", [1]],
        [C, 2, 3, "read", []],
        [C, 5, 6, "drain 3", [1]],
      ],
    ],
    [
      "a read that sees part of a write under way",
      [
        [P, 1, 4, "write 2", [1, 2]],
        [C, 2, 3, "read 2", [1]],
        [C, 5, 6, "drain 3", [2]],
      ],
    ],
    [
      "a write that goes by the room that it saw at its start",
      [
        [P, 0, 1, "write", [1]],
        [P, 2, 7, "write 2", [2]],
        [C, 3, 4, "read", [1]],
        [C, 5, 6, "read", []],
        [C, 8, 9, "drain 3", [2]],
      ],
    ],
    ["an available that lags", inTurn([P, "write", [1]], [C, "available", 0], [C, "drain 3", [1]])],
    [
      "all or nothing",
      inTurn([P, "write", [1]], [P, "write 2", []], [C, "read 2", []], [C, "drain 3", [1]]),
      { whenFull: "reject", whenShort: "reject" },
    ],
    [
      "losing the oldest",
      inTurn([P, "write 2", [1, 2]], [P, "write", [3]], [C, "drain 3", [2, 3]]),
      { whenFull: "overwrite" },
    ],
    ["a skip that meets a flush", [[P, 0, 1, "write 2", [1, 2]], [P, 2, 5, "flush"], [C, 3, 4, "skip", 1], LAST]],
    [
      "no room after a flush until the consumer calls",
      [...inTurn([P, "write 2", [1, 2]], [P, "flush"], [P, "write", []]), LAST],
    ],
    [
      "room that comes back in halves",
      inTurn([P, "write 4", [1, 2, 3, 4]], [C, "read", [1]], [P, "write", []], [C, "drain 5", [2, 3, 4]]),
      { capacity: 4, releaseEvery: () => 2 },
    ],
    [
      "a pop that misses a finished push behind a claimed slot",
      [
        [0, 0, 9, "push", [1]],
        [1, 1, 2, "push", [101]],
        [2, 3, 4, "pop", []],
        [2, 10, 11, "drain 3", [1, 101]],
      ],
      TWO_PRODUCERS,
    ],
    [
      "a refusal at a lock",
      [
        [P, 0, 1, "write", [1]],
        [P, 2, 5, "available", 1],
        [C, 3, 4, "read", [], { mayLock: true }],
        [C, 6, 7, "drain 3", [1]],
      ],
    ],
    [
      "each reader of a broadcast getting everything, until it leaves",
      inTurn(
        [P, "write 2", [1, 2]],
        [1, "read", [1]],
        [1, "leave"],
        [2, "drain 3", [1, 2]],
        [P, "write", [3]],
        [2, "drain 3", [3]],
      ),
      BROADCAST,
    ],
    [
      "frames that look alike, after a clear",
      inTurn([P, "write", [7]], [C, "clear"], [P, "write", [7]], [C, "drain 3", [7]]),
    ],
    [
      "a time-out that came before the data",
      [
        [C, 0, 5, "waitFor", 0, { elapsed: 2000 }],
        [P, 3, 4, "write", [1]],
        [C, 6, 7, "drain 3", [1]],
      ],
    ],
  ])("%s", (_, rows, traits) => {
    expect(judge(rows, traits)).toBeUndefined();
  });
});

describe("is refused", () => {
  test.each([
    ["threads.no-loss: write was accepted, but [1] never came out.", [...inTurn([P, "write", [1]]), LAST]],
    [
      "threads.no-loss: write was accepted, but [1] never came out.",
      inTurn([P, "write", [1]], [P, "write", [2]], [C, "drain 3", [2]]),
      { whenFull: "overwrite" },
    ],
    [
      "threads.no-loss: write was accepted, but [1] never came out.",
      inTurn([P, "write", [1]], [1, "drain 3", [1]], [2, "drain 3", []]),
      BROADCAST,
    ],
    [
      "threads.no-duplicate: pop gave [1], which had already come out.",
      inTurn([P, "push", [1]], [1, "pop", [1]], [2, "pop", [1]]),
      { threads: "mpmc", consumers: 2 },
    ],
    [
      "threads.no-duplicate: A skip counted frames that were not there, or that came out all the same.",
      inTurn([P, "write", [1]], [C, "skip", 1], [C, "drain 3", [1]]),
    ],
    [
      "threads.no-tearing: read gave something that the ring had not accepted.",
      inTurn([C, "read", [1]], [P, "write", [1]]),
    ],
    [
      "order.fifo: [101] left the ring before [1], which went in first.",
      inTurn([0, "push", [1]], [1, "push", [101]], [2, "drain 3", [101, 1]]),
      TWO_PRODUCERS,
    ],
    [
      "order.fifo: peek gave [2], which was not at that place in the queue.",
      inTurn([P, "write 2", [1, 2]], [C, "peek", [2]], [C, "drain 3", [1, 2]]),
    ],
    [
      "order.fifo: at gave [1], which was not at that place in the queue.",
      inTurn([P, "write 2", [1, 2]], [C, "at", [1]], [C, "drain 3", [1, 2]]),
    ],
    [
      "threads.progress: read came up short, although the data was there before it began.",
      inTurn([P, "write", [1]], [C, "read", []], [C, "drain 3", [1]]),
    ],
    [
      "threads.progress: write came up short, although the room was there before it began.",
      [
        [P, 0, 3, "write", []],
        [C, 1, 2, "read", []],
      ],
    ],
    [
      "available.safe: available promised too much: there was room for 1 frame at the most.",
      inTurn([P, "write", [1]], [P, "available", 2], [C, "drain 3", [1]]),
    ],
    [
      "available.safe: available promised more than read then found.",
      [
        [P, 0, 5, "write", [1]],
        [C, 1, 2, "available", 1],
        [C, 3, 4, "read", []],
        [C, 6, 7, "drain 3", [1]],
      ],
    ],
    [
      "flush.discards: [1] was queued before flush(), and was still there after it.",
      inTurn([P, "write", [1]], [P, "flush"], [C, "drain 3", [1]]),
    ],
    ["flush.discards: write was accepted, but [1] never came out.", [...inTurn([P, "flush"], [P, "write", [1]]), LAST]],
    [
      "clear.discards: [1] was queued before clear(), and was still there after it.",
      inTurn([P, "write", [1]], [C, "clear"], [C, "drain 3", [1]]),
    ],
    ["wait.result: waitFor gave up before its time-out, and its peer had not closed.", inTurn([C, "waitFor", 0])],
    [
      "wait.result: waitFor gave up, although what it asked for was there before it began.",
      inTurn([P, "write", [1]], [C, "waitFor", 0, { elapsed: 2000 }], [C, "drain 3", [1]]),
    ],
    [
      "wait.wakes: A wake-up was lost: waitFor slept on until its time-out, although its peer had closed.",
      [
        [C, 0, 5, "waitFor", 0, { strandedAt: 4, elapsed: 2000 }],
        [P, 1, 2, "close"],
      ],
    ],
    ["close.seen: peerClosed was false after the peer had closed.", inTurn([P, "close"], [C, "peerClosed", 0])],
    [
      "close.drains: The close had been seen, but available did not count all that was written before it.",
      inTurn([P, "write", [1]], [P, "close"], [C, "peerClosed", 1], [C, "available", 0], [C, "drain 3", [1]]),
    ],
    [
      "message.whole: push was accepted, but [257] never came out.",
      [...inTurn([P, "push", [257]]), LAST],
      { layout: "messages" },
    ],
  ])("%s", (expected, rows, traits) => {
    expect(judge(rows, traits)).toBe(expected);
  });
});

const BLOCKS = { whenFull: "block", whenShort: "block" };
const waiting = (thread, start, key, tags = []) => [thread, start, Infinity, key, 0, { tags, strandedAt: 100 }];

describe("in a ring that blocks", () => {
  test.each([
    ["a pop that waits at an empty ring", [waiting(C, 0, "pop")]],
    ["a push that waits at a full ring", [...inTurn([P, "write 2", [1, 2]]), waiting(P, 5, "push", [3])]],
    ["a part of a write that still waits", [waiting(P, 0, "write 4", [1, 2, 3, 4]), [C, 1, 2, "pop", [1]]]],
    ["the end, after the close", inTurn([P, "close"], [C, "pop", []])],
    ["a push that the consumer's close cuts short", inTurn([C, "close"], [P, "push", 0])],
  ])("%s is allowed", (_, rows) => {
    expect(judge(rows, BLOCKS)).toBeUndefined();
  });

  test.each([
    [
      "wait.wakes: A wake-up was lost: pop waits for ever, although the data was there.",
      [waiting(C, 0, "pop"), [P, 1, 2, "push", [1]]],
    ],
    [
      "wait.wakes: A wake-up was lost: write 3 waits for ever, although the room was there.",
      [waiting(P, 0, "write 3", [1, 2, 3]), [C, 1, 2, "pop", [1]]],
    ],
    [
      "wait.wakes: A wake-up was lost: pop waits for ever, although its peer had closed.",
      [waiting(C, 0, "pop"), [P, 1, 2, "close"]],
    ],
    [
      "threads.no-loss: pop waits for ever, although the data was there before it began.",
      [[P, 0, 1, "push", [1]], waiting(C, 2, "pop")],
    ],
    ["short.block: pop returned with nothing, and its peer had not closed.", inTurn([C, "pop", []])],
    [
      "full.block: write 2 returned before everything was taken, and its peer had not closed.",
      inTurn([P, "write 2", [1]], [C, "pop", [1]]),
    ],
    [
      "close.drains: pop reported the end, although what it asked for came before the close.",
      [
        [C, 0, 9, "pop", []],
        [P, 1, 2, "push", [1]],
        [P, 3, 4, "close"],
      ],
    ],
  ])("%s", (expected, rows) => {
    expect(judge(rows, BLOCKS)).toBe(expected);
  });
});

test.each([
  [undefined, inTurn([P, "write 3", [1, 2]], [C, "drain 3", [1, 2]]), { whenFull: "pipe" }],
  ["full.pipe", inTurn([P, "write", [1]], [P, "write 2", [2]], [C, "drain 3", [1, 2]]), { whenFull: "pipe" }],
  ["short.reject", inTurn([P, "write", [1]], [C, "read 2", [1]]), { whenShort: "reject" }],
  ["call.result", inTurn([C, "read", Number.NaN])],
  ["threads.progress", inTurn([P, "write 2", [1, 2]], [P, "write", []], [C, "drain 4", [1, 2]]), { whenFull: "grow" }],
  ["order.fifo", inTurn([P, "write 2", [1, 2]], [P, "write", [3]], [C, "read", [1]]), { whenFull: "overwrite" }],
  [
    undefined,
    inTurn([P, "push", [257]], [P, "push", [258]], [C, "pop", [258]]),
    { whenFull: "overwrite", layout: "messages" },
  ],
  [
    undefined,
    inTurn([P, "push", [1]], [P, "unshift", [2]], [C, "peekLast", [1]], [C, "popLast", [1]], [C, "drain 3", [2]]),
  ],
  ["order.fifo", inTurn([P, "push", [1]], [P, "unshift", [2]], [C, "pop", [1]], [C, "drain 3", [2]])],
  ["order.fifo", inTurn([P, "write 2", [1, 2]], [C, "popLast", [1]], [C, "drain 3", [2]])],
  [
    undefined,
    [
      [P, 0, 5, "write 2", [1, 2]],
      [C, 1, 2, "popLast", [1]],
      [C, 6, 7, "drain 3", [2]],
    ],
  ],
  ["wait.result", inTurn([C, "waitFor", 0, { timeoutMs: Infinity, elapsed: 1 }])],
  [undefined, inTurn([C, "waitFor", 0, { timeoutMs: Infinity, elapsed: 2 ** 31 - 1 }])],
])("the clause is %s for %j", (clause, rows, traits) => {
  expect(judge(rows, traits)?.split(":")[0]).toBe(clause);
});

/** Runs a real queue for three producers and two consumers, and stretches each call by chance over those around it. */
function stretchedRun(random, calls) {
  const queue = [];
  const idleFrom = [0, 0, 0, 0, 0];
  const rows = [];
  for (let time = 100, tag = 1; rows.length < calls; time += 10) {
    const thread = random.below(5);
    if (idleFrom[thread] >= time) continue;
    const [start, end] = [Math.max(idleFrom[thread], time - random.below(40)), time + 1 + random.below(40)];
    const count = random.between(1, 2);
    idleFrom[thread] = end + 1;
    const row = (key, result) => rows.push([thread, start + thread / 10, end + thread / 10, key, result]);
    if (thread < 3) {
      const tags = Array.from({ length: count }, () => tag++);
      queue.push(...tags);
      row(`write ${count}`, tags);
    } else if (random.below(8) === 0) row("clear", queue.splice(0) && 0);
    else row(`read ${count}`, queue.splice(0, count));
  }
  return [...rows, [3, 1e6, 1e6 + 1, "drain 999", queue]];
}

test("a right run of five threads is allowed however its calls overlap, and is not once a frame comes out twice", () => {
  const traits = { threads: "mpmc", whenFull: "grow", producers: 3, consumers: 2 };
  for (let seed = 0; seed < 40; seed++) {
    const rows = stretchedRun(new Random(seed), 24);
    expect(judge(rows, traits), `seed ${seed}`).toBeUndefined();
    const given = rows.find(([thread, , , , result]) => thread >= 3 && result.length > 0)?.[4];
    if (!given) continue;
    rows.at(-1)[4] = [...rows.at(-1)[4], given[0]];
    expect(judge(rows, traits), `seed ${seed}`).toBeDefined();
  }
});
