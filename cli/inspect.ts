import { builtFile } from "../harness/built.js";
import { bundleRing } from "../harness/load/bundle.js";
import { runSandboxed } from "../harness/sandbox/sandbox.js";
import { InputError } from "../spec/errors.js";
import type { RingSource } from "../spec/stage.js";
import type { Declaration, Setup } from "./jobs/inspect.js";
import { explainMishap, type Mishap } from "./mishaps.js";
import { resolveRing } from "./rings.js";

export interface InspectedRing extends Declaration {
  /** How the user named it. */
  readonly argument: string;
  readonly source: RingSource;
  /** None if no ring could be made. */
  readonly setups: readonly Setup[];
  /** Why no ring could be made. */
  readonly mishap?: Mishap;
}

/** Finds, bundles and loads a `<ring>` argument, away from this process. A wrong adapter is an `InputError`. */
export async function inspectRing(argument: string, signal?: AbortSignal): Promise<InspectedRing> {
  const source = await bundleRing(resolveRing(argument));
  let declared: Declaration | undefined;
  const outcome = await runSandboxed<RingSource, Declaration, Setup[]>(builtFile("cli/jobs/inspect.js"), source, {
    onNote: (note) => (declared = note),
    signal,
  });
  if (outcome.kind === "refused") throw new InputError(outcome.message);
  if (outcome.kind === "done") return { ...(declared as Declaration), argument, source, setups: outcome.result };
  const mishap = explainMishap(outcome, source, "createRing, attachProducer and attachConsumer made a first ring");
  if (!declared) throw new InputError(`${argument} could not be loaded: ${mishap.reason}.`);
  return { ...declared, argument, source, setups: [], mishap };
}
