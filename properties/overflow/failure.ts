import type { ClauseId } from "../../spec/clauses.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import type { FlowSource } from "./flow/source.js";
import type { Landmark } from "./landmarks.js";
import { payloadOf } from "./payload.js";
import type { Run, Slip } from "./run.js";
import { describeSize, exactly, howLong, roundly, unitOf } from "./wording.js";

/** No ring gets this far in a lifetime, so what goes wrong from here on is only a warning. */
export const OUT_OF_REACH = 1n << 48n;

const MOST_CALLS_SHOWN = 12;

/** A fault that was found, and how to get to it. */
export interface Failure {
  readonly source: FlowSource;
  readonly slip: Slip;
  /** Absent where it was met in a long stream. */
  readonly run?: Run;
  readonly cause?: Landmark["cause"];
  /** It was found by moving counters, and a real stream then failed too. */
  readonly isConfirmed?: boolean;
}

export function clauseOf({ slip }: Failure): ClauseId {
  return slip.position >= OUT_OF_REACH ? "overflow.precision" : "overflow.counters";
}

/** `read(2) gave [0, 0], expected [1, 2]`. */
export function describeSlip({ calls, thrown, isHang }: Slip): string {
  const { call, actual, expected } = calls[calls.length - 1];
  return isHang || thrown !== undefined ? `${call} ${actual}` : `${call} gave ${actual}, expected ${expected}`;
}

function describeWay({ run, isConfirmed }: Failure): string {
  if (!run || run.moved === 0n) return "That much was really streamed.";
  return isConfirmed
    ? "Its counters were moved there, and a real stream confirmed it."
    : "Its counters were moved there, and the same calls succeed a few laps earlier.";
}

export function findingOf(failure: Failure, { locate }: Pick<StageContext, "locate">): Finding {
  const { source, slip, run, cause } = failure;
  const { subject, size, holds } = source;
  const start = run ? run.moved + BigInt(run.streamed) : slip.position;
  const when = howLong(subject, slip.position, Math.min(4 * holds + 4, Number(slip.position) / 4));
  const because = cause ? `, as ${cause.name} reaches ${roundly(cause.value)}` : "";
  const calls = slip.calls.slice(-MOST_CALLS_SHOWN);
  const isWhole = run !== undefined && calls.length === slip.calls.length;
  const queued = isWhole && run.queued > 0 ? " with some still queued" : "";
  return {
    clause: clauseOf(failure),
    status: "fail",
    message: `It goes wrong after ${when}${because}: ${describeSlip(slip).replace(/\.$/, "")}. ${describeWay(failure)}`,
    trace: {
      kind: "calls",
      setup: `${describeSize(size)}, ${isWhole ? `after ${exactly(start)}` : `up to ${exactly(slip.position)}`} ${unitOf(subject)}${queued}`,
      calls,
      queue: slip.queue,
    },
    location: locate(slip.thrown),
    figures: { frames: Number(slip.position) },
    replay: payloadOf(failure),
  };
}
