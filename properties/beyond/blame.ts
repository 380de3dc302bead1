import type { ClauseId } from "../../spec/clauses.js";
import type { Failure, Player } from "./player.js";
import type { Call } from "./run.js";

export interface Blame {
  /** The clause to report. */
  readonly clause: ClauseId;
  /** The clause of the calls at fault, which are then made no more. It differs for a hang or an exception. */
  readonly culprit?: ClauseId;
}

const isConduct = (clause: ClauseId | undefined): boolean => clause === "call.returns" || clause === "call.no-throw";

/** Clauses that no plain call can stand in for, and whose own checks say exactly what is wrong. */
const SELF_EVIDENT = /^(time|format|lock|delay)\./;

/**
 * Finds the calls at fault, since damage may show only in a later call: puts plain calls in the place of each suspect,
 * and sees whether the run still fails. Gives nothing if the ring fails as a plain queue, which is not ours to report.
 */
export function blame(player: Player, { run, clause, plainCalls }: Failure): Blame | undefined {
  const clauseOf = ({ name }: Call): ClauseId | undefined => player.kinds.get(name)?.clause;
  const suspects = [...new Set(run.calls.map(clauseOf).reverse())].filter((suspect) => suspect !== undefined);
  const failing = run.calls.length > plainCalls.length ? clauseOf(run.calls[plainCalls.length]) : undefined;
  const failsWithout = (cleared: readonly (ClauseId | undefined)[]): Failure | undefined => {
    const calls = run.calls.flatMap((call, index) =>
      cleared.includes(clauseOf(call)) ? (plainCalls[index] ?? []) : [call],
    );
    return player.play({ size: run.size, calls }).failure;
  };

  if (suspects.includes("delay.touch") && !isConduct(clause) && !failsWithout(["delay.touch"])) {
    return { clause: "delay.touch", culprit: "delay.touch" };
  }
  if (clause && SELF_EVIDENT.test(clause)) return { clause, culprit: clause };
  if (player.ring.delay) return clause && { clause, culprit: failing };
  if (suspects.length === 0 || failsWithout(suspects)) return undefined;
  const culprit = suspects.find((suspect) => suspect !== failing && !failsWithout([suspect])) ?? suspects[0];
  return { clause: isConduct(clause) ? (clause as ClauseId) : culprit, culprit };
}
