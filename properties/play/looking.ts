import { type Call, countOf, peerOf, sideOf } from "../calls.js";
import type { Span } from "../oracle.js";
import { type Allowed, Mismatch, requireType } from "./mismatch.js";
import { isMessage, requireMessage } from "./messages.js";
import { isFrame, requireFrame } from "./reading.js";
import { type Session, threw } from "./session.js";
import { withQueued, withRoom } from "./wording.js";

/** Far longer than the guard waits, so that a wait which sleeps on a count that is there shows as a hang. */
const PATIENT_MS = 30_000;

const ANY_COUNT: Span = { least: 0, most: Infinity };

/** What the side of this call has: room or data. For messages, all that is known is whether there is any. */
function amountFor({ ring, oracle }: Session, call: Call): Span {
  const isProducer = sideOf(call) === "producer";
  const queued = oracle.queued(call);
  if (ring.layout !== "messages") return isProducer ? oracle.room() : { least: queued, most: queued };
  if (isProducer) return ANY_COUNT;
  return queued === 0 ? { least: 0, most: 0 } : { least: ring.whenFull === "overwrite" ? 0 : 1, most: Infinity };
}

function situation(session: Session, call: Call): string {
  const isAboutRoom = sideOf(call) === "producer" && session.ring.layout !== "messages";
  return isAboutRoom ? withRoom(session) : withQueued(session, session.oracle.queued(call));
}

function truth(mayBeTrue: boolean, mayBeFalse: boolean): Allowed {
  return { values: [...(mayBeTrue ? [true] : []), ...(mayBeFalse ? [false] : [])] };
}

/** A ring that overwrites takes any write, so its producer may count the whole capacity as room. */
function neverRefuses({ ring }: Session, call: Call): boolean {
  return ring.whenFull === "overwrite" && sideOf(call) === "producer";
}

export function available(session: Session, call: Call): void {
  const amount = session.invoke();
  requireType("available", amount, "number");
  session.require(
    {
      span: amountFor(session, call),
      values: neverRefuses(session, call) ? [session.oracle.model.capacity, Infinity] : [],
    },
    "available.exact",
    () => `${situation(session, call)}, the ${sideOf(call)}'s available gave ${amount}`,
  );
}

function mayBeEmpty(session: Session, call: Call): Allowed {
  const { oracle } = session;
  if (sideOf(call) === "consumer") {
    const { least, most } = amountFor(session, call);
    return truth(least === 0, most > 0);
  }
  // With several readers, the producer may mean the slowest or the fastest.
  const hasIdleReader = oracle.readers.some((reader) => oracle.model.size(reader) === 0);
  const holdsRoom = oracle.isFlushing || oracle.room().least < oracle.model.capacity;
  return truth(oracle.backlog === 0 || hasIdleReader, oracle.backlog > 0 || holdsRoom);
}

function mayBeFull(session: Session, call: Call): Allowed {
  const { oracle, ring } = session;
  if (ring.layout === "messages") return truth(oracle.backlog > 0 || oracle.isFlushing, true);
  const { least, most } = oracle.room();
  // A consumer may mean that it has a whole capacity to read.
  const hasLess = sideOf(call) === "consumer" && oracle.queued(call) < oracle.model.capacity;
  return truth(least === 0, most > 0 || hasLess);
}

export function isEmptyOrFull(session: Session, call: Call): void {
  const answer = session.invoke();
  requireType(call.op, answer, "boolean");
  const { oracle } = session;
  session.require((call.op === "isEmpty" ? mayBeEmpty : mayBeFull)(session, call), "state.exact", () => {
    const isAboutRoom = call.op === "isFull" && session.ring.layout !== "messages";
    const queued = sideOf(call) === "producer" ? oracle.backlog : oracle.queued(call);
    return `${isAboutRoom ? withRoom(session) : withQueued(session, queued)}, the ${sideOf(call)}'s ${call.op} gave ${answer}`;
  });
}

export function peekOrAt(session: Session, call: Call): void {
  const { oracle, ring } = session;
  const index = call.op === "at" ? (call.index ?? 0) : 0;
  const result = call.op === "at" ? session.invoke(index) : session.invoke();
  const reader = oracle.readerOf(call);
  const isForMessages = ring.layout === "messages";
  if (isForMessages && ring.whenFull === "overwrite") return;
  // As with an array's `at`, a negative index may count from the newest.
  const fromEnd = index < 0 ? oracle.model.at(oracle.queued(call) + index, reader) : undefined;
  const countsFromEnd = fromEnd !== undefined && (isForMessages ? isMessage : isFrame)(session, result, fromEnd);
  const due = countsFromEnd ? fromEnd : oracle.model.at(index, reader);
  (isForMessages ? requireMessage : requireFrame)(session, due, "peek.exact");
}

export function peerClosed(session: Session, call: Call): void {
  const answer = session.invoke();
  requireType("peerClosed", answer, "boolean");
  const peer = peerOf(sideOf(call));
  const isClosed = session.oracle.hasClosed(peer);
  // A producer whose readers have all left has no peer.
  const isVague = session.oracle.readers.length === 0;
  session.require(
    truth(isClosed || isVague, !isClosed),
    "close.seen",
    () => `the ${peer} has ${isClosed ? "" : "not "}closed, but the ${sideOf(call)}'s peerClosed gave ${answer}`,
  );
}

/** Starts a wait, and gives the check of its answer. */
function startWait(session: Session, call: Call): (answer: unknown) => void {
  const count = countOf(call);
  const { least, most } = amountFor(session, call);
  session.step.timeoutMs = call.patient && count <= least ? PATIENT_MS : 0;
  session.invoke(count, session.step.timeoutMs);
  return (answer) => {
    requireType(call.op, answer, "boolean");
    session.require(
      truth(count <= most || neverRefuses(session, call), count > least),
      "wait.result",
      () => `${situation(session, call)}, the ${sideOf(call)}'s wait for ${count} gave ${answer}`,
    );
  };
}

export function waitFor(session: Session, call: Call): void {
  startWait(session, call)(session.step.result);
}

export function waitForAsync(session: Session, call: Call): Promise<void> {
  const check = startWait(session, call);
  const { step } = session;
  if (typeof Object(step.result).then !== "function") {
    throw new Mismatch({
      clause: "call.result",
      message: "waitForAsync gave its answer at once, and not a promise of it",
      expected: "a promise",
      assertion: `assert.equal(typeof promise?.then, "function");`,
    });
  }
  step.hasReturned = false;
  return Promise.resolve(step.result).then(
    (answer) => {
      step.result = answer;
      step.hasReturned = true;
      check(answer);
    },
    (thrown) => Promise.reject(threw(call.op, thrown)),
  );
}
