import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { MessageChannel, Worker } from "node:worker_threads";
import { buildSync } from "esbuild";
import { builtFile } from "../harness/built.js";
import { DEFAULT_LIMITS } from "../harness/sandbox/sandbox.js";
import { describeThrown } from "../spec/errors.js";
import type { BenchJob, JobOutcome } from "./measure/job.js";
import type { Part } from "./measure/part.js";
import { usesTwoThreads } from "./workloads.js";

let workerScript: string | undefined;

/** A run starts over a thousand workers, and each would spend as long on loading modules as on measuring. */
function bundleWorker(): string {
  const entryPoints = [fileURLToPath(builtFile("bench/measure/worker.js"))];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, platform: "node", logLevel: "error", write: false });
  return `"use strict";${outputFiles[0].text}`;
}

function start(part: Part): Worker {
  // With both cores spinning, a compiler in the background would finish at no fixed time: maybe after the warm-up.
  setFlagsFromString("--no-concurrent-recompilation");
  workerScript ??= bundleWorker();
  return new Worker(workerScript, {
    eval: true,
    workerData: part,
    transferList: "link" in part ? [part.link.port] : [],
    resourceLimits: { maxOldGenerationSizeMb: DEFAULT_LIMITS.mebibytes / 2 },
  });
}

function outcomeOf(worker: Worker): Promise<JobOutcome<unknown>> {
  return new Promise((resolve) => {
    worker.once("message", resolve);
    worker.on("error", (error) => resolve({ failure: `it stopped its thread: ${describeThrown(error)}` }));
    worker.once("exit", (code) => resolve({ failure: `it ended its thread, with exit code ${code}` }));
  });
}

export function partsOf(job: BenchJob): Part[] {
  if (!("workload" in job)) return [{ role: "survey", source: job.source }];
  if (!usesTwoThreads(job.workload)) return [{ role: "alone", turn: job }];
  const { port1, port2 } = new MessageChannel();
  const shared = {
    words: new Int32Array(new SharedArrayBuffer(8)),
    sentAt: new Float64Array(new SharedArrayBuffer(8)),
  };
  return [
    { role: "measuring", turn: job, link: { port: port1, ...shared } },
    { role: "peer", turn: job, link: { port: port2, ...shared } },
  ];
}

/** Plays each part of a job in a fresh worker. The outcome is the first thing that goes wrong, or else the result. */
export async function runInWorkers(job: BenchJob): Promise<JobOutcome<unknown>> {
  const workers = partsOf(job).map(start);
  const outcomes = workers.map(outcomeOf);
  const first = await Promise.race(outcomes);
  const all = "result" in first ? await Promise.all(outcomes) : [first];
  await Promise.all(workers.map((worker) => worker.terminate()));
  return all.find((outcome) => !("result" in outcome)) ?? all[0];
}
