import { isCallName } from "../../spec/calls.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import type { Blame } from "../blame/blame.js";
import { regressionOf } from "./regression.js";
import { traceOf } from "./trace.js";

/** With a full stop, and a capital unless it starts with the name of a call. */
function sentence(text: string): string {
  const startsWithCall = isCallName(text.split(" ")[0]);
  return `${startsWithCall ? text[0] : text[0].toUpperCase()}${text.slice(1)}.`;
}

/** A verdict as the stage reports it. */
export function findingOf({ ring, locate }: StageContext, { clause, failure, cause }: Blame): Finding {
  const { departure, scenario } = failure;
  const cure = cause?.cure && departure.clause !== clause ? `; ${cause.cure}, the same run passes` : "";
  return {
    clause,
    status: "fail",
    message: sentence(`${departure.message}${cure}`),
    trace: traceOf(ring, failure),
    location: "thrown" in departure ? locate(departure.thrown) : undefined,
    regression: regressionOf(ring, failure),
    replay: scenario,
  };
}
