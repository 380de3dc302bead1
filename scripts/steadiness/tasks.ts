// Which stages try which ring.
import { mkdirSync } from "node:fs";
import { stageApplies } from "../../cli/owed-clauses.js";
import { inspectRing } from "../../cli/inspect.js";
import { referenceRingNames } from "../../cli/rings.js";
import { STAGE_PLANS } from "../../cli/stages.js";
import { bundleRing } from "../../harness/load/bundle.js";
import type { Fault } from "../../spec/fault.js";
import { STAGES, type StageName } from "../../spec/results.js";
import { adaptersIn, faultOf as faultOfAdapter, loadModule } from "../fault-files.js";
import type { SteadinessTask } from "./job.js";

const NATIVE_FOLDER = ".measurements/native";

const native = {
  ...(await loadModule<typeof import("../../faults/native/catalogue.js")>("faults/native/catalogue.ts")),
  ...(await loadModule<typeof import("../../faults/native/fault.js")>("faults/native/fault.ts")),
};

/** A native fault is a list of edits, so its ring is written out here, in each language. */
function writeNativeFaults(): Map<string, Fault> {
  mkdirSync(NATIVE_FOLDER, { recursive: true });
  const written = Object.entries(native.NATIVE_FAULTS).flatMap(([name, fault]) =>
    native.NATIVE_FAULT_ENDINGS.map(
      (ending) => [native.writeNativeFault(name, fault, ending, NATIVE_FOLDER), fault] as const,
    ),
  );
  return new Map(written);
}

const nativeFaults = writeNativeFaults();

export function allRings(): string[] {
  const natives = [...nativeFaults.keys(), ...native.rightNativeRings()];
  return [...adaptersIn("faults"), ...natives, ...referenceRingNames(), "examples/ringbuf.adapter.js"];
}

/** What is wrong with a ring, if anything is. */
export async function faultOf(ring: string): Promise<Fault | undefined> {
  return /^faults\/.*\.adapter\./.test(ring) ? faultOfAdapter(ring) : nativeFaults.get(ring);
}

/** A broken ring goes to a deterministic stage. Only a browser shows the faults of a worklet, so they are left out. */
export function stageOfFault({ stage, surestStage = "interleave" }: Fault): StageName | undefined {
  if (STAGE_PLANS[stage].onRequest) return undefined;
  return stage === "stress" ? surestStage : stage;
}

export async function tasksOfFault(ring: string, fault: Fault): Promise<SteadinessTask[]> {
  const stage = stageOfFault(fault);
  const clause = fault.stage === "stress" ? undefined : fault.clause;
  return stage ? [{ ring, source: await bundleRing(ring), kind: fault.kind, stage, clause }] : [];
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
