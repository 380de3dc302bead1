import { adaptMonitor, GrowingMonitor } from "../right/stress/monitor.js";

export const fault = {
  kind: "Growth copies from a stale snapshot",
  only: "only while a consumer runs",
  stage: "stress",
  clause: "threads.no-duplicate",
};

class Queue extends GrowingMonitor {
  grow() {
    const { slots, oldest, capacity } = this;
    const queued = [...slots.subarray(oldest, capacity), ...slots.subarray(0, oldest)];
    // Wrong: what the consumer takes while the lock is given up is put back.
    this.unlock();
    this.buffer.grow(this.buffer.byteLength + 4 * capacity);
    this.lock();
    slots.set(queued, this.oldest);
    this.capacity *= 2;
  }
}

export default { ...adaptMonitor(Queue, "grow"), threads: "spsc" };
