import { afterEach, describe, expect, test, vi } from "vitest";
import { attachConsumer, attachProducer, createRing } from "../slices.js";

function open(options = { flush: true, wait: true, close: true }) {
  const handle = createRing({ capacity: 4, ...options });
  return { handle, producer: attachProducer(handle), consumer: attachConsumer(handle) };
}

const floats = (...values) => Float32Array.from(values);

/** Runs `peer` just before the next call of an atomic operation, as another thread might. */
function before(operation, peer) {
  const real = Atomics[operation];
  vi.spyOn(Atomics, operation).mockImplementationOnce((...args) => {
    peer();
    return real(...args);
  });
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test("each option brings its own calls and no others", () => {
  const offered = (side) => ["flush", "waitFor", "waitForAsync", "close", "peerClosed"].filter((call) => call in side);
  expect(offered(open({ flush: true }).producer)).toEqual(["flush"]);
  expect(offered(open({ flush: true }).consumer)).toEqual([]);
  expect(offered(open({ wait: true }).consumer)).toEqual(["waitFor", "waitForAsync"]);
  expect(offered(open({ close: true }).producer)).toEqual(["close", "peerClosed"]);
});

test("without options, a write and a read that need no fresh look cost one atomic store each", () => {
  const { producer, consumer } = open({});
  producer.write(floats(1, 2));
  consumer.pop();
  const spies = ["store", "load", "exchange", "notify"].map((operation) => vi.spyOn(Atomics, operation));
  producer.push(3);
  consumer.pop();
  expect(spies.map((spy) => spy.mock.calls.length)).toEqual([2, 0, 0, 0]);
});

describe("flush", () => {
  test("tells a flush of a full ring from a flush of an empty one, at every position", () => {
    const { producer, consumer } = open();
    for (let round = 0; round < 100; round++) {
      const flushed = round % 5;
      producer.write(new Float32Array(flushed));
      producer.flush();
      producer.flush();
      const kept = producer.write(floats(1, 2, 3, 4));
      const target = new Float32Array(4);
      expect([kept, consumer.read(target)]).toEqual([4 - flushed, kept]);
      expect(target.subarray(0, kept)).toEqual(floats(1, 2, 3, 4).subarray(0, kept));
    }
  });

  test.each(["available", "isEmpty", "peek", "touch", "peerClosed", "close"])("the room is back after %s", (call) => {
    const { producer, consumer } = open();
    producer.write(floats(1, 2, 3));
    producer.flush();
    consumer[call]();
    expect(producer.available()).toBe(4);
  });

  test("a second flush, while the consumer obeys the first, loses nothing later", () => {
    const { producer, consumer } = open();
    producer.push(1);
    producer.flush();
    before("exchange", () => {
      producer.push(2);
      producer.flush();
      producer.push(3);
    });
    expect([consumer.pop(), consumer.pop(), consumer.pop()]).toEqual([undefined, 3, undefined]);
  });

  test("a flush during a slice callback takes no slot from under it", () => {
    const { producer, consumer } = open();
    producer.write(floats(1, 2, 3, 4));
    consumer.readSlices(() => {
      producer.flush();
      consumer.available();
      expect(producer.push(5)).toBe(false);
      return 1;
    });
    producer.push(6);
    expect([consumer.pop(), consumer.pop()]).toEqual([6, undefined]);
  });
});

describe("close", () => {
  test.each([{ close: true }, { close: true, wait: true }])(
    "is seen, and leaves the data readable, with %o",
    (options) => {
      const { producer, consumer } = open(options);
      producer.push(1);
      expect(consumer.peerClosed()).toBe(false);
      producer.close();
      expect([consumer.peerClosed(), producer.peerClosed()]).toEqual([true, false]);
      consumer.close();
      expect([producer.peerClosed(), consumer.pop()]).toEqual([true, 1]);
    },
  );

  test("a closed producer, or a later one, cannot write, but can still flush", () => {
    const { handle, producer, consumer } = open();
    producer.push(1);
    producer.close();
    expect(() => producer.push(2)).toThrow("has closed");
    expect(() => attachProducer(handle).write(floats(2))).toThrow("has closed");
    expect(consumer.available()).toBe(1);
    producer.flush();
    expect([consumer.available(), producer.available()]).toEqual([0, 4]);
  });
});

describe.each(["waitFor", "waitForAsync"])("%s", (call) => {
  const sleep = call === "waitFor" ? "wait" : "waitAsync";

  test("answers at once if it can", async () => {
    const { producer, consumer } = open();
    expect([await producer[call](4), await consumer[call](0), await consumer[call](1, 0)]).toEqual([true, true, false]);
    producer.push(1);
    producer.close();
    expect([await consumer[call](1), await consumer[call](2)]).toEqual([true, false]);
  });

  test.each([true, false])("times out, and is not notified afterwards (shared: %s)", async (shared) => {
    const { producer, consumer } = open({ wait: true, shared });
    const notify = vi.spyOn(Atomics, "notify");
    expect(await consumer[call](1, 3)).toBe(false);
    producer.push(1);
    expect(notify).not.toHaveBeenCalled();
  });

  test.each([
    ["write", (producer) => producer.write(floats(1, 2)), true],
    ["close", (producer) => producer.close(), false],
  ])("does not sleep through a %s that comes just before", async (_, act, result) => {
    const { producer, consumer } = open();
    before(sleep, () => act(producer));
    expect(await consumer[call](2)).toBe(result);
  });

  test.each([
    [5, 1, "count must be a whole number from 0 to 4, got 5."],
    [1, -1, "timeoutMs must be a number from 0 up, got -1."],
    [1, NaN, "got NaN."],
    [1, "1", 'got "1".'],
  ])("refuses (%s, %s)", async (count, timeoutMs, message) => {
    await expect(async () => open().consumer[call](count, timeoutMs)).rejects.toThrow(message);
  });
});

describe("waking", () => {
  test("a waiter is notified once, when its whole count is there", async () => {
    const { producer, consumer } = open();
    const notify = vi.spyOn(Atomics, "notify");
    const waiting = consumer.waitForAsync(3);
    const notified = [1, 2, 3, 4].map((value) => producer.push(value) && notify.mock.calls.length);
    expect([notified, await waiting]).toEqual([[0, 0, 1, 1], true]);
  });

  test("a flush wakes the consumer to give the room back", async () => {
    const { producer, consumer } = open();
    producer.write(floats(1, 2, 3));
    const waiting = consumer.waitForAsync(4);
    producer.flush();
    expect(await producer.waitForAsync(4)).toBe(true);
    producer.write(floats(5, 6, 7, 8));
    expect([await waiting, consumer.pop()]).toEqual([true, 5]);
  });

  test("waits that are pending together each get their answer", async () => {
    const { producer, consumer } = open();
    const [one, three, brief] = [consumer.waitForAsync(1), consumer.waitForAsync(3), consumer.waitForAsync(4, 1)];
    expect(await brief).toBe(false);
    producer.push(1);
    expect(await one).toBe(true);
    producer.write(floats(2, 3));
    expect(await three).toBe(true);
  });

  test.each([true, false])("waitForAsync polls where it cannot be notified (shared: %s)", async (shared) => {
    const { load, store, notify } = Atomics;
    vi.stubGlobal("Atomics", { load, store, notify });
    const { producer, consumer } = open({ wait: true, shared });
    const waiting = consumer.waitForAsync(1);
    producer.push(1);
    expect(await waiting).toBe(true);
  });

  test("an abort ends one wait, and the others go on", async () => {
    const { producer, consumer } = open();
    const stop = new AbortController();
    const [aborted, other] = [consumer.waitForAsync(1, Infinity, stop.signal), consumer.waitForAsync(1)];
    stop.abort(new Error("enough"));
    await expect(aborted).rejects.toThrow("enough");
    producer.push(1);
    expect([await other, await consumer.waitForAsync(2, 1, new AbortController().signal)]).toEqual([true, false]);
    await expect(consumer.waitForAsync(1, 0, stop.signal)).rejects.toThrow("enough");
    await expect(consumer.waitForAsync(1, 0, stop)).rejects.toThrow(
      "signal must be an AbortSignal, got AbortController",
    );
  });

  test("where blocking is forbidden and there is no performance, waitFor throws and withdraws", () => {
    const { producer, consumer } = open();
    const notify = vi.spyOn(Atomics, "notify");
    vi.stubGlobal("performance", undefined);
    before("wait", () => {
      throw new TypeError("Atomics.wait cannot be called in this context");
    });
    expect(() => consumer.waitFor(1)).toThrow("cannot be called");
    producer.push(1);
    expect(notify).not.toHaveBeenCalled();
  });
});
