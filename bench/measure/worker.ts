import { parentPort, workerData } from "node:worker_threads";
import { muzzle } from "../../harness/sandbox/muzzle.js";
import { describeThrown } from "../../spec/errors.js";
import { playPart } from "./part.js";

muzzle((thrown) => parentPort?.postMessage({ failure: `it stopped its thread: ${describeThrown(thrown)}` }));
void playPart(workerData).then((outcome) => parentPort?.postMessage(outcome));
