import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { clauseOfThrown, showThrow } from "../../spec/errors.js";
import { openRing } from "../../spec/subject.js";
import { lacks } from "../../testing/native.js";
import { bundleRing } from "../load/bundle.js";
import { loadSubject } from "../load/load.js";
import { Locator } from "../load/locate.js";

const MISBEHAVING = "harness/native/fixtures/misbehaving.c";

async function open(path, stage = "properties", capacity = 4) {
  const source = { ...(await bundleRing(path)), stage };
  const ring = await loadSubject(source);
  const { producers, consumers } = openRing(ring, { capacity });
  return { source, ring, producer: producers[0], consumer: consumers[0] };
}

function thrownBy(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
  throw new Error("It did not throw.");
}

describe.skipIf(lacks())("a native ring", () => {
  test.each([
    [1, "memory.in-bounds", "reads through a null pointer"],
    [2, "memory.in-bounds", "reads 4 bytes at offset -4 of an allocation, which has 16"],
    [3, "memory.in-bounds", "reads memory that has been freed"],
    [4, "memory.in-bounds", "frees memory that is not allocated, or not any more"],
    [5, "memory.in-bounds", "writes outside every live allocation"],
    [6, "call.no-crash", "crashed with SIGFPE, as after a division by zero"],
    [7, "call.no-crash", "failed the assertion value < 7"],
    [8, "call.no-crash", "called exit(3)"],
    [9, "call.returns", "never returns: it is caught in a loop"],
    [10, "call.returns", "never returns: it is caught in a loop"],
    [11, "call.returns", "never returns: it waits, and no other thread is there to wake it"],
    [12, "call.no-crash", "overflowed its stack", false],
    [13, "call.no-crash", "crashed with SIGILL"],
  ])(
    "fails push(%d) under %s, at its line, and can be called again: it %s",
    async (value, clause, text, isThere = true) => {
      const { source, producer } = await open(MISBEHAVING);
      const thrown = thrownBy(() => producer.push(value));
      expect([clauseOfThrown(thrown), showThrow(thrown)]).toEqual([clause, text]);
      const { file, line } = new Locator(source).locate(thrown);
      expect(file).toBe(MISBEHAVING);
      if (isThere) expect(readFileSync(file, "utf8").split("\n")[line - 1]).toContain(`value == ${value})`);
      expect(producer.push(0)).toBe(true);
    },
  );

  test("is stopped before it writes past the caller's array", async () => {
    const { consumer } = await open(MISBEHAVING);
    const whole = new Int32Array(3);
    expect(() => consumer.read(whole.subarray(0, 2))).toThrow(
      "writes 12 bytes at offset 0 of the caller's array, which has 8",
    );
    expect([...whole]).toEqual([0, 0, 0]);
  });

  test("does not find zeros in what malloc gives", async () => {
    const target = new Int32Array(1);
    (await open(MISBEHAVING)).consumer.read(target);
    expect(target[0]).not.toBe(0);
  });

  test("has statics of its own, and each side thread-local variables of its own", async () => {
    const [one, other] = [await open(MISBEHAVING), await open(MISBEHAVING)];
    one.producer.push(0);
    expect([one.producer.available(), other.producer.available(), one.consumer.available()]).toEqual([1, 0, 0]);
  });

  test("survives a crash of the optimised build too", async () => {
    const { producer } = await open(MISBEHAVING, "stress");
    expect(() => producer.push(1)).toThrow("crashed with SIGSEGV");
  });

  test("shows a function that the contract does not know, and takes no other element than its own", async () => {
    const { ring, producer } = await open(MISBEHAVING);
    expect(producer.ringkit_peek).toBeTypeOf("function");
    expect(() => ring.createRing({ capacity: 4, element: "uint8" })).toThrow("not compiled for uint8");
  });

  test("may map its storage, and old mappings are given back", async () => {
    const { ring, producer, consumer } = await open("harness/native/fixtures/mirrored.c", "properties", 4096);
    const [source, target] = [Uint8Array.from({ length: 3000 }, (_, index) => index), new Uint8Array(3000)];
    for (let lap = 0; lap < 400; lap++) {
      openRing(ring, { capacity: 4096 });
      expect([producer.write(source), consumer.read(target)]).toEqual([3000, 3000]);
    }
    expect(target).toEqual(source);
    expect(readFileSync("/proc/self/maps", "utf8").match(/memfd:ring/g).length).toBeLessThan(300);
  });
});
