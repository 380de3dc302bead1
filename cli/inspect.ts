import { statSync } from "node:fs";
import { resolve } from "node:path";
import { builtFile } from "../harness/built.js";
import { bundlePackage, bundleRing } from "../harness/load/bundle.js";
import { NO_ADAPTER } from "../harness/load/validate.js";
import { runSandboxed } from "../harness/sandbox/sandbox.js";
import { InputError } from "../spec/errors.js";
import type { RingSource } from "../spec/stage.js";
import { adaptRing } from "./init/adapt.js";
import { refuseUnfinished } from "./init/unfinished.js";
import type { RingDeclaration, RingSetup } from "./jobs/inspect.js";
import { explainStop, type JobStop } from "./stopped-job.js";
import { isPackage, resolveRing } from "./rings.js";

export interface InspectedRing extends RingDeclaration {
  /** How the user named it. */
  readonly argument: string;
  readonly source: RingSource;
  /** The source of the adapter, where the user gave a ring and ringkit wrote one. */
  readonly adapter?: string;
  /** None if no ring could be made. */
  readonly setups: readonly RingSetup[];
  /** Why no ring could be made. */
  readonly stop?: JobStop;
}

async function inspectSource(argument: string, source: RingSource, signal?: AbortSignal): Promise<InspectedRing> {
  let declared: RingDeclaration | undefined;
  const outcome = await runSandboxed<RingSource, RingDeclaration, RingSetup[]>(
    builtFile("cli/jobs/inspect.js"),
    source,
    {
      onNote: (note) => (declared = note),
      signal,
    },
  );
  if (outcome.kind === "refused") throw new InputError(outcome.message);
  if (outcome.kind === "done") return { ...(declared as RingDeclaration), argument, source, setups: outcome.result };
  const stop = explainStop(outcome, source, "createRing, attachProducer and attachConsumer made a first ring");
  if (!declared) throw new InputError(`${argument} could not be loaded: ${stop.reason}.`);
  return { ...declared, argument, source, setups: [], stop };
}

/** Finds, bundles and loads a `<ring>` argument, away from this process. A wrong adapter is an `InputError`. */
export async function inspectRing(argument: string, signal?: AbortSignal): Promise<InspectedRing> {
  const path = isPackage(argument) ? undefined : resolveRing(argument);
  try {
    return await inspectSource(
      argument,
      await (path ? bundleRing(path) : bundlePackage(argument, resolve("."))),
      signal,
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (!error.message.includes(NO_ADAPTER)) {
      if (path && statSync(path).isFile()) refuseUnfinished(path, error.message);
      throw error;
    }
  }
  const { source, text } = await adaptRing(argument, signal);
  return { ...(await inspectSource(argument, source, signal)), adapter: text };
}
