import { DEFAULT_LIMITS } from "../harness/sandbox/sandbox.js";
import type { BenchJob } from "./measure/job.js";
import { runInWorkers } from "./workers.js";

const { mebibytes } = DEFAULT_LIMITS;

// A worker that is stuck in a system call would hold up an ordinary exit.
const die = (): void => void process.kill(process.pid, "SIGKILL");

process.on("message", async (job: BenchJob) => process.send?.(await runInWorkers(job)));
process.on("disconnect", die);
// Ctrl-C reaches this process too, and must not look like the ring's doing.
process.on("SIGINT", () => {});
setInterval(() => {
  if (process.memoryUsage.rss() > mebibytes * 2 ** 20)
    process.send?.({ failure: `it used over ${mebibytes} MiB of memory` }, die);
}, 250);
