import { Worker } from "node:worker_threads";
import { interrupterWords, ownMs, watchWork } from "../../core/interrupter.js";
import { builtFile } from "../built.js";
import type { SandboxMessage, SandboxOrder, SandboxOutcome } from "./job.js";
import { outcomeOfThrow } from "./perform.js";

const TICK_MS = 50;

/** Runs an order in a worker, and watches it from this thread, which stays free whatever the ring does. */
export function supervise(order: SandboxOrder, dispatch: (message: SandboxMessage) => void): Worker {
  const { silentSeconds, mebibytes } = order.limits;
  const words = interrupterWords();
  const stopWatching = watchWork(words);
  const worker = new Worker(builtFile("harness/sandbox/worker.js"), {
    workerData: { order, words },
    resourceLimits: { maxOldGenerationSizeMb: mebibytes / 2 },
  });
  let lastHeard = 0;
  const watch = setInterval(() => {
    if (process.memoryUsage.rss() > mebibytes * 2 ** 20) end({ kind: "out-of-memory", mebibytes });
    else if (ownMs(words) - lastHeard > silentSeconds * 1000) end({ kind: "silent", seconds: silentSeconds });
  }, TICK_MS);

  function end(outcome: SandboxOutcome<unknown>): void {
    clearInterval(watch);
    stopWatching();
    worker.removeAllListeners().on("error", () => {});
    dispatch({ outcome });
  }

  return worker
    .on("message", (message: SandboxMessage) => {
      lastHeard = ownMs(words);
      if ("outcome" in Object(message)) end((message as { outcome: SandboxOutcome<unknown> }).outcome);
      else dispatch(message);
    })
    .on("error", (error: NodeJS.ErrnoException) => {
      const isMemory = error?.code === "ERR_WORKER_OUT_OF_MEMORY";
      end(isMemory ? { kind: "out-of-memory", mebibytes: mebibytes / 2 } : outcomeOfThrow(error));
    })
    .on("exit", (code) => end({ kind: "ended", how: `its thread exited with code ${code}` }));
}
