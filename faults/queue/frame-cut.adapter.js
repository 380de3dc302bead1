export const fault = { kind: "A frame is cut", stage: "properties", clause: "frame.whole" };

class Interleaved {
  constructor(frames, channels) {
    this.channels = channels;
    this.samples = new Float32Array(frames * channels);
    this.start = this.length = 0;
  }

  write(source) {
    // Wrong: one sample is kept free, not one frame, so the room need not be whole frames.
    const count = Math.min(source.length, this.samples.length - 1 - this.length);
    for (let i = 0; i < count; i++) this.samples[(this.start + this.length++) % this.samples.length] = source[i];
    return Math.floor(count / this.channels);
  }

  read(target) {
    const frames = Math.floor(Math.min(target.length, this.length) / this.channels);
    for (let i = 0; i < frames * this.channels; i++, this.length--) {
      target[i] = this.samples[this.start];
      this.start = (this.start + 1) % this.samples.length;
    }
    return frames;
  }
}

export default {
  threads: "none",
  layout: "interleaved",
  holds: (requested) => requested - 1,
  createRing: ({ capacity, channels }) => new Interleaved(capacity, channels),
  attachProducer: (ring) => ring,
  attachConsumer: (ring) => ring,
};
