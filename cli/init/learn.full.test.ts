import { resolve } from "node:path";
import { expect, test } from "vitest";
import { bundlePackage } from "../../harness/load/bundle.js";
import { fixture, learnAndCheck, learnChanged, learnFile } from "./fixtures/learn-and-check.js";

const POWERS = [2, 4, 8, 16, 32, 64, 128, 256, 1024, 4096];

test.each([
  ["throwing.ts", "none any stream reject partial 10", "push / pop available"],
  ["closure.cjs", "none int16 stream reject partial 9", "push / pop"],
  ["compiled.cjs", "none any stream overwrite partial 10", "push / pop"],
  ["silent.js", "none any stream reject partial 16", "push / pop popLast clear available"],
  ["foreign.js", "none any stream reject partial 10", "push / pop"],
  ["unbounded.js", "none any stream grow partial 10", "push / pop"],
  ["c-style.js", "none float64 stream reject partial 10", "push / pop available", { capacities: POWERS }],
  ["masked.js", "none float64 stream reject partial 10", "push / pop", { capacities: [1, ...POWERS] }],
  ["fixed-size.js", "none uint16 stream reject partial 10", "push / pop available", { capacities: [4095] }],
  ["bytes.js", "none uint8 stream reject reject 10", "write available / read available"],
  ["pipe.js", "none uint8 stream pipe partial 10", "write / read"],
  ["storage.js", "none float32 stream partial partial 10", "write / read"],
  ["audio.js", "none float32 stream overwrite pad 10", "write / read available"],
  ["padding.js", "none float32 stream overwrite partial 10", "write / read available"],
  ["interleaved.ts", "none int16 interleaved partial partial 10", "write / read available"],
  ["messages.js", "none uint8 messages reject partial 10", "push / pop available"],
  ["delay.js", "none float32 stream partial partial 10", "push / pop"],
  ["channel.js", "none any stream block block 10", "push close / pop peerClosed"],
  [
    "typed-deque.js",
    "none any stream reject partial 10",
    "push unshift isFull / pop popLast peek peekLast at skip clear available",
  ],
  ["two-classes.js", "spsc int32 stream reject partial 10", "push / pop", { variants: ["blocking"] }],
  ["two-buffers.js", "spsc float32 stream reject partial 9", "push / pop"],
  ["own-buffer.js", "spsc float32 stream reject reject 10", "write available / read reset available"],
  ["cloned-planar.js", "spsc float32 planar reject reject 10", "write / read available"],
  ["blocking.js", "spsc uint8 stream block block 10", "write close / read"],
  ["broadcast.js", "broadcast float64 stream reject partial 10", "push / pop"],
])("a right ring, %s, gets an adapter that passes unedited", async (file, traits, calls, more = {}) => {
  const usual = { broken: [], capacities: undefined, variants: [] };
  expect(await learnFile(fixture(file))).toMatchObject({ traits, calls, ...usual, ...more });
});

test("a ring that uses the contract's own names gets its calls in place too", async () => {
  const { calls, broken } = await learnFile(resolve("impls/slices.ts"));
  expect(calls.split(" ")).toEqual(
    expect.arrayContaining(["write", "push", "writeSlices", "readSlices", "skip", "touch"]),
  );
  expect(broken).toEqual([]);
});

test.each([
  ["says yes when it is full", "closure.cjs", "=== r) return false", "=== r) return true", "full.reject"],
  ["never sees that it is full", "closure.cjs", "if ((w + 1) % n === r) return false;", "", "read.count"],
  [
    "moves on when it is empty",
    "typed-deque.js",
    "=== 0 ? null : this._release(0",
    "=== 0 ? (this.count--, null) : this._release(0",
    "short.partial",
  ],
  [
    "reorders when it is resized",
    "typed-deque.js",
    "] = this.slots[this._slot(index)];",
    "] = this.slots[index];",
    "resize.keeps",
  ],
  ["shares storage with its copy", "typed-deque.js", "this.slots.slice()", "this.slots", "copy.independent"],
  [
    "keeps its count when it is cleared",
    "typed-deque.js",
    "this.head = this.count = 0",
    "this.head = 0",
    "clear.discards",
  ],
  ["peeks at the first slot", "typed-deque.js", "null : this.slots[this.head]", "null : this.slots[0]", "peek.exact"],
  ["looks one past the newest", "typed-deque.js", "index >= this.count", "index > this.count", "peek.exact"],
  [
    "shows an old element when it is empty",
    "typed-deque.js",
    "=== 0 ? null : this.slots[this.head]",
    "=== 0 ? 7 : this.slots[this.head]",
    "peek.exact",
  ],
  [
    "says that a short read gave all",
    "interleaved.ts",
    "this.used -= count;\n    return count;",
    "this.used -= count;\n    return pcm.length;",
    "short.partial",
  ],
  [
    "does not split a copy",
    "bytes.js",
    "this.bytes[(this.start + i) % this.bytes.length]",
    "this.bytes[this.start + i]",
    "order.fifo",
  ],
  ["masks any capacity, and does not say so", "masked.js", "/** `size` must be a power of two. */", "", "order.fifo"],
])("the adapter does not hide that a ring %s", async (_, file, from, to, clause) => {
  expect((await learnChanged(file, from, to)).broken).toContain(clause);
});

test("a read that leaves the rest of its target alone is not said to pad", async () => {
  const learned = await learnChanged("audio.js", "block.fill(0, count);", "");
  expect(learned).toMatchObject({ traits: "none float32 stream overwrite partial 10", broken: [] });
});

test("a ring that cannot tell null from nothing is checked with numbers, and the adapter says so", async () => {
  const learned = await learnChanged("foreign.js", "this.#cosas.shift()", "this.#cosas.shift() ?? null");
  expect(learned).toMatchObject({ traits: "none float64 stream reject partial 10", broken: [] });
  expect(learned.text).toContain("so it is checked with numbers only");
});

test("where a full ring's behaviour may be a bug or the caller's job, the user is asked", async () => {
  const learned = await learnChanged(
    "typed-deque.js",
    "pushBack(value) { if (this.isFull()) return false;",
    "pushBack(value) {",
  );
  expect(learned.left).toContain("whenFull");
  expect(learned.text).toContain("pop: ");
});

test("what TypeScript keeps private is used only where nothing else will do, and then in brackets", async () => {
  expect((await learnFile(fixture("interleaved.ts"))).text).toContain("available: () => ring.buffered / channels");
  const { text } = await learnChanged("interleaved.ts", "get buffered()", "private size()");
  expect(text).toContain('available: () => ring["used"] / channels');
});

test("a method that never returns from a wrong guess does not end the search", async () => {
  const learned = await learnChanged("bytes.js", 'throw new TypeError("bytes");', 'while (typeof chunk === "number");');
  expect(learned).toMatchObject({ calls: "write available / read available", broken: [] });
});

test("calls that take an offset and a count are checked with them", async () => {
  expect(await learnFile(fixture("ranges.js"))).toMatchObject({
    text: expect.stringContaining("ranges: true"),
    broken: [],
  });
  const { broken } = await learnChanged(
    "ranges.js",
    "source[offset + count]",
    "source[this.items.length > 7 ? count : offset + count]",
  );
  expect(broken).toContain("range.explicit");
});

test("a message that is copied into the caller's array is not taken for a stream", async () => {
  const learned = await learnChanged(
    "messages.js",
    "readMessage() {",
    "read(into) { const body = this._next(); if (body) into.set(body); return body?.length ?? -1; }\n  _next() {",
  );
  expect(learned).toMatchObject({ traits: "none uint8 messages reject partial 10", broken: [] });
});

test("a number that means both a value and nothing is waived in the open", async () => {
  expect((await learnChanged("closure.cjs", "return null", "return 0")).text).toContain(
    'waive: { "value.exact": "it gives 0',
  );
});

test("a stack is not taken for a queue, and what was found is written down", async () => {
  const learned = await learnFile(fixture("stack.js"));
  expect(learned.obstacle).toMatch(/by push did not come out in order by pop/);
  expect(learned.left).toEqual(["element", "whenFull", "push", "pop"]);
  expect(learned.text).toContain("createRing: ({ capacity }) => new Stack(capacity),");
});

test.each([
  ["ringbuf.js", "spsc float32 stream partial partial 10", []],
  ["ringbufferjs", "none any stream overwrite reject 10", ["pop.releases"]],
  ["CBuffer", "none any stream overwrite partial 10", ["deque.front", "pop.releases"]],
  ["denque", "none any stream overwrite partial 10", []],
  ["ring-buffer-ts", "none any stream overwrite partial 10", ["peek.exact"]],
  ["fast-fifo", "none any stream grow partial 10", []],
  ["fast-fifo-1.1", "none any stream grow partial 10", ["peek.exact"]],
  ["circularbuffer", "none any stream overwrite partial 10", []],
  ["buffer-queue", "none uint8 stream grow partial 10", []],
  ["@datastructures-js/deque", "none any stream grow partial 10", []],
  ["then-queue", "none any stream grow block 10", ["value.exact"]],
  ["channel-ts", "none any stream grow partial 10", ["value.exact", "value.exact"]],
  ["p-fifo", "none any stream grow block 10", []],
])("the package %s gets an adapter that shows its known faults and no others", async (name, traits, broken) => {
  const entry = import.meta.resolve(name).replace("file://", "");
  expect(await learnAndCheck(await bundlePackage(name, resolve(".")), entry)).toMatchObject({ traits, broken });
});
