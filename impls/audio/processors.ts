import { Capture } from "./capture.js";
import { Playback } from "./playback.js";
import { PROCESSOR_NAME, type ProcessorOptions } from "./protocol.js";

/** The part of an AudioWorklet's global scope that is used here. */
export interface ProcessorScope {
  readonly AudioWorkletProcessor: new () => { readonly port: MessagePort };
  registerProcessor(name: string, processor: unknown): void;
  /** A page may hold two copies of ringkit, and a name can be registered only once. */
  hasRingkitProcessors?: true;
}

/** Runs in the AudioWorklet. The build bundles it, with the ring, into `processorSource`. */
export function registerProcessors(scope: ProcessorScope): void {
  class RingProcessor extends scope.AudioWorkletProcessor {
    readonly #work: Playback | Capture;
    #isRunning = true;

    constructor({ processorOptions: { kind, handle, prebuffer } }: { processorOptions: ProcessorOptions }) {
      super();
      this.#work = kind === "playback" ? new Playback(handle, prebuffer) : new Capture(handle);
      this.port.onmessage = () => this.#end();
    }

    process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
      if (this.#isRunning && !this.#work.render(inputs.length > 0 ? inputs[0] : outputs[0])) this.#end();
      return this.#isRunning;
    }

    #end(): void {
      this.#isRunning = false;
      this.#work.side.close?.();
      this.port.postMessage("ended");
    }
  }

  if (!scope.hasRingkitProcessors) scope.registerProcessor(PROCESSOR_NAME, RingProcessor);
  scope.hasRingkitProcessors = true;
}
