import type { Fault } from "../../spec/fault.js";
import { adapt, Ring } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "State that both sides need is not in shared memory",
  stage: "stress",
  clause: "threads.no-loss",
  surestStage: "properties",
};

class Unsignalled extends Ring {
  protected override publish(word: number, value: number): void {
    Atomics.store(this.header, word, value);
  }
}

const adapter = adapt(Unsignalled);

export default {
  ...adapter,
  // Wrong: a plain ArrayBuffer is copied into each thread.
  createRing: (request) => new ArrayBuffer(adapter.createRing(request).byteLength) as unknown as SharedArrayBuffer,
} satisfies typeof adapter;
