// Mono samples between two threads. Each slot is tagged with the sample rate that its producer was working at.
const [WRITE, READ, RATE] = [0, 1, 2];

export const discard = (state) => Atomics.store(state, READ, Atomics.load(state, WRITE));
export const announce = (state, rate) => Atomics.store(state, RATE, rate);

/** A negative rate shuts the producer out. */
function changeSafely(state, rate) {
  announce(state, -state[RATE]);
  discard(state);
  announce(state, rate);
}

/** `isCurrent(tag, rate)` says whether the consumer, now at `rate`, may hand out a slot. */
export function taggedAdapter({ isCurrent = Object.is, change = changeSafely } = {}) {
  const shared = (Type, length) => new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
  return {
    threads: "spsc",
    sampleRates: [48000, 96000],
    createRing({ capacity, sampleRate }) {
      const state = shared(Int32Array, 3);
      state[RATE] = sampleRate;
      return { state, samples: shared(Float32Array, capacity + 1), tags: shared(Int32Array, capacity + 1) };
    },
    attachProducer({ state, samples, tags }) {
      let rate = Math.abs(Atomics.load(state, RATE));
      return {
        push(sample) {
          const slot = state[WRITE];
          const next = (slot + 1) % samples.length;
          if (Atomics.load(state, RATE) !== rate || next === Atomics.load(state, READ)) return false;
          samples[slot] = sample;
          tags[slot] = rate;
          Atomics.store(state, WRITE, next);
          return true;
        },
        adoptFormat() {
          rate = Math.abs(Atomics.load(state, RATE));
          return { channels: 1, sampleRate: rate };
        },
      };
    },
    attachConsumer: ({ state, samples, tags }) => ({
      pop() {
        for (let slot = state[READ]; slot !== Atomics.load(state, WRITE); slot = state[READ]) {
          const [sample, tag] = [samples[slot], tags[slot]];
          Atomics.store(state, READ, (slot + 1) % samples.length);
          if (isCurrent(tag, state[RATE])) return sample;
        }
        return undefined;
      },
      changeFormat: ({ sampleRate }) => change(state, sampleRate),
    }),
  };
}
