import { workerData } from "node:worker_threads";
import { attachConsumer, attachProducer } from "ringkit";
import { chunksOf, writeAll } from "./streams.mjs";

const { input, output, gain } = workerData;
const [consumer, producer] = [attachConsumer(input), attachProducer(output)];

for await (const chunk of chunksOf(consumer)) {
  for (let index = 0; index < chunk.length; index++) chunk[index] *= gain;
  if (!writeAll(producer, chunk)) break;
}
// The end travels both ways, so neither neighbour is left waiting.
consumer.close();
producer.close();
