import { describe, expect, test } from "vitest";
import { attachConsumer, attachProducer, createRing } from "./messages.js";
import { createRing as createSlices } from "./slices.js";

function open(options) {
  const handle = createRing(options);
  return { handle, producer: attachProducer(handle), consumer: attachConsumer(handle) };
}

const bytes = (length, first = 1) => Uint8Array.from({ length }, (_, index) => first + index);

describe.each([true, false])("with shared: %s", (shared) => {
  test("an empty ring takes every length up to the longest, at every position, as one aligned view", () => {
    const { producer, consumer } = open({ capacity: 40, shared });
    expect(producer.maxMessage).toBe(36);
    for (let length = 0; length <= 36; length++) {
      for (let position = 0; position < 10; position++) {
        while (producer.push(bytes(0)) && consumer.available() < 8 * (position % 5));
        consumer.clear();
        expect(producer.writeMessage(length, (body) => body.set(bytes(length, position)))).toBe(true);
        const seen = [];
        expect(consumer.readMessage((body) => seen.push(body.slice(), body.byteOffset % 8))).toBe(true);
        expect(seen).toEqual([bytes(length, position), 0]);
      }
    }
  });

  test("a message in the overhang and one at the start of the ring do not meet", () => {
    const { producer, consumer } = open({ capacity: 32, shared });
    producer.push(bytes(20));
    consumer.pop();
    expect([producer.push(bytes(20, 50)), producer.push(bytes(4, 100)), producer.push(bytes(0))]).toEqual([
      true,
      true,
      false,
    ]);
    expect([consumer.pop(), consumer.pop(), consumer.pop()]).toEqual([bytes(20, 50), bytes(4, 100), undefined]);
  });
});

test("the capacity is rounded up to a multiple of 8, and counts lengths and padding", () => {
  const { handle, producer, consumer } = open({ capacity: 17 });
  producer.push(bytes(5));
  expect([handle.capacity, producer.available(), consumer.available()]).toEqual([24, 8, 16]);
});

test("a message longer than the longest is refused, and its callback is not called", () => {
  const { producer } = open({ capacity: 16 });
  expect(producer.push(bytes(13))).toBe(false);
  expect(producer.writeMessage(2 ** 32, () => expect.unreachable())).toBe(false);
});

test("an empty message differs from an empty ring", () => {
  const { producer, consumer } = open({ capacity: 16 });
  const target = bytes(4);
  expect([consumer.nextLength(), consumer.popInto(target), consumer.readMessage(() => {})]).toEqual([-1, -1, false]);
  producer.push(bytes(0));
  expect([consumer.nextLength(), consumer.popInto(target), consumer.nextLength()]).toEqual([0, 0, -1]);
  consumer.clear();
  expect(producer.available()).toBe(16);
});

test("what pop gives is the caller's to keep, and popInto touches nothing past the message", () => {
  const { producer, consumer } = open({ capacity: 8 });
  producer.push(Buffer.from([1, 2]));
  const kept = consumer.pop();
  producer.push(bytes(3, 7));
  const target = bytes(5, 50);
  expect(consumer.popInto(target)).toBe(3);
  expect([kept, [...target]]).toEqual([bytes(2), [7, 8, 9, 53, 54]]);
});

test("touch changes nothing that is queued", () => {
  const { producer, consumer } = open({ capacity: 20_000 });
  for (const length of [15_000, 9000, 19_996]) {
    producer.push(bytes(length));
    producer.touch();
    consumer.touch();
    expect(Buffer.compare(consumer.pop(), bytes(length))).toBe(0);
  }
});

const fail = () => {
  throw new Error("from the callback");
};

test.each([
  [({ producer }) => producer.push([1]), "push: the array must be of type Uint8Array, got Array."],
  [({ producer }) => producer.writeMessage(1.5, () => {}), "writeMessage: length must be a whole number"],
  [({ producer }) => producer.writeMessage(1), "writeMessage: the callback must be a function"],
  [({ producer }) => producer.writeMessage(4, fail), "from the callback"],
  [({ producer }) => producer.writeMessage(4, () => producer.push(bytes(1))), "must not call the side that called it"],
  [({ consumer }) => consumer.readMessage(fail), "from the callback"],
  [({ consumer }) => consumer.readMessage(() => consumer.pop()), "must not call the side that called it"],
  [
    ({ consumer }) => consumer.popInto(bytes(2)),
    "popInto: the target's length must be at least 3, got 2. Ask nextLength",
  ],
  [({ consumer }) => consumer.popInto(new Int8Array(8)), "popInto: the array must be of type Uint8Array"],
  [() => createRing({ capacity: 2 ** 29 + 1 }), "createRing: capacity must be a whole number from 1 to 536870912"],
  [() => attachConsumer(createSlices({ capacity: 8 })), "the handle's ring must be messages"],
])("a bad call throws and leaves the ring as it was: %#", (call, message) => {
  const ring = open({ capacity: 32 });
  ring.producer.push(bytes(3));
  expect(() => call(ring)).toThrow(message);
  ring.producer.push(bytes(2));
  expect([ring.consumer.pop(), ring.consumer.pop(), ring.consumer.pop()]).toEqual([bytes(3), bytes(2), undefined]);
});
