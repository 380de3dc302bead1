// Each chunk is copied into an array of its own, which is transferred. A shared count keeps the queue bounded.
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";

/** The sending end of each channel. It stays in the thread that made it, which in a benchmark is the producer's. */
const outboxes = new WeakMap();

export default {
  name: "postMessage",
  // A port can be transferred but not cloned, so this is no ring that `ringkit check` could take across threads.
  threads: "none",
  whenFull: "reject",
  createRing({ capacity }) {
    const { port1, port2 } = new MessageChannel();
    const handle = { inbox: port2, queued: new Int32Array(new SharedArrayBuffer(4)), capacity };
    outboxes.set(handle, port1);
    return handle;
  },
  attachProducer(handle) {
    const { queued, capacity } = handle;
    const outbox = outboxes.get(handle);
    return {
      write(source) {
        if (Atomics.load(queued, 0) + source.length > capacity) return 0;
        Atomics.add(queued, 0, source.length);
        const copy = source.slice();
        outbox.postMessage(copy, [copy.buffer]);
        return source.length;
      },
    };
  },
  attachConsumer: ({ inbox, queued }) => ({
    read(target) {
      const chunk = receiveMessageOnPort(inbox)?.message;
      if (!chunk) return 0;
      target.set(chunk);
      Atomics.sub(queued, 0, chunk.length);
      return chunk.length;
    },
  }),
};
