import { renderReport } from "../report/terminal.js";
import { InputError } from "../spec/errors.js";
import type { CheckReport, RingResult } from "../spec/results.js";
import { checkRings as checkRingsWithProgress } from "./check-rings.js";
import { ringArgument } from "./rings.js";
import type { CheckOptions } from "./settings.js";

export { renderCheck as formatCheck } from "../report/check.js";
export type { Adapter, RingRequest, Traits } from "../spec/adapter.js";
export type { Consumer, Producer, SliceCallback } from "../spec/contract.js";
export { defineAdapter } from "../spec/define-adapter.js";
export type {
  Check,
  CheckReport,
  RingResult,
  StageName,
  StageSummary,
  Status,
  Trace,
  UncheckedFunction,
} from "../spec/results.js";
export { type CheckOptions, InputError };

/**
 * Checks several rings, and returns the report that `ringkit check --json` writes.
 *
 * @param rings Paths or file URLs of adapters, or names of reference rings.
 * @throws InputError where an adapter or an option is wrong. A ring that fails does not throw.
 */
export async function checkRings(rings: readonly (string | URL)[], options: CheckOptions = {}): Promise<CheckReport> {
  return checkRingsWithProgress(rings.map(ringArgument), options);
}

/**
 * Checks one ring, for any test runner.
 *
 * @example
 * const result = await checkRing("my-ring.adapter.ts");
 * assert.equal(result.verdict, "pass");
 */
export async function checkRing(
  ring: string | URL,
  options: CheckOptions = {},
): Promise<RingResult & Pick<CheckReport, "seed" | "effort">> {
  const { seed, effort, errors, rings } = await checkRings([ring], options);
  if (errors && rings[0].verdict !== "fail") throw new InputError(errors.join("\n"));
  return { ...rings[0], seed, effort };
}

/** A report as the command prints it, without colour. */
export function formatReport(report: CheckReport): string {
  return renderReport(report);
}
