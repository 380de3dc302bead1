import { join } from "node:path";
import { bundleRing } from "../../harness/load/bundle.js";
import { isFixed, type Origin, type Workload } from "../../spec/bench-results.js";
import { type Contender, isStream, loadContender } from "../contender.js";
import type { Host } from "../host.js";
import { meanChunk, USUAL_CAPACITY } from "../workloads.js";
import { cppRings } from "./cpp.js";

/** Relative to a checkout. These files need development dependencies, and are not in the package. */
const FOLDER = "bench/comparisons";
export const BASELINE = `${FOLDER}/ringbuf.adapter.js`;

function isPlain(work: Workload): boolean {
  return work.element === "float32" && isStream(work) && work.capacity === USUAL_CAPACITY && isFixed(work);
}

function plainWork(...kinds: Workload["kind"][]): Contender["suits"] {
  return (workload) => isPlain(workload) && kinds.includes(workload.kind);
}

/** Two threads each make one of the two copies, so at best they move a chunk in half the time that one thread takes. */
function asThroughputCeiling(copy: Contender): Contender {
  return {
    ...copy,
    async takeTurn(workload, timing) {
      const outcome = await copy.takeTurn({ ...workload, kind: "calls" }, timing);
      if (workload.kind === "calls" || !("result" in outcome)) return outcome;
      return { result: { values: outcome.result.values.map((ns) => (2e9 * meanChunk(workload)) / ns) } };
    },
  };
}

/**
 * What the recorded run measures beside the rings and the baseline.
 *
 * @param scratch A folder to compile in.
 */
export async function comparisons(host: Host, checkout: string, scratch: string): Promise<Contender[]> {
  const load = async (name: string, origin: Origin, suits: Contender["suits"]): Promise<Contender> => {
    const shownAs = `${FOLDER}/${name}.adapter.js`;
    return {
      ...(await loadContender(host, { source: await bundleRing(join(checkout, shownAs)), origin, shownAs })),
      suits,
    };
  };
  return [
    await load("post-message", "comparison", plainWork("throughput", "latency")),
    await load("denque", "comparison", plainWork("calls")),
    await load("mnemonist", "comparison", plainWork("calls")),
    asThroughputCeiling(await load("copy", "ceiling", plainWork("throughput", "calls"))),
    ...(await cppRings(join(checkout, FOLDER, "ring.cpp"), scratch, plainWork("throughput"))),
  ];
}
