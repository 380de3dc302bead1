import { attachAll, requestFor } from "../../spec/subject.js";
import { type Call, countOf, type Op, SINGLES, sideOf } from "../calls.js";
import { available, isEmptyOrFull, peekOrAt, peerClosed, waitFor, waitForAsync } from "./looking.js";
import { receiveMessage, sendMessage } from "./messages.js";
import { pop, read, skip } from "./reading.js";
import type { Session } from "./session.js";
import { readSlices, writeSlices } from "./slices.js";
import { push, write } from "./writing.js";

/** Makes one call and checks it. Throws a `Mismatch` if the ring departs from the contract. */
type Player = (session: Session, call: Call) => void | Promise<void>;

const justCall: Player = (session) => void session.invoke();

/** The contract does not say whether one of several speaks for all, so they all do it. */
const callOnEach: Player = (session, call) => {
  const { producers, consumers } = session.current.open;
  const everyone = sideOf(call) === "producer" ? producers : consumers;
  const op = call.op as "close";
  const present = everyone.filter((_, by) => session.oracle.allows({ ...call, by }));
  session.enter(() => present.forEach((side) => side[op]?.()));
};

const copyRing: Player = (session) => {
  const { ring, current, oracle } = session;
  const request = requestFor(ring, { ...session.size, capacity: oracle.requested });
  const open = session.enter(() => attachAll(ring, ring.copyRing?.(current.open.handle), request));
  session.other = current;
  session.current = { open, oracle: oracle.copy(), isCopy: true };
};

const resizeRing: Player = (session, call) => {
  const { ring, current } = session;
  const request = requestFor(ring, { ...session.size, capacity: call.capacity ?? 0 });
  current.open = session.enter(() => attachAll(ring, ring.resizeRing?.(current.open.handle, { ...request }), request));
};

const PLAYERS: Readonly<Record<Exclude<Op, "swap">, Player>> = {
  write,
  read,
  push: (session, call) => (session.ring.layout === "messages" ? sendMessage : push)(session, call),
  pop: (session, call) => (session.ring.layout === "messages" ? receiveMessage : pop)(session, call),
  writeSlices,
  readSlices,
  writeMessage: sendMessage,
  readMessage: receiveMessage,
  skip,
  peek: peekOrAt,
  at: peekOrAt,
  available,
  isEmpty: isEmptyOrFull,
  isFull: isEmptyOrFull,
  waitFor,
  waitForAsync,
  peerClosed,
  clear: justCall,
  flush: justCall,
  leave: justCall,
  touch: justCall,
  reset: callOnEach,
  close: callOnEach,
  copyRing,
  resizeRing,
};

/**
 * Makes a call on the session's ring and its model, unless the contract does not allow it now. Throws a `Mismatch` if
 * they differ. Only `waitForAsync` gives a promise, which must settle before the next call.
 */
export function play(session: Session, call: Call): void | Promise<void> {
  if (session.isOver || !session.oracle.allows(call)) return;
  if (call.op === "swap") {
    if (session.other) [session.current, session.other] = [session.other, session.current];
    return;
  }
  if (call.op === "copyRing" && session.other) return;
  const { oracle } = session;
  const times = SINGLES.includes(call.op) ? countOf(call) : 1;
  for (let time = 0; time < times && !session.isOver; time++) {
    session.begin(call);
    const pending = PLAYERS[call.op](session, call);
    if (pending) return pending.then(() => oracle.apply(call));
    oracle.apply(call);
  }
}
