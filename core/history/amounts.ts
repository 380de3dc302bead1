import type { ClauseId } from "../../spec/clauses.js";
import { isAllowed } from "../../spec/model/allowed.js";
import { isMovable, mayBlock } from "../../spec/offered.js";
import { counted, grouped } from "../../spec/phrases.js";
import { promisesRoom } from "../../spec/subject.js";
import { type History, type HistoryEvent, type HistoryViolation, isPending, precedes } from "./history.js";
import type { Supply } from "./supply.js";

function moves({ call: { effect, staysInBlock } }: HistoryEvent): boolean {
  return effect === "put" || effect === "take" || (effect === "skip" && !staysInBlock);
}

/** The least that a call must move, or show, if there is this much for it. */
function dueFrom({ contract }: History, event: HistoryEvent, supply: number): number {
  const { op, call, size } = event;
  if (call.effect === "look") return Number(isMovable(call) && supply > (op.index ?? 0));
  if (!moves(event)) return 0;
  if (!event.isRepeated) return contract.fewest(op, supply);
  const first = contract.fewest({ ...op, count: 1 }, supply);
  return contract.empty.hasLengths && call.effect === "put" ? first : Math.min(size, Math.max(first, supply));
}

/** Whether a call that counts can say that its own side has something. `isEmpty` on a producer cannot. */
export function countsSupply({ contract }: History, { op, call }: HistoryEvent): boolean {
  return call.effect === "count" && !(call.isInverted && isAllowed(contract.results(op, 0), false));
}

/** How much a call says that there is. */
export function claimOf(history: History, event: HistoryEvent): number {
  const { op, call, size, count } = event;
  const { ring, empty } = history.contract;
  if (history.isProducer(event) && !promisesRoom(ring)) return 0;
  if (countsSupply(history, event)) {
    const amount = call.isInverted ? Number(!count) : count * (call.countsFrames ? empty.frameSize : 1);
    return empty.hasLengths ? Math.min(amount, 1) : amount;
  }
  if (empty.hasLengths) return 0;
  if (call.effect === "wait") return count * size;
  return call.effect === "look" ? event.tags.length * ((op.index ?? 0) + 1) : 0;
}

function overclaimed(history: History, event: HistoryEvent, most: number): HistoryViolation {
  const what = history.isProducer(event) ? "room for" : "only";
  return {
    clause: event.call.effect === "wait" ? "wait.result" : "available.safe",
    event,
    expected: event.call.gives === "count" ? `at most ${grouped(most)}` : undefined,
    explain: (words) =>
      `${words.call(event)} promised too much: there was ${what} ${counted(most, "frame")} at the most.`,
  };
}

function brokenPromise(claim: HistoryEvent, event: HistoryEvent, due: number): HistoryViolation {
  const { effect } = claim.call;
  return {
    clause: effect === "wait" ? "wait.result" : effect === "look" ? "order.fifo" : "available.safe",
    event,
    expected: `at least ${counted(due, "frame")}`,
    explain: (words) => `${words.call(claim)} promised more than ${words.call(event)} then found.`,
  };
}

function heldBack(history: History, event: HistoryEvent, due: number): HistoryViolation {
  const what = history.isProducer(event) ? "the room" : "the data";
  return {
    clause: "threads.progress",
    event,
    expected: `at least ${counted(due, history.contract.empty.hasLengths ? "message" : "frame")}`,
    explain: (words) => `${words.call(event)} came up short, although ${what} was there before it began.`,
  };
}

/** Contention may turn a call away, but does not excuse a count that is right in no state of the ring. */
function checkCount(history: History, event: HistoryEvent): HistoryViolation | undefined {
  const { op, call, size, count } = event;
  const { contract } = history;
  if (!moves(event) || count === 0 || count === size) return undefined;
  if (!Number.isInteger(count) || count < 0 || count > size) {
    const explain: HistoryViolation["explain"] = (words) =>
      `${words.call(event)} gave ${count}, which is no count of the ${counted(size, "frame")} that it was asked for.`;
    return { clause: "call.result", event, explain };
  }
  if (event.isRepeated || contract.empty.neverRefuses || isAllowed(contract.results(op, count), count))
    return undefined;
  const { whenFull, whenShort } = contract.ring;
  return {
    clause: (call.effect === "put" ? `full.${whenFull}` : `short.${whenShort}`) as ClauseId,
    event,
    expected: `0 or ${grouped(size)}`,
    explain: (words) => `${words.call(event)} moved only part of its frames, but has to move all or none.`,
  };
}

/** Whether another thread may have used up, between two calls of this one, what the first had found. */
function hasRival(history: History, claim: HistoryEvent, event: HistoryEvent): boolean {
  const { ring } = history.contract;
  return history.events.some((other) => {
    if (other.thread === event.thread || precedes(other, claim) || precedes(event, other)) return false;
    if (history.isProducer(event)) return other.call.effect === "put" || other.call.effect === "close";
    if (history.isProducer(other)) return other.call.effect === "discard" || ring.whenFull === "overwrite";
    return ring.threads !== "broadcast";
  });
}

/** Whether one thread's calls found as much as there was, and promised no more. */
export function checkAmounts(history: History, thread: number, supply: Supply): HistoryViolation | undefined {
  let promise: { claim: HistoryEvent; left: number } | undefined;
  for (const event of history.events) {
    const { call, count, size } = event;
    if (event.thread !== thread || isPending(event)) continue;
    // What such a put owes is all of its frames, and that is judged with the waits.
    const isExcused = call.effect === "put" && (mayBlock(history.contract.ring, call) || history.peerClose(event));
    const miscounted = isExcused ? undefined : checkCount(history, event);
    if (miscounted) return miscounted;
    const claimed = claimOf(history, event);
    if (claimed > 0 && call.effect !== "look" && claimed > supply.most(event))
      return overclaimed(history, event, supply.most(event));
    if (promise && hasRival(history, promise.claim, event)) promise = undefined;
    if (count < size && !isExcused && (moves(event) || call.effect === "look") && !history.isContended(event)) {
      const promised = promise ? dueFrom(history, event, promise.left) : 0;
      if (promise && count < promised) return brokenPromise(promise.claim, event, promised);
      const due = dueFrom(history, event, supply.least(event));
      if (count < due) return heldBack(history, event, due);
    }
    if (call.effect === "discard") promise = undefined;
    if (promise && (moves(event) || call.effect === "skip")) promise.left -= count;
    if (claimed > (promise?.left ?? 0)) promise = { claim: event, left: claimed };
  }
  return undefined;
}
