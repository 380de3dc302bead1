import type { InspectedRing } from "../../cli/inspect.js";
import { groupBy } from "../../spec/group-by.js";
import { type Check, type Status, worstStatus } from "../../spec/results.js";

export type StressCheck = Pick<Check, "status" | "message" | "variant" | "figures">;

/** One ring's stress checks, of all its variants, in short. */
export interface RuntimeResult {
  readonly name: string;
  readonly verdict: Status;
  readonly message?: string;
  readonly moved: number;
}

/** Runs the stress stage on these rings somewhere. */
export type Runtime = (rings: readonly InspectedRing[]) => Promise<{ version: string; results: RuntimeResult[] }>;

export function resultOf(name: string, checks: readonly StressCheck[]): RuntimeResult {
  const verdict = worstStatus(checks.map(({ status }) => status));
  const moved = groupBy(checks, ({ variant }) => variant ?? "").map((ofVariant) =>
    Math.max(...ofVariant.map(({ figures }) => figures?.moved ?? 0)),
  );
  const message = checks.find(({ status }) => status === verdict)?.message;
  return { name, verdict, message, moved: moved.reduce((sum, each) => sum + each, 0) };
}
