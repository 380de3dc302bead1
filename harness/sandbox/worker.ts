import { parentPort, workerData } from "node:worker_threads";
import { muzzle } from "./muzzle.js";
import { outcomeOfThrow, perform } from "./perform.js";

muzzle();
// Node's own handler calls process.exit, which now throws, and that can abort the whole process.
process.on("uncaughtException", (thrown) => parentPort?.postMessage({ outcome: outcomeOfThrow(thrown) }));
// Keeps the thread alive while a job awaits something that holds no handle, such as Atomics.waitAsync.
parentPort?.on("message", () => {});
void perform(workerData, (message) => parentPort?.postMessage(message));
