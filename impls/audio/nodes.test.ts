import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { Header } from "../shared.js";
import { FLUSH_STEPS } from "../worklet.js";
import {
  attachConsumer,
  attachProducer,
  createCaptureNode,
  createPlaybackNode,
  createRing,
  readStats,
} from "./index.js";
import { registerProcessors } from "./processors.js";

/** Just enough of Web Audio to run the real nodes and processors in this thread. */
class Context extends EventTarget {
  state = "running";
  processors = new Map();
  nextPort;
  scope = {
    AudioWorkletProcessor: portHolder(this),
    registerProcessor: vi.fn((name, processor) => this.processors.set(name, processor)),
  };
  audioWorklet = { addModule: vi.fn(async () => registerProcessors(this.scope)) };

  enter(state) {
    this.state = state;
    this.dispatchEvent(new Event("statechange"));
  }
}

function portHolder(context) {
  return class {
    port = context.nextPort;
  };
}

class Node extends EventTarget {
  constructor(context, name, options) {
    super();
    const inner = { postMessage: (data) => this.port.onmessage({ data }) };
    context.nextPort = inner;
    const processor = new (context.processors.get(name))(structuredClone(options));
    Object.assign(this, { context, options, processor, port: { postMessage: (data) => inner.onmessage({ data }) } });
  }

  /** The first channel of the next quantum. */
  play(frames = 4) {
    const output = Array.from({ length: this.options.outputChannelCount[0] }, () => new Float32Array(frames).fill(9));
    this.isActive = this.processor.process([], [Object.freeze(output)]);
    return [...output[0]];
  }

  hear(...channels) {
    this.isActive = this.processor.process([Object.freeze(channels.map((samples) => Float32Array.from(samples)))], []);
  }
}

let context;
beforeEach(() => {
  context = new Context();
  vi.stubGlobal("AudioWorkletNode", Node);
});
afterEach(() => vi.unstubAllGlobals());

const SILENCE = [0, 0, 0, 0];

describe("a playback node", () => {
  async function player(options?) {
    const node = await createPlaybackNode(context, { capacity: 16 }, options);
    const producer = attachProducer(node.handle);
    const write = (...samples) => producer.write([Float32Array.from(samples)]);
    return { node, producer, write, underruns: () => readStats(node.handle).underruns };
  }

  test("is silent before the first frame, and counts each gap once", async () => {
    const { node, write, underruns } = await player();
    expect([node.play(), underruns()]).toEqual([SILENCE, 0]);
    write(1, 2, 3, 4, 5, 6);
    expect([node.play(), underruns()]).toEqual([[1, 2, 3, 4], 0]);
    expect([node.play(), node.play(), underruns()]).toEqual([[5, 6, 0, 0], SILENCE, 1]);
    write(7, 8, 9);
    expect([node.play(3), node.play(), underruns(), node.isActive]).toEqual([[7, 8, 9], SILENCE, 2, true]);
  });

  test("waits for the prebuffer at the start, and again after an underrun", async () => {
    const { node, write, underruns } = await player({ prebuffer: 6 });
    for (const gaps of [1, 2]) {
      write(1, 2, 3, 4, 5);
      expect(node.play()).toEqual(SILENCE);
      write(6);
      expect([node.play(), node.play(), underruns()]).toEqual([[1, 2, 3, 4], [5, 6, 0, 0], gaps]);
    }
  });

  test("after a flush plays nothing old, waits for the prebuffer and counts no underrun", async () => {
    const { node, producer, write, underruns } = await player({ prebuffer: 6 });
    write(1, 2, 3, 4, 5, 6, 7, 8);
    node.play();
    producer.flush();
    write(11, 12, 13, 14, 15);
    expect([node.play(), readStats(node.handle).queued]).toEqual([SILENCE, 5]);
    write(16);
    expect([node.play(), underruns()]).toEqual([[11, 12, 13, 14], 0]);
  });

  test("keeps what is queued while its output has no channels, and ends once nothing more can come", async () => {
    const { node, producer, write } = await player();
    const playNowhere = () => node.processor.process([], [[]]);
    write(1, 2, 3, 4);
    expect(playNowhere()).toBe(true);
    producer.close();
    expect([playNowhere(), node.play(), playNowhere()]).toEqual([true, [1, 2, 3, 4], false]);
  });

  test("is silent while the producer is in the middle of a flush", async () => {
    const { node, write, underruns } = await player();
    write(1, 2, 3, 4, 5, 6, 7, 8);
    node.play();
    new Header(node.handle).add(FLUSH_STEPS, 1);
    expect([node.play(), node.play(), underruns()]).toEqual([SILENCE, SILENCE, 0]);
  });

  test("plays a tail that is shorter than the prebuffer after close, and then ends", async () => {
    const { node, producer, write, underruns } = await player({ prebuffer: 16 });
    write(1, 2, 3, 4, 5);
    producer.close();
    expect([node.play(), node.play(), node.isActive]).toEqual([[1, 2, 3, 4], [5, 0, 0, 0], true]);
    expect([node.play(), node.isActive, underruns()]).toEqual([SILENCE, false, 0]);
    await node.ended;
  });

  test.each([
    ["stop", (node) => node.stop()],
    ["the close of its context", () => context.enter("closed")],
    ["an error in its processor", (node) => node.dispatchEvent(new Event("processorerror"))],
  ])("releases a waiting producer on %s", async (_, end) => {
    const { node, producer, write } = await player();
    write(1);
    const waiting = producer.waitForAsync(16);
    context.enter("suspended");
    expect(producer.peerClosed()).toBe(false);
    end(node);
    await node.ended;
    expect(await waiting).toBe(false);
  });

  test("takes a ring of the caller's, with no options on", async () => {
    const handle = createRing({ capacity: 8, channels: 2 });
    const node = await createPlaybackNode(context, handle);
    attachProducer(handle).writeInterleaved(Float32Array.of(1, 2, 3, 4, 5, 6));
    expect([node.handle, node.play(2)]).toEqual([handle, [1, 3]]);
    await node.stop();
    node.play();
    expect([node.isActive, readStats(handle).queued]).toEqual([false, 1]);
  });
});

describe("a capture node", () => {
  async function recorder(size) {
    const node = await createCaptureNode(context, size);
    const consumer = attachConsumer(node.handle);
    const recorded = () => {
      const samples = new Float32Array(consumer.available() * consumer.channels);
      consumer.readInterleaved(samples);
      return [...samples];
    };
    return { node, consumer, recorded };
  }

  test("fits any input to the ring's channels, and keeps time from the first input on", async () => {
    const { node, recorded } = await recorder({ capacity: 16, channels: 3 });
    node.hear();
    expect(recorded()).toEqual([]);
    for (const [input, expected] of [
      ["1 2 3", "1 2 3"],
      ["1", "1 1 1"],
      ["1 2", "1 2 0"],
      ["1 2 3 4", "1 2 3"],
      ["", "0 0 0"],
    ]) {
      node.hear(...(input.match(/\d/g) ?? []).map((sample) => [Number(sample)]));
      expect(recorded().join(" ")).toBe(expected);
    }
  });

  test("drops what does not fit, and counts each overrun once", async () => {
    const { node, recorded } = await recorder({ capacity: 6 });
    for (let quantum = 0; quantum < 3; quantum++) node.hear([1, 2, 3, 4]);
    expect(readStats(node.handle)).toEqual({ queued: 6, underruns: 0, overruns: 1, droppedFrames: 6 });
    expect(recorded()).toEqual([1, 2, 3, 4, 1, 2]);
    for (let quantum = 0; quantum < 2; quantum++) node.hear([1, 2, 3, 4]);
    expect(readStats(node.handle)).toMatchObject({ overruns: 2, droppedFrames: 8 });
  });

  test("closes the ring when its context closes, and what it wrote stays readable", async () => {
    const { node, consumer, recorded } = await recorder({ capacity: 8 });
    node.hear([1, 2]);
    context.enter("closed");
    await node.ended;
    expect([consumer.peerClosed(), recorded()]).toEqual([true, [1, 2]]);
  });

  test("ends when the consumer closes", async () => {
    const { node, consumer } = await recorder({ capacity: 8 });
    consumer.close();
    node.hear([1, 2]);
    expect([node.isActive, consumer.available()]).toEqual([false, 0]);
    await node.ended;
  });

  test("takes a ring of the caller's, with no options on", async () => {
    const { node, recorded } = await recorder(createRing({ capacity: 8 }));
    node.hear([1, 2]);
    context.enter("closed");
    await node.ended;
    expect(recorded()).toEqual([1, 2]);
  });
});

describe("setting a node up", () => {
  test("loads one script, and registers it once in a context", async () => {
    await createPlaybackNode(context, { capacity: 8 });
    await createCaptureNode(context, { capacity: 8 });
    await createCaptureNode(context, { capacity: 8 }, { processorUrl: "/mine.js" });
    const [first, second, third] = context.audioWorklet.addModule.mock.calls.flat();
    expect([first.slice(0, 5), second, third]).toEqual(["blob:", first, "/mine.js"]);
    expect(context.scope.registerProcessor).toHaveBeenCalledOnce();
  });

  test.each([
    [undefined, /could not load its script. Allow blob:/],
    ["/mine.js", /could not load \/mine.js/],
  ])("says what to do when the script at %s does not load", async (processorUrl, message) => {
    context.audioWorklet.addModule.mockRejectedValue(new Error("refused"));
    await expect(createPlaybackNode(context, { capacity: 8 }, { processorUrl })).rejects.toThrow(message);
  });

  test.each([
    [[8], /the options must be like/],
    [[{ capacity: 8 }, { prebuffer: 9 }], /prebuffer must be a whole number from 0 to 8, got 9/],
    [[{ capacity: 8, prebuffer: 9 }], /prebuffer must be/],
    [[{ capacity: 8, channels: 33 }], /channels must be a whole number from 1 to 32/],
    [[{ capacity: 8, shared: false }], /shared must be true/],
    [[{ ...createRing({ capacity: 8 }), ring: "slices" }], /ring must be worklet/],
  ])("refuses bad arguments before it loads anything, case %#", async (given, message) => {
    await expect(createPlaybackNode(context, ...given)).rejects.toThrow(message);
    expect(context.audioWorklet.addModule).not.toHaveBeenCalled();
  });

  test.each([undefined, {}])("refuses %j as a context", async (given) => {
    await expect(createCaptureNode(given, { capacity: 8 })).rejects.toThrow(/must be an AudioContext.*https/);
  });
});
