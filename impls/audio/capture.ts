import { type CloseCalls, Header } from "../shared.js";
import { type AudioHandle, type AudioProducer, attachProducer } from "../worklet.js";
import { DROPPED_FRAMES, OVERRUNS } from "./counters.js";

/** What a capture node does on the audio thread. */
export class Capture {
  readonly side: AudioProducer & Partial<CloseCalls>;
  readonly #header: Header;
  readonly #fitted: Float32Array[];
  /** As long as a quantum, and empty until the first input. */
  #silence = new Float32Array(0);
  #isDropping = false;

  constructor(handle: AudioHandle) {
    this.side = attachProducer(handle);
    this.#header = new Header(handle);
    this.#fitted = Array.from({ length: handle.channels }, () => this.#silence);
    this.side.touch();
  }

  /** Queues one quantum, or as much of it as fits. False once the consumer has closed. */
  render(input: readonly Float32Array[]): boolean {
    if (this.side.peerClosed?.()) return false;
    if (input.length > 0 && input[0].length !== this.#silence.length) this.#silence = new Float32Array(input[0].length);
    const dropped = this.#silence.length - this.side.write(this.#fit(input));
    if (dropped > 0) {
      if (!this.#isDropping) this.#header.add(OVERRUNS, 1);
      this.#header.add(DROPPED_FRAMES, dropped);
    }
    this.#isDropping = dropped > 0;
    return true;
  }

  /** Mono goes to every channel. Otherwise a missing channel is silent, so an input that has ended still keeps time. */
  #fit(input: readonly Float32Array[]): Float32Array[] {
    const fitted = this.#fitted;
    for (let channel = 0; channel < fitted.length; channel++) {
      const from = input.length === 1 ? 0 : channel;
      fitted[channel] = from < input.length ? input[from] : this.#silence;
    }
    return fitted;
  }
}
