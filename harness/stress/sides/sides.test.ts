import { expect, test } from "vitest";
import { bundleRing } from "../../load/bundle.js";
import { loadSubject } from "../../load/load.js";
import { arrayRing, playByTurns } from "../fixtures/one-thread.js";
import { patternsFor, planFor, threadCountsFor } from "../patterns.js";
import { longestBacklog } from "../state.js";

const failureOf = (ring, plan) => playByTurns(arrayRing(ring), plan).failure;
const size = ({ queue }) => queue.length;
const closing = { producer: { close: (handle) => void (handle.isClosed = true) } };

test.each(["frames", "worklet", "messages", "broadcast", "locked"])("every pattern ends well on %s", async (name) => {
  const ring = await loadSubject(await bundleRing(`impls/adapters/${name}.adapter.ts`));
  const threads = threadCountsFor(ring);
  for (const pattern of patternsFor(ring, threads)) {
    for (const cycle of [0, 1]) {
      const plan = { ...planFor(ring, threads, pattern, 1, cycle), waits: false, frames: 300 };
      const { failure, sides } = playByTurns(ring, plan);
      expect(failure, pattern.name).toBeUndefined();
      expect(sides.slice(0, plan.producers).some((side) => side.counts.moved === 300)).toBe(true);
    }
  }
});

test("a ring of any gets plain arrays", () => {
  const write = ({ queue }, source) => (Array.isArray(source) ? queue.push(...source) && source.length : -1);
  const read = ({ queue }, target) =>
    queue.splice(0, target.length).map((value, index) => (target[index] = value)).length;
  expect(failureOf({ element: "any", producer: { write }, consumer: { read } }, { steady: true })).toBeUndefined();
});

test.each([-1, 99, 0.5, undefined])("%s is no count", (count) => {
  expect(failureOf({ producer: { write: () => count } }).message).toContain(`write returned ${count}, which is no`);
});

test("available may lag, but not promise too much or go back on its word", () => {
  const plan = { looks: true };
  expect(failureOf({ consumer: { available: (handle) => size(handle) >> 1 } }, plan)).toBeUndefined();
  expect(failureOf({ consumer: { available: (handle) => size(handle) + 1 } }, plan).clause).toBe("available.safe");
  expect(failureOf({ producer: { available: () => 8 } }, plan).message).toMatch(
    /gave 8 when there was room for at most/,
  );
  const refusing = { available: size, pop: ({ queue, accepted }) => (accepted % 5 === 0 ? undefined : queue.shift()) };
  expect(failureOf({ consumer: refusing }, plan).message).toMatch(/then moved 0, with no other call in progress/);
});

test("peek, at and skip are checked against the stream", () => {
  const plan = { looks: true };
  expect(failureOf({ consumer: { peek: ({ queue }) => queue.at(-1) } }, plan).message).toMatch(/peek gave element/);
  expect(failureOf({ consumer: { at: ({ queue }) => queue[0] } }, plan).message).toMatch(/at\(\d\) gave element/);
  const skip = ({ queue }, count) => queue.splice(0, count) && count;
  expect(failureOf({ consumer: { skip } }, plan).message).toMatch(/skip went \d+ past all that was written/);
});

test("peerClosed is true after the close, and only then", () => {
  const clauseOf = (peerClosed) => failureOf({ ...closing, consumer: { peerClosed } }, { parting: "producer" })?.clause;
  expect(clauseOf(({ isClosed }) => isClosed)).toBeUndefined();
  expect(clauseOf(() => true)).toBe("close.seen");
  expect(clauseOf(() => false)).toBe("close.seen");
});

test("a close that drops what is queued does not drain", () => {
  const producer = { close: ({ queue }) => void queue.splice(0) };
  expect(failureOf({ producer }, { parting: "producer" }).clause).toBe("close.drains");
});

test("the producer must see the consumer's close", () => {
  const plan = { parting: "consumer", frames: 3 };
  const ringThatSays = (peerClosed) => ({ consumer: closing.producer, producer: { peerClosed } });
  expect(
    failureOf(
      ringThatSays(({ isClosed }) => isClosed),
      plan,
    ),
  ).toBeUndefined();
  expect(
    failureOf(
      ringThatSays(() => false),
      plan,
    ).clause,
  ).toBe("close.seen");
});

test("a wait gives neither true without its count nor false without a reason", () => {
  const messageOf = (waitFor) => failureOf({ consumer: { waitFor } }, { waits: true }).message;
  expect(messageOf(() => true)).toMatch(/waitFor\(\d, \d+\) gave true when the ring held at most/);
  expect(messageOf(() => false)).toMatch(/gave false after \d+ ms, though the peer had not closed/);
});

test("a ring that blocks may neither refuse a write nor give nothing, unless its peer has closed", () => {
  expect(failureOf({ whenFull: "block" }, { pace: "full" }).clause).toBe("full.block");
  expect(failureOf({ whenShort: "block" }, { pace: "empty" }).clause).toBe("short.block");
});

test("a queue that grows is made to, within a bound, and may not refuse", () => {
  let longest = 0;
  const push = ({ queue }, value) => (longest = Math.max(longest, queue.push(value))) > 0;
  expect(failureOf({ whenFull: "grow", producer: { push } }, { pace: "full" })).toBeUndefined();
  expect(longest).toBe(longestBacklog(8));
  expect(failureOf({ whenFull: "grow" }, { pace: "full" }).clause).toBe("full.grow");
});

test.each([
  ["pipe", "full.pipe"],
  ["reject", "full.reject"],
  ["partial", undefined],
])("a write that is split, where whenFull is %s, is %s", (whenFull, clause) => {
  const write = ({ queue, capacity }, source) => {
    const fitting = source.slice(0, capacity - queue.length);
    queue.push(...fitting);
    return fitting.length;
  };
  expect(failureOf({ whenFull, producer: { write } }, { pace: "full" })?.clause).toBe(clause);
});

test("a further way to move data is used too, unless its clause is waived", () => {
  const offer = () => true;
  expect(failureOf({ producer: { offer } }).clause).toMatch(/no-loss|fifo/);
  expect(failureOf({ producer: { offer }, waive: { "offer.whole": "It drops everything." } })).toBeUndefined();
});
