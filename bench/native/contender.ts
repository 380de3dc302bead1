import { execFile } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cached } from "../../harness/native/build/cache.js";
import { cCompiler, runTool, versionOf } from "../../harness/native/build/tools.js";
import { C_TYPES } from "../../harness/native/languages.js";
import type { Traits } from "../../spec/adapter.js";
import type { Workload } from "../../spec/bench-results.js";
import type { NumericElement } from "../../spec/elements.js";
import { grouped } from "../../spec/phrases.js";
import type { RingSource } from "../../spec/stage.js";
import type { Contender } from "../contender.js";

type NativeTurn = Awaited<ReturnType<Contender["takeTurn"]>>;
type DeclaredTraits = Partial<Pick<Traits, "capacities" | "whenFull">>;

const SOURCE = fileURLToPath(new URL("throughput.c", import.meta.url));

async function buildLoops(element: NumericElement): Promise<string> {
  const compiler = cCompiler();
  const { result } = await cached([SOURCE, element, await versionOf(compiler)], async (folder) => {
    const program = join(folder, "throughput");
    const flags = ["-O2", "-w", "-pthread", "-include", "stdint.h", `-DELEMENT=${C_TYPES[element]}`];
    await runTool(compiler, [...flags, SOURCE, "-o", program, "-ldl"]);
    return { result: program, inputs: [SOURCE] };
  });
  return result;
}

/** What the program prints, or why it failed. */
function runLoops(
  program: string,
  args: readonly unknown[],
  limitMs: number,
): Promise<{ printed: string; failure?: string }> {
  return new Promise((resolve) => {
    execFile(
      program,
      args.map(String),
      { timeout: Math.ceil(limitMs), killSignal: "SIGKILL" },
      (error, printed, complaint) => {
        const ending = error?.killed
          ? "it stopped moving data"
          : `it ended with ${error?.signal ?? `code ${error?.code}`}`;
        resolve({ printed, failure: error ? complaint.trim().split("\n")[0] || ending : undefined });
      },
    );
  });
}

function nearestAllowed(wanted: number, { capacities = [wanted] }: DeclaredTraits): number {
  const distance = (capacity: number): number => Math.abs(Math.log(capacity / wanted));
  return capacities.reduce((best, other) => (distance(other) < distance(best) ? other : best));
}

/**
 * Has a native ring measured by loops in C, in a process of their own, since a call from JavaScript costs more than most
 * rings' own work. So it takes part in the throughput of streams only. Any other contender is given back as it is.
 */
export async function withNativeLoops(contender: Contender, { native }: RingSource): Promise<Contender> {
  const { ring } = contender;
  if (!native || !ring.profile) return contender;
  const program = await buildLoops(ring.profile.elements[0] as NumericElement);
  const traits = JSON.parse(await runTool({ command: [program], advice: "" }, [native.optimised])) as DeclaredTraits;
  const isPaced = Number(traits.whenFull === "grow" || traits.whenFull === "overwrite");
  return {
    ring,
    suits: (workload: Workload) =>
      workload.kind === "throughput" && typeof workload.chunk === "number" && contender.suits(workload),
    async takeTurn(workload, { warmUpMs, sampleMs, samples, patienceMs }): Promise<NativeTurn> {
      const capacity = nearestAllowed(workload.capacity, traits);
      const args = [native.optimised, capacity, workload.chunk, isPaced, warmUpMs, sampleMs, samples];
      const { printed, failure } = await runLoops(program, args, warmUpMs + (samples + 1) * sampleMs + patienceMs);
      if (failure) return { failure };
      if (printed === "")
        return { unsuited: `a chunk of ${workload.chunk} is too large for its capacity of ${grouped(capacity)}` };
      return {
        result: { values: printed.trim().split("\n").map(Number), ...(capacity !== workload.capacity && { capacity }) },
      };
    },
  };
}
