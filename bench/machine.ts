import { readFileSync } from "node:fs";
import { arch, availableParallelism, cpus, type } from "node:os";
import { builtFile } from "../harness/built.js";
import type { Machine } from "../spec/bench-results.js";

/** What bears on speed, and nothing that says whose machine it is. */
export function thisMachine(): Machine {
  return {
    processor: cpus()[0]?.model.trim() || "an unknown processor",
    cores: availableParallelism(),
    system: `${type()} ${arch()}`,
    runtime: `Node ${process.versions.node}`,
  };
}

export function ringkitVersion(): string {
  return JSON.parse(readFileSync(builtFile("../package.json"), "utf8")).version;
}
