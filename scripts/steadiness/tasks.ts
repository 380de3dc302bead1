// Which stages try which ring.
import { readdirSync } from "node:fs";
import { stageApplies } from "../../cli/owed-clauses.js";
import { inspectRing } from "../../cli/inspect.js";
import { referenceRingNames } from "../../cli/rings.js";
import { STAGE_PLANS } from "../../cli/stages.js";
import { compileModule } from "../../harness/load/evaluate.js";
import { bundleRing } from "../../harness/load/bundle.js";
import type { Fault } from "../../spec/fault.js";
import { STAGES } from "../../spec/results.js";
import type { SteadinessTask } from "./job.js";

export function allRings(): string[] {
  const adapters = readdirSync("faults", { recursive: true, encoding: "utf8" })
    .filter((file) => /\.adapter\.[cm]?[jt]s$/.test(file))
    .map((file) => `faults/${file.replaceAll("\\", "/")}`);
  return [...adapters.sort(), ...referenceRingNames(), "examples/ringbuf.adapter.js"];
}

/** A broken ring goes to a deterministic stage. Only a browser shows the faults of a worklet, so they are left out. */
export async function tasksOfFault(ring: string): Promise<SteadinessTask[] | undefined> {
  if (!ring.startsWith("faults/")) return undefined;
  const source = await bundleRing(ring);
  const fault = (await compileModule(source)()).fault as Fault | undefined;
  if (!fault) return undefined;
  const { kind, stage, clause, surestStage = "interleave" } = fault;
  if (STAGE_PLANS[stage].onRequest) return [];
  return [stage === "stress" ? { ring, source, kind, stage: surestStage } : { ring, source, kind, stage, clause }];
}

/** A right ring goes to every stage that applies to it. */
export async function tasksOfRight(ring: string): Promise<SteadinessTask[]> {
  const { source, setups } = await inspectRing(ring);
  return setups.flatMap((setup) =>
    STAGES.filter((stage) => !STAGE_PLANS[stage].onRequest && stageApplies(stage, setup)).map((stage) => ({
      ring,
      source: { ...source, variant: setup.variant },
      stage,
      variant: setup.variant,
      waived: Object.keys(setup.waive),
    })),
  );
}
