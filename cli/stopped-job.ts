import { Locator } from "../harness/load/locate.js";
import type { SandboxOutcome } from "../harness/sandbox/job.js";
import type { Finding, RingSource } from "../spec/stage.js";

/** Why a job gave no result. */
export interface JobStop {
  /** Completes "not checked: …". */
  readonly reason: string;
  /** The ring's failure, where the ring is to blame. */
  readonly finding?: Finding;
  /** What kept the job from running, where it is not. */
  readonly error?: string;
}

function blame(clause: Finding["clause"], reason: string, doing: string, location?: Finding["location"]): JobStop {
  return { reason, finding: { clause, status: "fail", message: `While ${doing}, ${reason}.`, location } };
}

/** @param doing What the job was at, such as `making a first ring`. */
export function explainStop(
  outcome: Exclude<SandboxOutcome<unknown>, { kind: "done" }>,
  source: RingSource,
  doing: string,
): JobStop {
  switch (outcome.kind) {
    case "interrupted":
      return { reason: "the run was interrupted" };
    case "refused":
      return { reason: outcome.message, error: outcome.message };
    case "silent":
      return blame("call.returns", `a call did not return within ${outcome.seconds} s`, doing);
    case "out-of-memory":
      return blame(
        "memory.bounded",
        `the ring took more than ${outcome.mebibytes} MiB of memory and was stopped`,
        doing,
      );
    case "ended":
      return blame("call.no-crash", `the ring stopped the check: ${outcome.how}`, doing);
    case "threw": {
      const location = new Locator(source).locate(outcome);
      if (location || outcome.stack === "")
        return blame("call.no-throw", `the ring threw ${outcome.message}`, doing, location);
      return {
        reason: `ringkit itself failed (${outcome.message})`,
        error: `ringkit itself failed, which is a bug in it: ${outcome.stack}`,
      };
    }
  }
}
