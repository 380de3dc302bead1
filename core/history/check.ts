import type { ClauseId } from "../../spec/clauses.js";
import { range } from "../sizes.js";
import { checkAmounts } from "./amounts.js";
import { misdelivery } from "./delivery.js";
import type { History, HistoryViolation } from "./history.js";
import { Linearizer } from "./linearize.js";
import { checkSignals } from "./signals.js";
import { type Supply, scarcest, suppliesOf } from "./supply.js";

const DELIVERY: readonly ClauseId[] = ["threads.no-loss", "threads.no-duplicate", "threads.no-tearing", "order.fifo"];
/** The clauses of the calls that take the blame for a wrong delivery in a run that has them, the likeliest first. */
const SUSPECTS: readonly ClauseId[] = ["flush.discards", "clear.discards", "close.drains"];

function checkThreads(history: History, threads: readonly number[], supply: Supply): HistoryViolation | undefined {
  let violation: HistoryViolation | undefined;
  for (const thread of threads)
    violation ??= checkSignals(history, thread, supply) ?? checkAmounts(history, thread, supply);
  return violation;
}

/**
 * Looks for an order of the calls, for the next audience and those after it, under which every call was right. If there
 * is none, gives what was wrong with the likeliest.
 *
 * @param rooms What the audiences before it leave the producers.
 */
function checkFrom(history: History, rooms: readonly Supply[]): HistoryViolation | undefined {
  const { ring, audiences, producers } = history.contract;
  const audience = audiences[rooms.length];
  if (!audience) {
    // After a change of format a producer is refused until it adopts it, however much room there is.
    if (history.events.some(({ call }) => call.parameters.includes("format"))) return undefined;
    return checkThreads(history, range(0, producers - 1), scarcest(rooms));
  }
  const linearizer = new Linearizer(history, audience);
  let first: HistoryViolation | undefined;
  for (const removals of linearizer.orders()) {
    const { data, room } = suppliesOf(history, audience, removals);
    const violation = checkThreads(history, audience, data) ?? checkFrom(history, [...rooms, room]);
    if (!violation) return undefined;
    first ??= violation;
    if (ring.whenFull !== "overwrite" && history.events.every(({ call }) => call.effect !== "discard")) break;
  }
  return first ?? misdelivery(history, linearizer.frames, linearizer.furthest());
}

/** Scenarios are shrunk, so a call that is still in a failing one is part of the cause, and its clause names it best. */
function clauseFor({ events, contract }: History, { clause, event }: HistoryViolation): ClauseId {
  if (!DELIVERY.includes(clause) && clause !== "threads.progress") return clause;
  const suspect = SUSPECTS.find((id) => events.some(({ call, start }) => call.clause === id && start <= event.end));
  return suspect ?? (contract.empty.hasLengths && DELIVERY.includes(clause) ? "message.whole" : clause);
}

/**
 * Judges the results of calls that overlap. The frames that came out must be those that the model gives in some order
 * of the calls (linearizability). In that order each call must have moved, counted and waited as the model says, but a
 * call may miss what those that overlap it did, and may be turned away while it contends with one.
 */
export function checkHistory(history: History): HistoryViolation | undefined {
  const violation = history.contract.ring.delay ? undefined : checkFrom(history, []);
  return violation && { ...violation, clause: clauseFor(history, violation) };
}
