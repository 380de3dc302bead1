import { promisesRoom } from "../../../spec/subject.js";
import { counted, grouped } from "../../../spec/phrases.js";
import { WHOLE_PUTS } from "../ring/calls.js";
import type { Case } from "./case.js";
import { type Event, overlaps, precedes } from "./history.js";
import type { Supply } from "./supply.js";
import type { Violation } from "./violation.js";

/** A lock-free ring with one producer and one consumer has no use for these. */
const LOCKING = ["compareExchange", "exchange", "and", "or", "xor", "wait"];

/** Whether a call may have moved less than it could because it met another: at a lock, or at a claimed slot. */
export function isContended({ events, setting: { ring } }: Case, event: Event): boolean {
  if (event.wasHeldUp) return true;
  if (!events.some((other) => overlaps(event, other))) return false;
  if (ring.threads === "mpsc" || ring.threads === "mpmc" || ring.whenFull === "overwrite") return true;
  return event.atomics.some((name) => LOCKING.includes(name) || (event.count === 0 && name !== "load"));
}

/** The least that a call must move, or show, if there is this much for it. */
function dueFrom(history: Case, event: Event, supply: number): number {
  const { ring, capacity } = history.setting;
  const { name, kind, size } = event;
  if (kind === "look") return Number(supply > (name === "at" ? size : 0));
  if (ring.layout === "messages" && kind === "put") {
    return Number(
      supply >= capacity && ring.maxMessage !== undefined && (name === "fill" || size <= ring.maxMessage(capacity)),
    );
  }
  if (ring.whenFull === "overwrite" && (name === "write" || name === "push")) return size;
  if (kind !== "put" && kind !== "take" && name !== "skip") return 0;
  const policy = kind === "put" ? ring.whenFull : ring.whenShort;
  const isAllOrNothing = WHOLE_PUTS.includes(name) || (policy === "reject" && !event.runsAlone);
  return supply >= size ? size : isAllOrNothing ? 0 : Math.max(0, supply);
}

/** How much a call says that there is. */
function claimOf(history: Case, event: Event): number {
  const { name, kind, size, count } = event;
  const { ring } = history.setting;
  if (history.isProducer(event) && !promisesRoom(ring)) return 0;
  if (ring.layout === "messages") return kind === "count" ? Math.min(count, 1) : 0;
  if (kind === "count") return count;
  if (kind === "wait") return count * size;
  return kind === "look" ? count * (name === "at" ? size + 1 : 1) : 0;
}

function overclaimed(history: Case, event: Event, most: number): Violation {
  const what = history.isProducer(event) ? "room for" : "only";
  return {
    clause: event.kind === "wait" ? "wait.result" : "available.safe",
    event,
    expected: event.name === "available" ? `at most ${grouped(most)}` : undefined,
    explain: (words) =>
      `${words.call(event)} promised too much: there was ${what} ${counted(most, "frame")} at the most.`,
  };
}

function brokenPromise(claim: Event, event: Event, due: number): Violation {
  return {
    clause: claim.kind === "wait" ? "wait.result" : claim.kind === "look" ? "order.fifo" : "available.safe",
    event,
    expected: `at least ${counted(due, "frame")}`,
    explain: (words) => `${words.call(claim)} promised more than ${words.call(event)} then found.`,
  };
}

function heldBack(history: Case, event: Event, due: number): Violation {
  const what = history.isProducer(event) ? "the room" : "the data";
  return {
    clause: "threads.progress",
    event,
    expected: `at least ${counted(due, history.setting.ring.layout === "messages" ? "message" : "frame")}`,
    explain: (words) => `${words.call(event)} came up short, although ${what} was there before it began.`,
  };
}

/** Whether another thread may have used up, between two calls of this one, what the first had found. */
function hasRival(history: Case, claim: Event, event: Event): boolean {
  const { ring } = history.setting;
  return history.events.some((other) => {
    if (other.thread === event.thread || precedes(other, claim) || precedes(event, other)) return false;
    if (history.isProducer(event)) return other.kind === "put";
    if (history.isProducer(other)) return other.name === "flush" || ring.whenFull === "overwrite";
    return ring.threads !== "broadcast";
  });
}

/** Whether one thread's calls found as much as there was, and promised no more. */
export function checkAmounts(history: Case, thread: number, supply: Supply): Violation | undefined {
  let promise: { claim: Event; left: number } | undefined;
  for (const event of history.events) {
    if (event.thread !== thread || event.kind === "other") continue;
    const claimed = claimOf(history, event);
    if (claimed > 0 && event.kind !== "look" && claimed > supply.most(event))
      return overclaimed(history, event, supply.most(event));
    if (promise && hasRival(history, promise.claim, event)) promise = undefined;
    if (!(event.count >= event.size && event.size > 0 && event.kind !== "look") && !isContended(history, event)) {
      const promised = promise ? dueFrom(history, event, promise.left) : 0;
      if (promise && !(event.count >= promised)) return brokenPromise(promise.claim, event, promised);
      const due = dueFrom(history, event, supply.least(event));
      if (!(event.count >= due)) return heldBack(history, event, due);
    }
    if (event.kind === "discard") promise = undefined;
    if (promise && (event.kind === "put" || event.kind === "take" || event.kind === "skip"))
      promise.left -= event.count;
    if (claimed > (promise?.left ?? 0)) promise = { claim: event, left: claimed };
  }
  return undefined;
}
