import { parentPort, workerData } from "node:worker_threads";
import { muzzle } from "../../harness/sandbox/muzzle.js";
import { playPart } from "./part.js";

muzzle();
void playPart(workerData).then((outcome) => parentPort?.postMessage(outcome));
