import { oneThread } from "../../overflow/one-thread.js";

/** Its signed counters start again at a multiple of the capacity, which it meets exactly or not at all. */
export default oneThread(
  ({ capacity }) => {
    const samples = new Float32Array(capacity);
    const ends = new Int32Array(2);
    const limit = () => Math.floor((3 * 2 ** 28) / capacity) * capacity;
    const step = (end) => {
      const slot = ends[end] % capacity;
      ends[end] = ends[end] + 1 === limit() ? 0 : ends[end] + 1;
      return slot;
    };
    const size = () => (ends[1] - ends[0] + limit()) % limit();
    return {
      push(value) {
        if (size() === capacity) return false;
        samples[step(1)] = value;
        return true;
      },
      pop: () => (size() > 0 ? samples[step(0)] : undefined),
    };
  },
  { element: "float32" },
);
