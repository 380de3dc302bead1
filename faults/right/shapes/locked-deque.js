const [LOCK, OLDEST, SIZE] = [0, 1, 2];

/** Both ends of a ring in shared memory, behind one lock. The calls that `unlocked` names go without it. */
export function lockedDequeAdapter(...unlocked) {
  function attach({ state, slots }, names) {
    const slot = (index) => (state[OLDEST] + index + slots.length) % slots.length;
    const hasRoom = () => state[SIZE] < slots.length;
    const calls = {
      push(value) {
        if (!hasRoom()) return false;
        slots[slot(state[SIZE]++)] = value;
        return true;
      },
      unshift(value) {
        if (!hasRoom()) return false;
        slots[(state[OLDEST] = slot(-1))] = value;
        return ++state[SIZE] > 0;
      },
      pop() {
        if (state[SIZE] === 0) return undefined;
        const oldest = slots[slot(0)];
        [state[OLDEST], state[SIZE]] = [slot(1), state[SIZE] - 1];
        return oldest;
      },
      popLast: () => (state[SIZE] > 0 ? slots[slot(--state[SIZE])] : undefined),
      peekLast: () => (state[SIZE] > 0 ? slots[slot(state[SIZE] - 1)] : undefined),
    };
    const locked = (call) => (value) => {
      while (Atomics.compareExchange(state, LOCK, 0, 1) !== 0) Atomics.wait(state, LOCK, 1);
      const result = call(value);
      Atomics.store(state, LOCK, 0);
      Atomics.notify(state, LOCK);
      return result;
    };
    return Object.fromEntries(names.map((name) => [name, unlocked.includes(name) ? calls[name] : locked(calls[name])]));
  }
  return {
    threads: "spsc",
    element: "int32",
    createRing: ({ capacity }) => ({
      state: new Int32Array(new SharedArrayBuffer(12)),
      slots: new Int32Array(new SharedArrayBuffer(4 * capacity)),
    }),
    attachProducer: (handle) => attach(handle, ["push", "unshift"]),
    attachConsumer: (handle) => attach(handle, ["pop", "popLast", "peekLast"]),
  };
}
