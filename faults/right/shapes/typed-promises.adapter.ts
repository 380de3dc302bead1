import { defineAdapter } from "../../../spec/define-adapter.js";

/** Never waits, but answers with promises. It also shows that the adapter's type allows them. */
export default defineAdapter({
  threads: "none",
  element: "float64",
  createRing: ({ capacity }) => ({ capacity, values: [] as number[] }),
  attachProducer: ({ capacity, values }) => ({
    push: async (value) => values.length < capacity && values.push(value) > 0,
    available: async () => capacity - values.length,
  }),
  attachConsumer: ({ values }) => ({ pop: async () => values.shift(), clear: async () => void values.splice(0) }),
});
