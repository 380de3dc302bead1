import { parentPort } from "node:worker_threads";
import { restrictWorker } from "../sandbox/restrict.js";
import { ThreadRunner, type WorkerRequest } from "./runner.js";
import { failureOfThrow } from "./failure.js";

restrictWorker((thrown) => {
  parentPort?.postMessage({ death: failureOfThrow(thrown, "Outside any call, the ring's code") });
});
const runner = new ThreadRunner();
parentPort?.on("message", async (request: WorkerRequest) =>
  parentPort?.postMessage({ reply: await runner.handle(request) }),
);
