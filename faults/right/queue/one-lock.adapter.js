// Any number of producers and consumers. A call that finds the lock taken is refused.
const [LOCK, OLDEST, COUNT, DATA] = [0, 1, 2, 3];

function locked(words, refusal, work) {
  if (Atomics.compareExchange(words, LOCK, 0, 1) !== 0) return refusal;
  const result = work(words.length - DATA);
  Atomics.store(words, LOCK, 0);
  return result;
}

export default {
  threads: "mpmc",
  element: "int32",
  createRing: ({ capacity }) => new Int32Array(new SharedArrayBuffer(4 * (DATA + capacity))),
  attachProducer: (words) => ({
    push: (value) =>
      locked(words, false, (capacity) => {
        if (words[COUNT] === capacity) return false;
        words[DATA + ((words[OLDEST] + words[COUNT]++) % capacity)] = value;
        return true;
      }),
  }),
  attachConsumer: (words) => ({
    pop: () =>
      locked(words, undefined, (capacity) => {
        if (words[COUNT] === 0) return undefined;
        const value = words[DATA + words[OLDEST]];
        words[OLDEST] = (words[OLDEST] + 1) % capacity;
        words[COUNT]--;
        return value;
      }),
  }),
};
