import { EventEmitter } from "node:events";
import { expect, test } from "vitest";
import { findUnknownFunctions } from "./unknown-functions.js";

const found = (producer, consumer = { pop() {} }) =>
  findUnknownFunctions(producer, consumer).map(({ side, name, nearest }) => `${side} ${name} ${nearest}`);

test.each([
  ["wirte", "write"],
  ["PUSH", "push"],
  ["enqueue", "push"],
  ["size", "available"],
  ["writeInterleaved", "write"],
  ["tryPush", "push"],
])("%s is nearest to %s", (name, nearest) => {
  expect(found({ push() {}, [name]() {} })).toEqual([`producer ${name} ${nearest}`]);
});

test("an instance offers what it inherits, but nothing private and nothing that every emitter or array has", () => {
  for (const Base of [Object, EventEmitter, EventTarget, Array, Map]) {
    class Side extends Base {
      pushMany() {}
    }
    class Producer extends Side {
      ArrayType = Float32Array;
      Slot = class {};
      writeAll = () => {};
      push() {
        this.#wrap();
      }
      #wrap() {}
      _grow() {}
      advance_() {}
      toString() {}
      [Symbol.dispose]() {}
      get channels() {
        throw new Error("A getter was run.");
      }
    }
    expect(found(new Producer())).toEqual(["producer writeAll write", "producer pushMany push"]);
    expect(found(Object.assign(new Producer(), { writeAll: undefined, pushMany: undefined }))).toEqual([]);
  }
});

test("an iterator is named, and so is a getter that has a call's name, unless it gives that call", () => {
  const consumer = {
    get pop() {
      return () => {};
    },
    *[Symbol.iterator]() {},
    get size() {
      throw new Error("A getter was run.");
    },
    get isEmpty() {
      return true;
    },
  };
  expect(findUnknownFunctions({ push() {} }, consumer)).toMatchObject([
    { name: "size", reason: "getter", nearest: "available" },
    { name: "isEmpty", reason: "getter", nearest: "isEmpty" },
    { name: "[Symbol.iterator]", reason: "unknown" },
  ]);
});

test("one object can be both sides, and a bound function or one on an object with no prototype counts", () => {
  const ring = Object.assign(Object.create(null), { push() {}, pop() {}, dequeue: (() => {}).bind(null) });
  expect(found(ring, ring)).toEqual(["both dequeue pop"]);
});

test("a call on the wrong side is not checked, though the right side has one of its own", () => {
  expect(found({ push() {}, clear: () => 1 }, { pop() {}, clear: () => 2 })).toEqual(["producer clear clear"]);
});
