import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import type { Contender } from "../contender.js";

const run = promisify(execFile);

/** The C++ ring, compiled into `folder`. Nothing where there is no compiler; a compiler's complaint is thrown. */
export async function nativeRing(
  source: string,
  folder: string,
  suits: Contender["suits"],
  compiler = process.env.CXX ?? "c++",
): Promise<Contender[]> {
  const program = join(folder, "ring");
  try {
    await run(compiler, ["-std=c++17", "-O2", "-pthread", source, "-o", program]);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return [];
    throw error;
  }
  const takeTurn: Contender["takeTurn"] = async ({ capacity, chunk }, { warmUpMs, sampleMs, samples }) => {
    const { stdout } = await run(program, [capacity, chunk, warmUpMs, sampleMs, samples].map(String));
    return { result: { values: stdout.trim().split(/\s+/).map(Number) } };
  };
  return [{ ring: { name: "C++ ring", origin: "ceiling", source: "bench/comparisons/ring.cpp" }, suits, takeTurn }];
}
