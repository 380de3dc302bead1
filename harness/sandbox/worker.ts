import { parentPort, workerData } from "node:worker_threads";
import { useInterrupter } from "../../core/interrupter.js";
import { restrictWorker } from "./restrict.js";
import { outcomeOfThrow, perform } from "./perform.js";

useInterrupter(() => workerData.words);
restrictWorker((thrown) => parentPort?.postMessage({ outcome: outcomeOfThrow(thrown) }));
// Keeps the thread alive while a job awaits something that holds no handle, such as Atomics.waitAsync.
parentPort?.on("message", () => {});
void perform(workerData.order, (message) => parentPort?.postMessage(message));
