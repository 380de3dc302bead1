import { attachProducer } from "ringkit/audio";
import { renderTune } from "./tune.js";

const BLOCK_FRAMES = 1024;

let producer;
let position = 0;

async function keepFull() {
  const block = [new Float32Array(BLOCK_FRAMES), new Float32Array(BLOCK_FRAMES)];
  // The waiting form that does not block, so that a seek gets through. It gives false once the node has stopped.
  while (await producer.waitForAsync(BLOCK_FRAMES)) {
    renderTune(block, position);
    position += producer.write(block);
    postMessage(position);
  }
}

self.onmessage = ({ data: { handle, seekTo, stallMilliseconds } }) => {
  if (handle) {
    producer = attachProducer(handle);
    keepFull();
  } else if (stallMilliseconds) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, stallMilliseconds);
  } else {
    producer.flush();
    position = seekTo;
    postMessage(position);
  }
};
