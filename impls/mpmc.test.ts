import { afterEach, expect, test, vi } from "vitest";
import { Random } from "../spec/random.js";
import { attachConsumer, attachProducer, createRing } from "./mpmc.js";

function open(options) {
  const handle = createRing({ capacity: 6, ...options });
  const three = (attach) => [0, 1, 2].map(() => attach(handle));
  return { producers: three(attachProducer), consumers: three(attachConsumer) };
}

const floats = (...values) => Float32Array.from(values);

function drain(consumer) {
  const target = new Float32Array(consumer.capacity);
  return [...target.subarray(0, consumer.read(target))];
}

/** Runs `peer` just before the next call of an atomic operation, as another thread might. */
function before(operation, peer) {
  const spy = vi.spyOn(Atomics, operation).mockImplementationOnce((...given) => {
    spy.mockRestore();
    peer();
    return Atomics[operation](...given);
  });
}

afterEach(() => vi.restoreAllMocks());

test.each([{ capacity: 1 }, { capacity: 5, shared: false }, { capacity: 128 }])(
  "is one queue to all sides, with %o",
  (options) => {
    const { producers, consumers } = open(options);
    const { capacity } = options;
    const random = new Random(capacity);
    const queue = [];
    let next = 0;
    const fresh = (count) => Array.from({ length: count }, () => ++next);
    const put = (values) => -queue.length + queue.push(...values.slice(0, capacity - queue.length));
    const calls = [
      (producer) => expect(producer.push(++next)).toBe(put([next]) === 1),
      (producer, _, count) => expect(producer.write(floats(0, ...fresh(count)), 1)).toBe(put(lastOf(count))),
      (producer, _, count) => {
        const fits = count <= capacity - queue.length;
        expect(producer.offer(floats(...fresh(count)))).toBe(fits);
        if (fits) put(lastOf(count));
      },
      (_, consumer) => expect(consumer.pop()).toBe(queue.shift()),
      (_, consumer, count) => {
        const target = new Float32Array(count + 1);
        expect([...target.subarray(1, 1 + consumer.read(target, 1))]).toEqual(queue.splice(0, count));
      },
    ];
    const lastOf = (count) => Array.from({ length: count }, (_, index) => next - count + 1 + index);
    for (let step = 0; step < 1000; step++) {
      const [producer, consumer] = [random.pick(producers), random.pick(consumers)];
      random.pick(calls)(producer, consumer, random.between(0, capacity + 1));
      expect([producer.available(), consumer.available()]).toEqual([capacity - queue.length, queue.length]);
    }
  },
);

test("a write that loses its claim to another takes the room that is left", () => {
  const { producers, consumers } = open();
  before("compareExchange", () => producers[1].write(floats(1, 2, 3, 4)));
  expect([producers[0].write(floats(5, 6, 7)), drain(consumers[0])]).toEqual([2, [1, 2, 3, 4, 5, 6]]);
});

test("writes that finish early do not wait, and the one before them publishes them all", () => {
  const { producers, consumers } = open();
  before("exchange", () => {
    expect([producers[1].write(floats(3, 4)), producers[2].push(5), drain(consumers[0])]).toEqual([2, true, []]);
  });
  expect([producers[0].write(floats(1, 2)), drain(consumers[0])]).toEqual([2, [1, 2, 3, 4, 5]]);
});

test("room comes back only once the oldest read has finished", () => {
  const { producers, consumers } = open();
  producers[0].write(floats(1, 2, 3, 4, 5, 6));
  before("exchange", () => expect([consumers[1].pop(), producers[0].push(7)]).toEqual([2, false]));
  expect([consumers[0].pop(), producers[0].available()]).toEqual([1, 2]);
});

test.each([
  ["push: value must be a number", (producer) => producer.push(1n)],
  ["offer: the array must be of type Float32Array", (producer) => producer.offer([1])],
  ["write: offset must be", (producer) => producer.write(floats(1), 2)],
  ["read: the array must be of type Float32Array", (_, consumer) => consumer.read(new Int8Array(1))],
  ["capacity must be a whole number from 1 to 268435456", () => open({ capacity: 2 ** 29 })],
])("throws before it claims anything: %s", (message, call) => {
  const { producers, consumers } = open();
  producers[0].push(1);
  expect(() => call(producers[0], consumers[0])).toThrow(message);
  producers[1].push(2);
  expect(drain(consumers[1])).toEqual([1, 2]);
});
