import { type Chunk, layoutOf } from "../../../spec/layouts.js";
import type { ThreadNotice, BrowserThreadSetup } from "./job.js";
import { type BrowserBundle, WorkletSide } from "./side.js";

type Channels = Float32Array[];

const QUANTA_BETWEEN_QUERIES = 16;
/** Offline, the Worker starts only after this many refusals, so that every run meets an empty ring or a full one. */
const REFUSALS_ALONE = 256;

/** The part of an AudioWorklet's global scope that is used here. */
export interface WorkletScope {
  readonly AudioWorkletProcessor: new () => { readonly port: { postMessage(notice: ThreadNotice): void } };
  registerProcessor(name: string, processor: unknown): void;
}

function interleave(channels: Channels, target: Float32Array): void {
  const stride = channels.length;
  channels.forEach((samples, channel) => {
    for (let frame = 0; frame < samples.length; frame++) target[frame * stride + channel] = samples[frame];
  });
}

function deinterleave(source: Float32Array, channels: Channels): void {
  const stride = channels.length;
  channels.forEach((samples, channel) => {
    for (let frame = 0; frame < samples.length; frame++) samples[frame] = source[frame * stride + channel];
  });
}

/**
 * The AudioWorklet's part of a run, done by two connected nodes so that every sample passes through the audio graph.
 * In playback the first reads the ring and the second verifies; in capture the first generates and the second writes.
 */
class Rendering {
  readonly #side: WorkletSide;
  #state: "loading" | "running" | "over" = "loading";
  #interleaved: Float32Array | undefined;
  /** How many of the ring's frames are on their way from the first node to the second. */
  #passing = 0;
  #refusals = 0;
  #quanta = 0;
  #shortQuanta = 0;

  constructor(
    private readonly setUp: BrowserThreadSetup,
    private readonly tell: (notice: ThreadNotice) => void,
  ) {
    this.#side = new WorkletSide(setUp.job, setUp.statusMemory, "worklet");
  }

  async start(bundle: BrowserBundle): Promise<void> {
    try {
      this.#side.attach(await this.#side.load(bundle), this.setUp.handle);
      this.#state = "running";
      if (this.setUp.job.run.pace === "real time") this.#side.peer.release();
      this.tell({ kind: "ready" });
    } catch (thrown) {
      this.#end(this.#side.problemOf(thrown));
    }
  }

  /** Does one node's work on a quantum, and returns whether the node is still needed. */
  process(node: "first" | "second", channels: Channels): boolean {
    try {
      if (this.#state === "running" && node === "first") this.#send(channels);
      else if (this.#state === "running" && channels.length > 0) this.#receive(channels);
    } catch (thrown) {
      this.#end(this.#side.problemOf(thrown));
    }
    return this.#state !== "over" && !this.#side.status.isStopped;
  }

  #send(output: Channels): void {
    const side = this.#side;
    const quantum = (output.length * output[0].length) / side.job.request.channels;
    const wanted = Math.min(side.remaining, quantum);
    const chunk = side.isProducer ? side.stream.chunk(side.position, quantum) : this.#inRingLayout(output);
    this.#passing = side.isProducer ? wanted : this.#transfer(chunk, wanted);
    if (!layoutOf(side.job.ring).isList) deinterleave(chunk as Float32Array, output);
    else if (chunk !== output) output.forEach((samples, channel) => samples.set(chunk[channel] as Float32Array));
  }

  #receive(input: Channels): void {
    const side = this.#side;
    const chunk = this.#inRingLayout(input);
    if (chunk !== input) interleave(input, chunk as Float32Array);
    if (side.isProducer) this.#transfer(chunk, this.#passing);
    else side.verify(chunk, this.#passing);
    this.#passing = 0;
    if (this.#quanta % QUANTA_BETWEEN_QUERIES === 1) side.query();
    if (side.remaining > 0) return;
    side.finish();
    side.peer.release();
    this.#end({ kind: "done", quanta: this.#quanta, shortQuanta: this.#shortQuanta });
  }

  #inRingLayout(channels: Channels): Chunk {
    if (layoutOf(this.#side.job.ring).isList) return channels;
    return (this.#interleaved ??= new Float32Array(channels.length * channels[0].length));
  }

  /** Offline it spins until the quantum is whole, since an AudioWorklet may not wait. In real time it gives up. */
  #transfer(chunk: Chunk, wanted: number): number {
    const side = this.#side;
    let done = 0;
    while (done < wanted) {
      const moved = side.move(chunk, done, wanted - done);
      if (typeof moved !== "number") throw new Error("it gave a promise, which process() cannot wait for");
      done += moved;
      if (moved > 0) continue;
      if (side.job.run.pace === "real time" || side.status.isStopped) break;
      if (++this.#refusals === REFUSALS_ALONE) side.peer.release();
      side.peer.wake();
    }
    // The quanta before the Worker's first write are no underruns.
    if (side.position > 0) this.#quanta++;
    if (side.position > 0 && done < wanted) this.#shortQuanta++;
    return done;
  }

  #end(notice: ThreadNotice): void {
    this.#state = "over";
    this.tell(notice);
  }
}

/** Registers the processors `first`, which takes a `BrowserThreadSetup` as its options, and `second`. */
export function runInWorklet(scope: WorkletScope, bundle: BrowserBundle): void {
  let rendering: Rendering | undefined;

  class First extends scope.AudioWorkletProcessor {
    readonly #rendering: Rendering;

    constructor({ processorOptions }: { processorOptions: BrowserThreadSetup }) {
      super();
      rendering = this.#rendering = new Rendering(processorOptions, (notice) => this.port.postMessage(notice));
      void rendering.start(bundle);
    }

    process(_inputs: Channels[], outputs: Channels[]): boolean {
      return this.#rendering.process("first", outputs[0]);
    }
  }

  class Second extends scope.AudioWorkletProcessor {
    process(inputs: Channels[]): boolean {
      return rendering?.process("second", inputs[0]) ?? true;
    }
  }

  scope.registerProcessor("first", First);
  scope.registerProcessor("second", Second);
}
