import { workerData } from "node:worker_threads";
import { attachProducer } from "ringkit";

const { output, samples } = workerData;
const producer = attachProducer(output);

// In place: the samples are computed straight into the ring.
for (let position = 0; position < samples && producer.waitFor(1); ) {
  position += producer.writeSlices((slice, doneSoFar) => {
    for (let index = 0; index < slice.length; index++) {
      slice[index] = Math.sin((2 * Math.PI * 440 * (position + doneSoFar + index)) / 48_000);
    }
    return slice.length;
  }, samples - position);
}
producer.close();
