import { parentPort, workerData } from "node:worker_threads";
import { restrictWorker } from "../../harness/sandbox/restrict.js";
import { describeThrown } from "../../spec/errors.js";
import { playPart } from "./part.js";

restrictWorker((thrown) => parentPort?.postMessage({ failure: `it stopped its thread: ${describeThrown(thrown)}` }));
void playPart(workerData).then((outcome) => parentPort?.postMessage(outcome));
