import { WAIT_MS } from "../ring/calls.js";
import { isContended } from "./amounts.js";
import type { Case } from "./case.js";
import { type Event, precedes } from "./history.js";
import type { Supply } from "./supply.js";
import type { Violation } from "./violation.js";

/** A clock in whole milliseconds may end a wait this much early. */
const CLOCK_TICK_MS = 1;

/** An instant of a call, as a call of its own. */
function instant(event: Event, time: number): Event {
  return { ...event, start: time, end: time };
}

/** Whether there was surely as much as a wait asked for. For messages only "none" and "some" mean anything. */
function isMet(history: Case, wait: Event, supply: number): boolean {
  const { ring, capacity } = history.setting;
  return supply >= (ring.layout === "messages" && history.isProducer(wait) ? capacity : wait.size);
}

function checkWaking(history: Case, event: Event, supply: Supply): Violation | undefined {
  if (event.strandedAt === undefined) return undefined;
  const then = instant(event, event.strandedAt);
  const close = history.peerClose(event);
  const hasClosed = close !== undefined && precedes(close, then);
  if (!hasClosed && !isMet(history, event, supply.least(then))) return undefined;
  const cause = hasClosed ? "its peer had closed" : `the ${history.isProducer(event) ? "room" : "data"} was there`;
  return {
    clause: "wait.wakes",
    event,
    explain: (words) => `A wake-up was lost: ${words.call(event)} slept on until its time-out, although ${cause}.`,
  };
}

function checkGivingUp(history: Case, event: Event, supply: Supply): Violation | undefined {
  const close = history.peerClose(event);
  const timedOut = event.elapsed >= WAIT_MS - CLOCK_TICK_MS;
  const wrong = (clause: Violation["clause"], why: string): Violation => ({
    clause,
    event,
    expected: "true",
    explain: (words) => `${words.call(event)} ${why}.`,
  });
  if (event.elapsed > 0 && isContended(history, event) && !timedOut) return undefined;
  if (isMet(history, event, supply.least(event)) && !isContended(history, event)) {
    return wrong(
      close ? "close.drains" : "wait.result",
      "gave up, although what it asked for was there before it began",
    );
  }
  if (timedOut) return undefined;
  if (!close || precedes(event, close)) {
    return { ...wrong("wait.result", "gave up before its time-out, and its peer had not closed"), expected: undefined };
  }
  const atClose = { ...event, start: Math.max(event.start, close.start), end: event.end };
  return isMet(history, event, supply.least(atClose))
    ? wrong("close.drains", "reported the end, although what it asked for came before the close")
    : undefined;
}

function checkPeerClosed(history: Case, event: Event, seenBefore: boolean): Violation | undefined {
  const close = history.peerClose(event);
  const isWrong = event.count
    ? !close || precedes(event, close)
    : seenBefore || (close !== undefined && precedes(close, event));
  if (!isWrong) return undefined;
  return {
    clause: "close.seen",
    event,
    expected: String(!event.count),
    explain: () =>
      event.count
        ? "peerClosed() was true before the peer had closed."
        : "peerClosed() was false after the peer had closed.",
  };
}

/** Once a consumer has seen the close, `available` may no longer lag. */
function checkLastCount(history: Case, event: Event, supply: Supply): Violation | undefined {
  const isExact = event.name === "available" && history.setting.ring.layout !== "messages";
  const due = Math.min(supply.least(event), isExact ? Infinity : 1);
  if (history.isProducer(event) || event.count >= due || isContended(history, event)) return undefined;
  return {
    clause: "close.drains",
    event,
    expected: isExact ? String(due) : undefined,
    explain: (words) =>
      `The close had been seen, but ${words.call(event)} did not count all that was written before it.`,
  };
}

/** Whether one thread's waits, and what it saw of a close, were right. */
export function checkSignals(history: Case, thread: number, supply: Supply): Violation | undefined {
  let hasSeenClose = false;
  let violation: Violation | undefined;
  for (const event of history.events) {
    if (event.thread !== thread) continue;
    if (event.kind === "wait") violation ??= checkWaking(history, event, supply);
    if (event.kind === "wait" && !event.count) violation ??= checkGivingUp(history, event, supply);
    if (event.kind === "count" && hasSeenClose) violation ??= checkLastCount(history, event, supply);
    if (event.name !== "peerClosed") continue;
    violation ??= checkPeerClosed(history, event, hasSeenClose);
    hasSeenClose ||= event.count === 1;
  }
  return violation;
}
