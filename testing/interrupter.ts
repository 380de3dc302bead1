// In the sandbox the supervising thread stops calls that hang. A test that runs a stage in its own thread gets this one.
import { Worker } from "node:worker_threads";
import { interrupterWords, useInterrupter } from "../core/interrupter.js";
import { builtFile } from "../harness/built.js";

useInterrupter(() => {
  const words = interrupterWords();
  const module = JSON.stringify(builtFile("core/interrupter.js"));
  const code = `import(${module}).then(({ watchWork }) => watchWork(require("node:worker_threads").workerData));`;
  new Worker(code, { eval: true, workerData: words }).unref();
  return words;
});
