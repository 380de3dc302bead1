import { ringWith } from "./ring.js";

export default ringWith({
  put({ data }, slot, value, publish) {
    data.subarray(slot).set([value], Number.NaN);
    publish();
  },
});
