import { showMessage } from "../../core/trace.js";
import type { ClauseId } from "../../spec/clauses.js";
import { isWhole } from "../../spec/is-whole.js";
import { isAllowed } from "../../spec/model/allowed.js";
import type { Op } from "../../spec/op.js";
import { counted, showValue } from "../../spec/phrases.js";
import { longestMessage } from "../../spec/subject.js";
import { listLiteral } from "../explain/literals.js";
import { Mismatch, requireType } from "./mismatch.js";
import { dueToLook } from "./reading.js";
import type { Player, Session } from "./session.js";
import { withQueued } from "./wording.js";
import { finishWithSource } from "./writing.js";

/** No plain message has this byte, so it shows what a call has left alone in its target. */
export const UNTOUCHED = 0xff;

function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array;
}

function isMessage(session: Session, result: unknown, message: number): boolean {
  return isBytes(result) && Buffer.compare(result, session.messages[message]) === 0;
}

function explainWrongMessage(session: Session, result: unknown, due: Uint8Array, at: number): string {
  const { op } = session.step;
  if (result === undefined) return `${withQueued(session, session.model.queued(op))}, ${op.op} gave none`;
  if (!isBytes(result)) return `${op.op} gave ${showValue(result)}, which is no Uint8Array`;
  if (result.length !== due.length) {
    return `a message of ${counted(due.length, "byte")} was due, but ${op.op} gave one of ${result.length}`;
  }
  return `byte ${at} of a message of ${counted(due.length, "byte")} went in as ${due[at]} and came out as ${result[at]}`;
}

/** Where a regression test has the message that a call gave, by its carrier. */
const VARIABLES: Readonly<Record<string, string>> = {
  value: "result",
  view: "views[0]",
  target: "(result < 0 ? undefined : target.slice(1, 1 + result))",
};

/** Insists that the current call gave this message, or `undefined` if there is none. */
function requireMessage(session: Session, message: number | undefined, clause: ClauseId): void {
  const { op, call, message: result } = session.step;
  if (message === undefined ? result === undefined : isMessage(session, result, message)) {
    if (message !== undefined) session.step.frames = [message];
    return;
  }
  const given = VARIABLES[call.carrier as string];
  const due = message === undefined ? undefined : session.messages[message];
  const at = isBytes(result) && due ? due.findIndex((byte, index) => byte !== result[index]) : 0;
  const actual = isBytes(result)
    ? showMessage(result, Math.min(at, result.length - 1))
    : showValue(result ?? (call.gives === "length" ? -1 : result));
  if (!due) {
    const assertion = `assert.equal(${given}, undefined);`;
    const what = `with no message queued, ${op.op} gave ${actual}`;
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
  const { op, result } = session.step;
  const due = result ? 1 : 0;
  const isEntire = (view: unknown): boolean => isBytes(view) && view.length === (length ?? view.length);
  if (views.length === due && views.every(isEntire)) return;
  const actual =
    views.length === due
      ? `handed out ${isBytes(views[0]) ? `a view of ${counted(views[0].length, "byte")}` : showValue(views[0])}`
      : `called back ${counted(views.length, "time")}`;
  const ofLength = length === undefined ? "" : ` && view.length === ${length}`;
  throw new Mismatch({
    clause: "message.in-place",
    message: `${op.op} gave ${result}, and ${actual}`,
    expected: result ? `one view${length === undefined ? "" : ` of ${counted(length, "byte")}`}` : "no call back",
    actual: `${result}, and ${actual}`,
    assertion: `assert.ok(views.length === (result ? 1 : 0) && views.every((view) => view instanceof Uint8Array${ofLength}));`,
  });
}

/** Whether the current call offers a message so long that the ring may refuse it with an exception. */
export function isOverlong({ ring, model, step }: Session): boolean {
  return (step?.op.length ?? 0) > longestMessage(ring, model.capacity);
}

export const sendMessage: Player = (session, op) => {
  const { ring, model, step } = session;
  const length = op.length ?? 0;
  const frames = session.takeFrames(length, op.value);
  const source = session.arrayFor(length, frames);
  const bytes = (source.chunk as Uint8Array).slice();
  session.messages.push(bytes);
  const views: unknown[] = [];
  const callback = (view: unknown): void => {
    views.push(view);
    if (isBytes(view) && view.length === length) view.set(bytes);
  };
  return {
    given: { value: source.chunk, length, callback },
    judge() {
      requireType(op.op, step.result, "boolean");
      if (step.call.carrier === "value") finishWithSource(session, source, frames);
      else requireOneView(session, views, length);
      if (step.result || isAllowed(model.results(op), 0) || session.ignored.has("message.fits"))
        return Number(step.result);
      const longest = longestMessage(ring, model.capacity);
      const why =
        ring.whenFull === "grow" ? "the ring is meant to grow" : `the ring is empty and maxMessage is ${longest}`;
      session.require(
        { values: [true] },
        "message.fits",
        () => `${why}, but it refused a message of ${counted(length, "byte")}`,
      );
      return 0;
    },
  };
};

/** How many of the oldest made way is the ring's choice. Equal messages make it unclear even whether any is left. */
function dropLost(session: Session): void {
  const { op, message } = session.step;
  const queue = session.model.queueOf(op);
  const queued = queue.frames();
  const isNewest = ({ frames }: { frames?: readonly number[] }): boolean =>
    frames !== undefined &&
    queued.length > 0 &&
    isMessage(session, session.messages[frames[0]], queued[queued.length - 1]);
  const lost = queued.findIndex((each) => isMessage(session, message, each));
  queue.drop(message === undefined && session.steps.some(isNewest) ? queued.length : Math.max(0, lost));
}

/** The message that a call put into its target, which is a view with one byte to spare on each side. */
function messageIn(session: Session, memory: Uint8Array): Uint8Array | undefined {
  const { op, result } = session.step;
  requireType(op.op, result, "count");
  const length = Math.max(0, result as number);
  const expected = memory
    .slice()
    .fill(UNTOUCHED, 0, 1)
    .fill(UNTOUCHED, 1 + length);
  if (Buffer.compare(memory, expected) === 0 && isWhole(result, -1, memory.length)) {
    return result === -1 ? undefined : memory.slice(1, 1 + length);
  }
  throw new Mismatch({
    clause: "message.into",
    message: `${op.op} gave ${result}, and left ${showValue(memory)} in and round its target`,
    expected: `${showValue(expected)} there`,
    assertion: `assert.ok(Number.isInteger(result) && result >= -1);\nassert.deepEqual([...target], ${listLiteral(expected)});`,
  });
}

export const receiveMessage: Player = (session, op) => {
  const { model, step } = session;
  const { carrier, clause } = step.call;
  const views: unknown[] = [];
  // The view is valid only inside the callback.
  const callback = (view: unknown): void => void views.push(isBytes(view) ? Uint8Array.from(view) : view);
  const candidates = carrier === "target" ? model.queueOf(op).frames(model.losesMessages ? Infinity : 1) : [];
  step.targetLength = Math.max(0, ...candidates.map((each) => session.messages[each].length)) + (op.after ?? 0);
  const memory = carrier === "target" ? new Uint8Array(step.targetLength + 2).fill(UNTOUCHED) : undefined;
  return {
    given: { callback, chunk: memory?.subarray(1, -1) },
    judge() {
      const { step } = session;
      if (carrier === "view") {
        requireType(op.op, step.result, "boolean");
        requireOneView(session, views);
      }
      step.message = memory ? messageIn(session, memory) : carrier === "view" ? views[0] : step.result;
      if (model.losesMessages) dropLost(session);
      requireMessage(session, model.due(op, 1)[0], (!step.call.isBasic && clause) || "message.whole");
      return step.message === undefined ? 0 : 1;
    },
  };
};

/** The message that a look has to show on a ring that loses some. At a place, any that may be left will do, or none. */
function dueAfterLosses(session: Session, op: Op): number | undefined {
  const { model, step } = session;
  const { end, parameters } = step.call;
  if (parameters.includes("index")) {
    const queued = model.queueOf(op).frames();
    return step.message === undefined
      ? undefined
      : (queued.find((each) => isMessage(session, step.message, each)) ?? queued[0]);
  }
  if (end === undefined || step.message === undefined) dropLost(session);
  return model.due(op, 1)[0];
}

export const lookAtMessage: Player = (session, op) => ({
  given: { index: op.index ?? 0 },
  judge() {
    const { step, model } = session;
    step.message = step.result;
    const { clause = "message.whole" } = step.call;
    requireMessage(
      session,
      model.losesMessages
        ? dueAfterLosses(session, op)
        : dueToLook(session, op, (result, message) => isMessage(session, result, message)),
      clause,
    );
    return 0;
  },
});
