import { checkOptions, checkWhole, type CloseCalls, mustBe } from "../shared.js";
import {
  type AudioHandle,
  type AudioRingOptions,
  attachConsumer,
  attachProducer,
  checkAudioHandle,
  createRing,
} from "../worklet.js";
import { processorSource } from "./processor-source.js";
import { PROCESSOR_NAME, type ProcessorOptions } from "./protocol.js";

/** The most that every browser's audio graph carries. */
const MAX_NODE_CHANNELS = 32;

/** The size of a ring for a node to make. It gets `flush`, `wait` and `close`. */
export type NodeRingSize = Pick<AudioRingOptions, "capacity" | "channels" | "memory" | "byteOffset">;

export interface NodeOptions {
  /** Where a copy of `processorSource` is served, for a page that may not run `blob:` scripts. */
  readonly processorUrl?: string | URL;
}

export interface PlaybackOptions extends NodeOptions {
  /** How many frames must be queued before playing starts, and starts again after a flush or an underrun. Default 0. */
  readonly prebuffer?: number;
}

/** An AudioWorkletNode that is one side of a ring. */
export interface RingNode<Handle = AudioHandle<true, true, true>> extends AudioWorkletNode {
  /** Send it to the thread that takes the other side. */
  readonly handle: Handle;
  /** Settles once the node has ended: by `stop`, by the close of the ring's other side, or with its context. */
  readonly ended: Promise<void>;
  /** Ends the node for good, and closes its side of the ring. Returns `ended`. */
  stop(): Promise<void>;
}

type HandleFor<Ring> = Ring extends AudioHandle ? Ring : AudioHandle<true, true, true>;

let sourceUrl: string | undefined;

async function loadProcessors(call: string, context: BaseAudioContext, url: string | URL | undefined): Promise<void> {
  // One address for good, so that each context runs the script once.
  sourceUrl ??= URL.createObjectURL(new Blob([processorSource], { type: "text/javascript" }));
  try {
    await context.audioWorklet.addModule(url ?? sourceUrl);
  } catch (cause) {
    const advice =
      "Allow blob: in the page's script-src, or serve processorSource and pass its address as processorUrl.";
    throw new Error(`${call}: the AudioWorklet could not load ${url ?? "its script"}. ${advice}`, { cause });
  }
}

function checkedRing(call: string, context: BaseAudioContext, ring: AudioHandle | NodeRingSize): AudioHandle {
  if (!context?.audioWorklet) {
    const advice = "AudioWorklet needs a page served over https or from localhost.";
    throw new TypeError(mustBe(call, "context", "an AudioContext with an audioWorklet", context, advice));
  }
  checkOptions(call, ring);
  const handle = "ring" in ring ? ring : createRing({ flush: true, wait: true, close: true, ...ring });
  checkAudioHandle(call, handle);
  checkWhole(call, "channels", handle.channels, 1, MAX_NODE_CHANNELS);
  if (!handle.shared) throw new TypeError(mustBe(call, "shared", "true", false, "The audio thread is another thread."));
  return handle;
}

function whenEnded(node: AudioWorkletNode, { kind, handle }: ProcessorOptions): Promise<void> {
  const { context } = node;
  return new Promise((resolve) => {
    const end = (): void => {
      context.removeEventListener("statechange", onStateChange);
      resolve();
    };
    // The processor will not run again, so its side is free, and the other side must not wait for ever.
    const endInItsPlace = (): void => {
      const side = kind === "playback" ? attachConsumer(handle) : attachProducer(handle);
      (side as Partial<CloseCalls>).close?.();
      end();
    };
    const onStateChange = (): void => {
      if (context.state === "closed") endInItsPlace();
    };
    node.port.onmessage = end;
    node.addEventListener("processorerror", endInItsPlace);
    context.addEventListener("statechange", onStateChange);
  });
}

function startNode<Handle>(context: BaseAudioContext, processorOptions: ProcessorOptions): RingNode<Handle> {
  const { kind, handle } = processorOptions;
  const shape: AudioWorkletNodeOptions =
    kind === "playback"
      ? { numberOfInputs: 0, outputChannelCount: [handle.channels] }
      : { numberOfOutputs: 0, channelCount: handle.channels, channelCountMode: "explicit" };
  const node = new AudioWorkletNode(context, PROCESSOR_NAME, { ...shape, processorOptions });
  const ended = whenEnded(node, processorOptions);
  const stop = (): Promise<void> => {
    node.port.postMessage("stop");
    return ended;
  };
  return Object.assign(node, { handle: handle as Handle, ended, stop });
}

/**
 * A node that plays what is written to a ring, and silence when there is nothing. Connect it, and attach the producer
 * to `node.handle` in any thread. After the producer's `close` it plays what is left, and ends.
 *
 * @param ring A handle, or the size of a ring to make.
 */
export async function createPlaybackNode<Ring extends AudioHandle | NodeRingSize>(
  context: BaseAudioContext,
  ring: Ring,
  options: PlaybackOptions = {},
): Promise<RingNode<HandleFor<Ring>>> {
  const call = "createPlaybackNode";
  const handle = checkedRing(call, context, ring);
  checkOptions(call, options);
  // Taken from beside the size too, where it is easily written.
  const { prebuffer = 0, processorUrl } = { ...ring, ...options };
  checkWhole(call, "prebuffer", prebuffer, 0, handle.capacity);
  await loadProcessors(call, context, processorUrl);
  return startNode(context, { kind: "playback", handle, prebuffer });
}

/**
 * A node that writes its input to a ring, and drops what does not fit. Connect a source to it, and attach the consumer
 * to `node.handle` in any thread. The browser mixes the input up or down to the ring's channels.
 *
 * @param ring A handle, or the size of a ring to make.
 */
export async function createCaptureNode<Ring extends AudioHandle | NodeRingSize>(
  context: BaseAudioContext,
  ring: Ring,
  options: NodeOptions = {},
): Promise<RingNode<HandleFor<Ring>>> {
  const call = "createCaptureNode";
  const handle = checkedRing(call, context, ring);
  checkOptions(call, options);
  await loadProcessors(call, context, { ...ring, ...options }.processorUrl);
  return startNode(context, { kind: "capture", handle, prebuffer: 0 });
}
