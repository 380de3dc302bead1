/** A list whose consumer can await data. `startTimer(giveUp, timeoutMs)` returns what cancels it. */
export const timedWaitAdapter = (startTimer) => ({
  threads: "none",
  element: "int32",
  createRing: ({ capacity }) => ({ capacity, items: [], onPush: () => {} }),
  attachProducer: (ring) => ({
    push(value) {
      if (ring.items.length === ring.capacity) return false;
      ring.items.push(value);
      ring.onPush();
      return true;
    },
  }),
  attachConsumer: (ring) => ({
    pop: () => ring.items.shift(),
    waitForAsync: (count, timeoutMs) =>
      new Promise((resolve) => {
        if (ring.items.length >= count || timeoutMs === 0) return resolve(ring.items.length >= count);
        const timer = startTimer(() => resolve(false), timeoutMs);
        ring.onPush = () => ring.items.length >= count && resolve(clearTimeout(timer) ?? true);
      }),
  }),
});
