import type { ClauseId } from "../../../spec/clauses.js";
import { checkAmounts } from "./amounts.js";
import type { Case } from "./case.js";
import { checkDelivery, checkSightings } from "./delivery.js";
import { type Ledger, ledgersOf } from "./ledger.js";
import { readingsOf } from "./sightings.js";
import { checkSignals } from "./signals.js";
import { dataOf, roomOf, type Supply, scarcest } from "./supply.js";
import type { Violation } from "./violation.js";

const DELIVERY: readonly ClauseId[] = ["threads.no-loss", "threads.no-duplicate", "threads.no-tearing", "order.fifo"];

function checkThreads(history: Case, threads: readonly number[], supply: Supply): Violation | undefined {
  let violation: Violation | undefined;
  for (const thread of threads)
    violation ??= checkSignals(history, thread, supply) ?? checkAmounts(history, thread, supply);
  return violation;
}

/**
 * Looks for an account of the frames, for this audience and those after it, under which every call was right.
 * If there is none, gives what was wrong with the likeliest.
 */
function account(history: Case, settled: readonly Ledger[]): Violation | undefined {
  const { audiences, size } = history;
  const audience = audiences[settled.length];
  if (!audience) {
    // After a change of format a producer is refused until it adopts it, however much room there is.
    if (history.events.some(({ name }) => name === "changeFormat")) return undefined;
    const producers = Array.from({ length: size.producers }, (_, thread) => thread);
    return checkThreads(
      history,
      producers,
      scarcest(settled.map((ledger, index) => roomOf(history, audiences[index], ledger))),
    );
  }
  let shallow: Violation | undefined;
  let deep: Violation | undefined;
  for (const sightings of readingsOf(history, audience)) {
    const misread = checkSightings(history, sightings);
    shallow ??= misread;
    for (const ledger of misread ? [] : ledgersOf(history, audience, sightings)) {
      const misdelivered = checkDelivery(history, audience, sightings, ledger);
      shallow ??= misdelivered;
      if (misdelivered) continue;
      const violation = checkThreads(history, audience, dataOf(ledger)) ?? account(history, [...settled, ledger]);
      if (!violation) return undefined;
      deep ??= violation;
    }
  }
  return deep ?? shallow;
}

/** Scenarios are shrunk, so a call that is still in a failing one is part of the cause, and its clause names it best. */
function clauseFor({ events, setting }: Case, { clause, event }: Violation): ClauseId {
  if (!DELIVERY.includes(clause) && clause !== "threads.progress") return clause;
  const made = (name: string): boolean => events.some((other) => other.name === name && other.start <= event.end);
  if (made("flush")) return "flush.discards";
  if (made("clear")) return "clear.discards";
  if (made("close")) return "close.drains";
  return setting.ring.layout === "messages" && DELIVERY.includes(clause) ? "message.whole" : clause;
}

/**
 * Judges the results of a complete run. A call may take effect at any time between its start and its end, and a bulk
 * call frame by frame, so each frame is followed from the call that put it in to the call that removed it.
 */
export function judgeHistory(history: Case): Violation | undefined {
  const violation = history.setting.ring.delay ? undefined : account(history, []);
  return violation && { ...violation, clause: clauseFor(history, violation) };
}
