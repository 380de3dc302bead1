import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import type { Contender } from "../contender.js";

const run = promisify(execFile);

const NAMES: Readonly<Record<string, string>> = { plain: "C++", pausing: "C++, pausing", boost: "boost spsc_queue" };

/** The C++ rings, compiled into `folder`. Nothing where there is no compiler; a compiler's complaint is thrown. */
export async function cppRings(
  source: string,
  folder: string,
  suits: Contender["suits"],
  compiler = process.env.CXX ?? "c++",
): Promise<Contender[]> {
  const program = join(folder, "ring");
  try {
    await run(compiler, ["-std=c++17", "-O3", "-pthread", source, "-o", program]);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return [];
    throw error;
  }
  const kinds = (await run(program)).stdout.trim().split(/\s+/);
  return kinds.map((kind) => ({
    ring: { name: NAMES[kind], origin: "ceiling", source: "bench/comparisons/ring.cpp" },
    suits,
    async takeTurn({ capacity, chunk }, { warmUpMs, sampleMs, samples }) {
      const { stdout } = await run(program, [kind, capacity, chunk, warmUpMs, sampleMs, samples].map(String));
      return { result: { values: stdout.trim().split(/\s+/).map(Number) } };
    },
  }));
}
