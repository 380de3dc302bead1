// Three threads joined by two rings: a tone is made, halved and measured. Run: node examples/pipeline/main.mjs
import { Worker } from "node:worker_threads";
import { attachConsumer, createRing } from "ringkit";
import { chunksOf } from "./streams.mjs";

const SAMPLES = 60 * 48_000;

const [made, halved] = [0, 1].map(() => createRing({ capacity: 8192, element: "float32", wait: true, close: true }));
new Worker(new URL("tone.mjs", import.meta.url), { workerData: { output: made, samples: SAMPLES } });
new Worker(new URL("gain.mjs", import.meta.url), { workerData: { input: made, output: halved, gain: 0.5 } });

let [count, peak, squares] = [0, 0, 0];
for await (const chunk of chunksOf(attachConsumer(halved))) {
  count += chunk.length;
  for (const sample of chunk) {
    peak = Math.max(peak, Math.abs(sample));
    squares += sample * sample;
  }
}
console.log(`${count} samples, peak ${peak.toFixed(3)}, RMS ${Math.sqrt(squares / count).toFixed(3)}`);
