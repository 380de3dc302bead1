import { Worker } from "node:worker_threads";
import { builtFile } from "../built.js";
import type { WorkerRequest, WorkerReply } from "./runner.js";
import { failureOfThrow, type StressFailure } from "./failure.js";

const HEAP_MEBIBYTES = 256;

function failureOfError(error: unknown): StressFailure {
  if ((error as NodeJS.ErrnoException | undefined)?.code !== "ERR_WORKER_OUT_OF_MEMORY") {
    return failureOfThrow(error, "A thread");
  }
  return { clause: "memory.bounded", message: `A thread's heap grew past ${HEAP_MEBIBYTES} MiB, and it was stopped.` };
}

/** One worker, which takes one request at a time. Once it has died, that is its reply to everything. */
class PoolWorker {
  readonly #worker = new Worker(builtFile("harness/stress/worker.js"), {
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEBIBYTES, maxYoungGenerationSizeMb: 6 },
  });
  #answer: (reply: WorkerReply) => void = () => {};
  #death: StressFailure | undefined;

  constructor() {
    this.#worker
      // A ring may post messages of its own.
      .on("message", (message?: { reply?: WorkerReply; death?: StressFailure }) => {
        if (message?.death) this.#die(message.death);
        else if (message?.reply) this.#answer(message.reply);
      })
      .on("error", (error) => this.#die(failureOfError(error)))
      .on("exit", (code) => this.#die({ clause: "call.no-crash", message: `A thread exited with code ${code}.` }));
  }

  ask(request: WorkerRequest): Promise<WorkerReply> {
    if (this.#death) return Promise.resolve({ failure: this.#death });
    this.#worker.postMessage(request);
    return new Promise((resolve) => (this.#answer = resolve));
  }

  async stop(): Promise<void> {
    await this.#worker.terminate();
  }

  #die(failure: StressFailure): void {
    this.#death ??= failure;
    this.#answer({ failure: this.#death });
  }
}

/** The threads that rounds are played on. */
export interface WorkerPool {
  readonly size: number;
  ask(worker: number, request: WorkerRequest): Promise<WorkerReply>;
  stop(): Promise<void>;
}

/** How long to wait for a worker to end. One that is stuck in native code never does. */
const STOP_MS = 1000;

export function startPool(size: number): WorkerPool {
  const workers = Array.from({ length: size }, () => new PoolWorker());
  return {
    size,
    ask: (worker, request) => workers[worker].ask(request),
    stop: () =>
      new Promise((resolve) => {
        const timer = setTimeout(resolve, STOP_MS);
        void Promise.allSettled(workers.map((worker) => worker.stop())).then(() => resolve(clearTimeout(timer)));
      }),
  };
}
