import { getEventListeners, once } from "node:events";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate as turn } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import * as frames from "../frames.js";
import * as messages from "../messages.js";
import * as slices from "../slices.js";
import * as audio from "../worklet.js";
import { chunksOf, toReadableStream, toWritableStream } from "./index.js";
import { toReadable, toWritable } from "./node.js";

function open(options = {}, ring = slices) {
  const handle = ring.createRing({ capacity: 4, wait: true, close: true, ...options });
  return { producer: ring.attachProducer(handle), consumer: ring.attachConsumer(handle) };
}

const floats = (...values) => Float32Array.from(values);
const ramp = (length, first = 0) => Float32Array.from({ length }, (_, index) => first + index);

async function collect(source) {
  const chunks = [];
  for await (const chunk of source) chunks.push(chunk);
  return chunks;
}

const READERS = Object.entries({ chunksOf, toReadableStream, toReadable });
/** Each writes some chunks through a stream, and closes it. */
const WRITERS = Object.entries({
  toWritableStream: (producer, chunks, options) =>
    ReadableStream.from(chunks).pipeTo(toWritableStream(producer, options)),
  toWritable: (producer, chunks, options) => pipeline(Readable.from(chunks), toWritable(producer, options)),
});

describe.each(READERS)("%s", (name, read) => {
  describe.each(WRITERS)("from %s", (_, write) => {
    async function carry(options, ring, chunks, readOptions) {
      const { producer, consumer } = open(options, ring);
      const [got] = await Promise.all([collect(read(consumer, readOptions)), write(producer, chunks)]);
      await turn();
      expect([producer.peerClosed(), consumer.peerClosed()]).toEqual([true, true]);
      return got;
    }

    test("carries chunks longer than the ring", async () => {
      const got = await carry({}, slices, [ramp(11), ramp(0), ramp(9, 11)]);
      expect(got.flatMap((chunk) => [...chunk])).toEqual([...ramp(20)]);
    });

    test("carries frames in chunks of one size, and a shorter last one", async () => {
      const got = await carry({ channels: 2 }, frames, [ramp(10), ramp(6, 10)], { chunkSize: 3 });
      expect(got).toEqual([ramp(6), ramp(6, 6), ramp(4, 12)]);
    });

    test("carries planar audio", async () => {
      const got = await carry({ channels: 2 }, audio, [[ramp(5), ramp(5, 9)], [], [floats(7)]], { chunkSize: 3 });
      expect(got).toEqual([
        [floats(0, 1, 2), floats(9, 10, 11)],
        [floats(3, 4, 7), floats(12, 13, 7)],
      ]);
    });

    test("carries messages whole, the empty and the longest too", async () => {
      const sent = [3, 0, 12, 5, 12].map((length) => new Uint8Array(length).fill(length));
      expect(await carry({ capacity: 16 }, messages, sent)).toEqual(sent);
    });
  });

  test("leaving the loop closes the consumer, and lets go of the signal", async () => {
    const { producer, consumer } = open();
    const { signal } = new AbortController();
    producer.push(1);
    for await (const chunk of read(consumer, { signal })) if (chunk[0] === 1) break;
    await turn();
    expect([producer.peerClosed(), getEventListeners(signal, "abort")]).toEqual([true, []]);
  });

  test.each([true, false])(
    "an abort ends a pending read, and closes the consumer (beforehand: %s)",
    async (isEarly) => {
      const { producer, consumer } = open();
      const stop = new AbortController();
      if (isEarly) stop.abort();
      const reading = expect(collect(read(consumer, { signal: stop.signal }))).rejects.toThrow(/aborted/);
      await turn();
      stop.abort();
      await reading;
      expect(producer.peerClosed()).toBe(true);
    },
  );

  test.each([
    [() => [open().producer], "the side must be a consumer, got Object. Attach the ring's consumer."],
    [() => [undefined], "the side must be a consumer, got undefined."],
    [() => [open({ close: false }).consumer], "the ring must be made with { wait: true, close: true }."],
    [() => [open().consumer, 128], "the options must be like { signal }, got 128."],
    [() => [open().consumer, { chunkSize: 5 }], "chunkSize must be a whole number from 1 to 4, got 5."],
    [() => [open({}, messages).consumer, { chunkSize: 1 }], "chunkSize must be left out for a ring of messages"],
    [() => [open().consumer, { signal: new AbortController() }], "signal must be an AbortSignal"],
  ])("refuses at once (%#)", (given, message) => {
    expect(() => read(...given())).toThrow(`${name}: ${message}`);
  });
});

describe.each(WRITERS)("%s", (_, write) => {
  /** Starts a write of more than fits, and sees that it waits. */
  async function stalled(options) {
    const sides = open();
    const settled = vi.fn();
    const writing = write(sides.producer, [ramp(9)], options);
    writing.then(settled, settled);
    await vi.waitFor(() => expect(sides.consumer.available()).toBe(4));
    expect(settled).not.toHaveBeenCalled();
    return { ...sides, writing };
  }

  test("fails when the consumer closes", async () => {
    const { consumer, writing } = await stalled();
    consumer.close();
    await expect(writing).rejects.toThrow("the ring's consumer has closed.");
  });

  test("an abort ends a pending write and closes the producer, and what was written stays", async () => {
    const stop = new AbortController();
    const { consumer, writing } = await stalled({ signal: stop.signal });
    stop.abort();
    await expect(writing).rejects.toThrow(/aborted/);
    expect(await collect(chunksOf(consumer))).toEqual([ramp(4)]);
  });

  test.each([
    [slices, new Int16Array(1), "the array must be of type Float32Array, got Int16Array."],
    [messages, new Uint8Array(5), "a message's length must be a whole number from 0 to 4, got 5."],
  ])("a chunk that the ring cannot take fails it, and closes the producer (%#)", async (ring, chunk, message) => {
    const { producer, consumer } = open({}, ring);
    await expect(write(producer, [chunk])).rejects.toThrow(message);
    expect(consumer.peerClosed()).toBe(true);
  });
});

test("a Web stream takes nothing until it is read, and cancelling it ends a pending read", async () => {
  const { producer, consumer } = open();
  producer.push(1);
  const reader = toReadableStream(consumer).getReader();
  await turn();
  expect([consumer.available(), (await reader.read()).value]).toEqual([1, floats(1)]);
  const pending = reader.read();
  await turn();
  await reader.cancel();
  expect([(await pending).done, producer.peerClosed()]).toEqual([true, true]);
});

test("aborting a Web writer ends a write that waits for room, and a close after the signal fails", async () => {
  const { producer, consumer } = open();
  const writer = toWritableStream(producer).getWriter();
  const writing = expect(writer.write(ramp(9))).rejects.toThrow("enough");
  await turn();
  await Promise.all([writer.abort(new Error("enough")), writing]);
  expect(consumer.peerClosed()).toBe(true);
  await expect(toWritableStream(open().producer, { signal: AbortSignal.abort() }).close()).rejects.toThrow(/aborted/);
});

test("on a ring of bytes, Node's streams carry bytes and text", async () => {
  const { producer, consumer } = open({ element: "uint8" });
  const writable = toWritable(producer).end("grüß dich");
  const [text] = await Promise.all([collect(toReadable(consumer).setEncoding("utf8")), once(writable, "close")]);
  expect(text.join("")).toBe("grüß dich");
});

test.each([
  ["available", 0, [floats(7, 8)]],
  ["read", 0, [floats(7, 8)]],
  ["read", 1, [floats(6), floats(7, 8)]],
])("a flush just before %s gives no stale or empty chunk", async (call, pushes, expected) => {
  const { producer, consumer } = open({ flush: true });
  producer.write(floats(1, 2));
  const real = consumer[call].bind(consumer);
  const spy = vi.spyOn(consumer, call);
  // The first look is the wait's own.
  if (call === "available") spy.mockImplementationOnce(real);
  spy.mockImplementationOnce((...given) => {
    producer.flush();
    if (pushes) producer.push(6);
    setImmediate(() => producer.write(floats(7, 8)) && producer.close());
    return real(...given);
  });
  expect(await collect(chunksOf(consumer))).toEqual(expected);
});
