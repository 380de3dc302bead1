import type { SandboxOrder } from "./job.js";
import { supervise } from "./supervise.js";

// Should the caller vanish, a thread that is stuck must not keep this process alive.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
process.once("message", (order) => supervise(order as SandboxOrder, (message) => process.send?.(message)));
