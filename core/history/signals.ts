import type { ClauseId } from "../../spec/clauses.js";
import { mayBlock } from "../../spec/offered.js";
import { claimOf, countsSupply } from "./amounts.js";
import {
  type History,
  type HistoryEvent,
  type HistoryViolation,
  type Interval,
  isPending,
  precedes,
} from "./history.js";
import type { Supply } from "./supply.js";

/** A clock in whole milliseconds may end a wait this much early. */
const CLOCK_TICK_MS = 1;
/** A wait without a time-out may stop at the longest that a timer can be set for, which is nearly 25 days. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

function wrong(clause: string, event: HistoryEvent, why: string, expected?: string): HistoryViolation {
  return { clause: clause as ClauseId, event, expected, explain: (words) => `${words.call(event)} ${why}.` };
}

/** Whether there was surely as much as a call waits for. For messages only "none" and "some" mean anything. */
function isMet(history: History, event: HistoryEvent, supply: Supply, during?: Interval): boolean {
  const { hasLengths, capacity } = history.contract.empty;
  const needed = hasLengths && history.isProducer(event) ? capacity : event.call.effect === "take" ? 1 : event.size;
  return supply.least(event, during) >= needed;
}

function checkWaking(history: History, event: HistoryEvent, supply: Supply): HistoryViolation | undefined {
  if (event.strandedAt === undefined) return undefined;
  const then = { start: event.strandedAt, end: event.strandedAt };
  const close = history.peerClose(event);
  const hasClosed = close !== undefined && precedes(close, then);
  if (!hasClosed && !isMet(history, event, supply, then)) return undefined;
  const cause = hasClosed ? "its peer had closed" : `the ${history.isProducer(event) ? "room" : "data"} was there`;
  const sleep = isPending(event) ? "waits for ever" : "slept on until its time-out";
  const ranAlone = history.events.every((other) => other === event || precedes(other, event));
  if (ranAlone && !hasClosed && isPending(event)) {
    const clause = event.call.effect === "take" ? "threads.no-loss" : "threads.progress";
    return wrong(clause, event, `${sleep}, although ${cause} before it began`);
  }
  return {
    clause: "wait.wakes",
    event,
    explain: (words) => `A wake-up was lost: ${words.call(event)} ${sleep}, although ${cause}.`,
  };
}

/** A call has come back with nothing, and the reason can only be its peer's close. */
function checkEnd(
  history: History,
  event: HistoryEvent,
  supply: Supply,
  close: Interval,
): HistoryViolation | undefined {
  const sinceClose = { start: Math.max(event.start, close.start), end: event.end };
  if (!isMet(history, event, supply, sinceClose)) return undefined;
  const expected = event.call.effect === "wait" ? "true" : undefined;
  return wrong("close.drains", event, "reported the end, although what it asked for came before the close", expected);
}

function checkGivingUp(history: History, event: HistoryEvent, supply: Supply): HistoryViolation | undefined {
  const close = history.peerClose(event);
  const timedOut = event.elapsed >= Math.min(event.timeoutMs ?? 0, LONGEST_TIMER_MS) - CLOCK_TICK_MS;
  const isContended = history.isContended(event);
  if (event.elapsed > 0 && isContended && !timedOut && (event.mayLock || event.wasHeldUp)) return undefined;
  if (isMet(history, event, supply) && !isContended) {
    const why = "gave up, although what it asked for was there before it began";
    return wrong(close ? "close.drains" : "wait.result", event, why, "true");
  }
  if (timedOut) return undefined;
  if (close) return checkEnd(history, event, supply, close);
  return wrong("wait.result", event, "gave up before its time-out, and its peer had not closed");
}

/** A put that blocks takes everything, and a take that blocks gives something, unless the peer has closed. */
function checkBlocking(history: History, event: HistoryEvent, supply: Supply): HistoryViolation | undefined {
  const isPut = event.call.effect === "put";
  if (event.count >= (isPut ? event.size : 1)) return undefined;
  const close = history.peerClose(event);
  if (close) return isPut ? undefined : checkEnd(history, event, supply, close);
  const what = isPut ? "before everything was taken" : "with nothing";
  return wrong(isPut ? "full.block" : "short.block", event, `returned ${what}, and its peer had not closed`);
}

function checkPeerClosed(history: History, event: HistoryEvent, seenBefore: boolean): HistoryViolation | undefined {
  const close = history.peerClose(event);
  if (event.count) {
    const hasNoPeer = history.isProducer(event) && history.events.some(({ call }) => call.isLast);
    return close || hasNoPeer ? undefined : wrong("close.seen", event, "was true before the peer had closed", "false");
  }
  const isLate = seenBefore || (close !== undefined && precedes(close, event));
  return isLate ? wrong("close.seen", event, "was false after the peer had closed", "true") : undefined;
}

/** Once a consumer has seen the close, a count may no longer lag. */
function checkLastCount(history: History, event: HistoryEvent, supply: Supply): HistoryViolation | undefined {
  const { call } = event;
  if (history.isProducer(event) || call.countsFrames || !countsSupply(history, event)) return undefined;
  const isExact = call.gives === "count" && !history.contract.empty.hasLengths;
  const due = Math.min(supply.least(event), isExact ? Infinity : 1);
  if (claimOf(history, event) >= due || history.isContended(event)) return undefined;
  return {
    clause: "close.drains",
    event,
    expected: isExact ? String(due) : undefined,
    explain: (words) =>
      `The close had been seen, but ${words.call(event)} did not count all that was written before it.`,
  };
}

/** Whether one thread's waits and blocking calls, and what it saw of a close, were right. */
export function checkSignals(history: History, thread: number, supply: Supply): HistoryViolation | undefined {
  let hasSeenClose = false;
  let violation: HistoryViolation | undefined;
  for (const event of history.events) {
    if (event.thread !== thread) continue;
    const { effect } = event.call;
    const blocks = mayBlock(history.contract.ring, event.call);
    if (effect === "wait" || blocks) violation ??= checkWaking(history, event, supply);
    if (isPending(event)) continue;
    if (blocks && !event.isRepeated) violation ??= checkBlocking(history, event, supply);
    if (effect === "wait" && !event.count) violation ??= checkGivingUp(history, event, supply);
    if (hasSeenClose) violation ??= checkLastCount(history, event, supply);
    if (effect !== "closed") continue;
    violation ??= checkPeerClosed(history, event, hasSeenClose);
    hasSeenClose ||= event.count === 1;
  }
  return violation;
}
