import { type CloseCalls, Header } from "../shared.js";
import { type AudioConsumer, type AudioHandle, attachConsumer, FLUSH_STEPS } from "../worklet.js";
import { UNDERRUNS } from "./counters.js";

/** What a playback node does on the audio thread. */
export class Playback {
  readonly side: AudioConsumer & Partial<CloseCalls>;
  readonly #header: Header;
  readonly #startLevel: number;
  #isPlaying = false;
  #flushSteps = 0;

  constructor(handle: AudioHandle, prebuffer: number) {
    this.side = attachConsumer(handle);
    this.#header = new Header(handle);
    this.#startLevel = Math.max(1, prebuffer);
    this.side.touch();
  }

  /** Fills one quantum, with silence where there is nothing to play. False once all has been played. */
  render(output: readonly Float32Array[]): boolean {
    // The flag comes first: a close that is seen here has all of its frames in the read below.
    const isClosed = this.side.peerClosed?.() === true;
    // An output that nobody hears may have no channels. What is queued then waits.
    if (output.length === 0) return !isClosed || this.side.available() > 0;
    const frames = this.#mayPlay(isClosed) ? this.side.read(output) : 0;
    if (frames === output[0].length) return true;
    for (let channel = 0; channel < output.length; channel++) output[channel].fill(0, frames);
    const wasFlushed = this.#header.load(FLUSH_STEPS) !== this.#flushSteps;
    if (this.#isPlaying && !isClosed && !wasFlushed) this.#header.add(UNDERRUNS, 1);
    this.#isPlaying = false;
    // Some browsers do not play the quantum in which a processor ends.
    return !isClosed || frames > 0;
  }

  #mayPlay(isClosed: boolean): boolean {
    const flushSteps = this.#header.load(FLUSH_STEPS);
    if (flushSteps !== this.#flushSteps) this.#isPlaying = false;
    // During a flush, what is queued may still be the old frames.
    if (flushSteps % 2 === 1) return false;
    this.#flushSteps = flushSteps;
    this.#isPlaying ||= isClosed || this.side.available() >= this.#startLevel;
    return this.#isPlaying;
  }
}
