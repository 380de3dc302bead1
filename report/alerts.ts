// What the formats that point at a line of code have in common.
import { relative, sep } from "node:path";
import type { CheckReport, SourceLocation, Trace } from "../spec/results.js";
import { brokenChecks, renderCheck, setupName } from "./check.js";
import { UNCHECKED_ADVICE, UNCHECKED_ID, uncheckedMessage, uncheckedName, uncheckedOf } from "./unchecked.js";

export interface CodeAlert {
  /** A clause's id, or `UNCHECKED_ID`. */
  readonly rule: string;
  readonly level: "error" | "warning";
  /** The same for one problem from run to run. */
  readonly title: string;
  readonly message: string;
  /** As the terminal shows it. */
  readonly details: string;
  /** The line to blame, or else the adapter's first. */
  readonly location: SourceLocation;
  readonly trace?: Trace;
}

/** Each failure, each warning, and each function that was not checked. */
export function codeAlerts({ rings }: CheckReport): CodeAlert[] {
  const broken = brokenChecks(rings).map(
    ([ring, check]): CodeAlert => ({
      rule: check.clause,
      level: check.status === "fail" ? "error" : "warning",
      title: `${setupName(ring, check)} ${check.stage} ${check.clause}`,
      message: check.message,
      details: renderCheck(ring, check),
      location: check.location ?? { file: ring.source, line: 1 },
      trace: check.trace,
    }),
  );
  const unchecked = uncheckedOf(rings).map(
    ([ring, each]): CodeAlert => ({
      rule: UNCHECKED_ID,
      level: "warning",
      title: `${ring.name} ${UNCHECKED_ID} ${uncheckedName(each)}`,
      message: uncheckedMessage(each),
      details: `${uncheckedMessage(each)}\n${UNCHECKED_ADVICE}`,
      location: { file: ring.source, line: 1 },
    }),
  );
  return [...broken, ...unchecked];
}

/** @param workspace The root of the checkout, which code hosts count paths from. */
export function pathFrom(workspace: string, file: string): string {
  return relative(workspace, file).split(sep).join("/");
}
