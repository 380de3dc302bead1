import type { SandboxOrder } from "./job.js";
import { supervise } from "./supervise.js";

// The caller decides what Ctrl-C means. Should it vanish, a thread that is stuck must not keep this process alive.
process.on("SIGINT", () => {});
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
process.once("message", (order) => supervise(order as SandboxOrder, (message) => process.send?.(message)));
