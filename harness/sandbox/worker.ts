import { parentPort, workerData } from "node:worker_threads";
import { restrictWorker } from "./restrict.js";
import { outcomeOfThrow, perform } from "./perform.js";

restrictWorker((thrown) => parentPort?.postMessage({ outcome: outcomeOfThrow(thrown) }));
// Keeps the thread alive while a job awaits something that holds no handle, such as Atomics.waitAsync.
parentPort?.on("message", () => {});
void perform(workerData, (message) => parentPort?.postMessage(message));
