import { oneThread } from "./one-thread.js";

export const fault = {
  kind: "Indices are too narrow for a capacity that is accepted",
  stage: "overflow",
  clause: "overflow.capacity",
};

function createRing({ capacity }) {
  const items = new Array(capacity + 1).fill(undefined);
  // Wrong: no index gets past 65,535.
  const ends = new Uint16Array(2);
  return {
    push(value) {
      const next = (ends[0] + 1) % items.length;
      if (next === ends[1]) return false;
      items[ends[0]] = value;
      ends[0] = next;
      return true;
    },
    pop() {
      if (ends[0] === ends[1]) return undefined;
      const value = items[ends[1]];
      items[ends[1]] = undefined;
      ends[1] = (ends[1] + 1) % items.length;
      return value;
    },
  };
}

export default oneThread(createRing);
