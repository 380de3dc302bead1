import { oneThread } from "../../overflow/one-thread.js";

/** Its indices wrap. What grows is only there to be looked at. */
export default oneThread(({ capacity }) => {
  const items = new Array(capacity + 1);
  let head = 0;
  let tail = 0;
  return {
    totals: { pushes: 0, pops: new Uint16Array(1) },
    push(value) {
      if ((tail + 1) % items.length === head) return false;
      items[tail] = value;
      tail = (tail + 1) % items.length;
      this.totals.pushes++;
      return true;
    },
    pop() {
      if (head === tail) return undefined;
      const value = items[head];
      items[head] = undefined;
      head = (head + 1) % items.length;
      this.totals.pops[0]++;
      return value;
    },
  };
});
