import type { ClauseId } from "../../spec/clauses.js";
import { counted, showValue } from "../../spec/phrases.js";
import type { Subject } from "../../spec/subject.js";
import type { Call } from "../calls.js";
import { Mismatch, requireType } from "./mismatch.js";
import type { Session } from "./session.js";
import { showFrames, withQueued } from "./wording.js";
import { finishWithSource } from "./writing.js";

/** The longest message that it cannot be a mistake to offer. A longer one may be refused with an exception. */
export function longestValid(ring: Subject, requested: number): number {
  const capacity = ring.holds(requested);
  return ring.maxMessage?.(capacity) ?? Math.floor(capacity / 4);
}

export function showMessage(bytes: Uint8Array, focus = 0): string {
  return showFrames(bytes.length, (index) => [bytes[index]], focus);
}

function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array;
}

export function isMessage(session: Session, result: unknown, message: number): boolean {
  return isBytes(result) && Buffer.compare(result, session.messages[message]) === 0;
}

function explainWrongMessage(session: Session, result: unknown, due: Uint8Array, at: number): string {
  const { call } = session.step;
  if (result === undefined) return `${withQueued(session, session.oracle.queued(call))}, ${call.op} gave none`;
  if (!isBytes(result)) return `${call.op} gave ${showValue(result)}, which is no Uint8Array`;
  if (result.length !== due.length) {
    return `a message of ${counted(due.length, "byte")} was due, but ${call.op} gave one of ${result.length}`;
  }
  return `byte ${at} of a message of ${counted(due.length, "byte")} went in as ${due[at]} and came out as ${result[at]}`;
}

/** Insists that the current call gave this message, or `undefined` if there is none. */
export function requireMessage(session: Session, message: number | undefined, clause: ClauseId): void {
  const { op } = session.step.call;
  const result = op === "readMessage" ? session.step.view : session.step.result;
  if (message === undefined ? result === undefined : isMessage(session, result, message)) {
    if (message !== undefined) session.step.frames = [message];
    return;
  }
  if (result instanceof Promise) requireType(op, result, "value");
  const given = op === "readMessage" ? "views[0]" : "result";
  const due = message === undefined ? undefined : session.messages[message];
  const at = isBytes(result) && due ? due.findIndex((byte, index) => byte !== result[index]) : 0;
  const actual = isBytes(result) ? showMessage(result, Math.min(at, result.length - 1)) : showValue(result);
  if (!due) {
    const assertion = `assert.equal(${given}, undefined);`;
    const what = `with no message queued, ${op} gave ${actual}`;
    throw new Mismatch({ clause, message: what, expected: "undefined", actual, assertion });
  }
  const tests = [`assert.ok(${given} instanceof Uint8Array);`, `assert.equal(${given}.length, ${due.length});`];
  throw new Mismatch({
    clause,
    message: explainWrongMessage(session, result, due, at),
    expected: showMessage(due, at),
    actual,
    assertion: [...tests, ...(at in due ? [`assert.equal(${given}[${at}], ${due[at]});`] : [])].join("\n"),
  });
}

/** An in-place call hands out one view if it gives true, and none otherwise. */
function requireOneView(session: Session, views: readonly unknown[], length?: number): void {
  const { call, result } = session.step;
  const due = result ? 1 : 0;
  const isWhole = (view: unknown): boolean => isBytes(view) && view.length === (length ?? view.length);
  if (views.length === due && views.every(isWhole)) return;
  const actual =
    views.length === due
      ? `handed out ${isBytes(views[0]) ? `a view of ${counted(views[0].length, "byte")}` : showValue(views[0])}`
      : `called back ${counted(views.length, "time")}`;
  const ofLength = length === undefined ? "" : ` && view.length === ${length}`;
  throw new Mismatch({
    clause: "message.in-place",
    message: `${call.op} gave ${result}, and ${actual}`,
    expected: result ? `one view${length === undefined ? "" : ` of ${counted(length, "byte")}`}` : "no call back",
    actual: `${result}, and ${actual}`,
    assertion: `assert.ok(views.length === (result ? 1 : 0) && views.every((view) => view instanceof Uint8Array${ofLength}));`,
  });
}

function offerMessage(session: Session, call: Call, length: number): boolean {
  const frames = session.takeFrames(length, call.value);
  const source = session.arrayFor(length, frames);
  const bytes = (source.chunk as Uint8Array).slice();
  session.messages.push(bytes);
  const views: unknown[] = [];
  const fill = (view: unknown): void => {
    views.push(view);
    if (isBytes(view) && view.length === length) view.set(bytes);
  };
  const isTaken = call.op === "push" ? session.invoke(source.chunk) : session.invoke(length, fill);
  requireType(call.op, isTaken, "boolean");
  if (call.op === "push") finishWithSource(session, source, frames);
  else requireOneView(session, views, length);
  return isTaken as boolean;
}

/** `push` and `writeMessage`. */
export function sendMessage(session: Session, call: Call): void {
  const { ring, oracle } = session;
  const length = call.length ?? 0;
  const longest = longestValid(ring, oracle.requested);
  try {
    if (offerMessage(session, call, length)) return oracle.model.append([session.messages.length - 1]);
  } catch (error) {
    session.isOver = length > longest && error instanceof Mismatch && error.departure.clause === "call.no-throw";
    if (session.isOver) return;
    throw error;
  }
  const mustFit = ring.maxMessage && length <= longest && oracle.backlog === 0 && !oracle.isFlushing;
  if (!mustFit || session.ignored.has("message.fits")) return;
  session.require(
    { values: [true] },
    "message.fits",
    () => `the ring is empty and maxMessage is ${longest}, but it refused a message of ${counted(length, "byte")}`,
  );
}

/** Makes the call, and returns the message that it gave. */
function takeMessage(session: Session, call: Call): unknown {
  if (call.op === "pop") return session.invoke();
  const views: unknown[] = [];
  // The view is valid only inside the callback.
  const drain = (view: unknown): void => void views.push(isBytes(view) ? Uint8Array.from(view) : view);
  requireType(call.op, session.invoke(drain), "boolean");
  requireOneView(session, views);
  session.step.view = views[0];
  return views[0];
}

/** `pop` and `readMessage`. */
export function receiveMessage(session: Session, call: Call): void {
  const { model } = session.oracle;
  const reader = session.oracle.readerOf(call);
  const result = takeMessage(session, call);
  if (session.ring.whenFull === "overwrite") {
    // How many of the oldest made way is the ring's choice. Equal messages make it unclear even whether any is left.
    const queued = model.contents(reader);
    const lost = queued.findIndex((message) => isMessage(session, result, message));
    const mayBeDone = result === undefined && session.steps.some((step) => isEqualToNewest(session, step.frames));
    model.skip(mayBeDone ? queued.length : Math.max(0, lost), reader);
  }
  requireMessage(session, model.at(0, reader), "message.whole");
  model.skip(1, reader);
}

function isEqualToNewest(session: Session, messages: readonly number[] | undefined): boolean {
  const newest = session.oracle.model.contents(session.oracle.readerOf(session.step.call)).at(-1);
  return messages !== undefined && newest !== undefined && isMessage(session, session.messages[messages[0]], newest);
}
