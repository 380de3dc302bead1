import { frameNumbers } from "../../core/data/values.js";
import {
  callTrace,
  describeSize,
  SHOWN,
  showCall,
  showFormat,
  showFrame,
  showFrames,
  showMessage,
  showSample,
  showTime,
} from "../../core/trace.js";
import { timeOf } from "../../spec/model/time.js";
import { isSingle } from "../../spec/offered.js";
import { countOf, sideOf } from "../../spec/op.js";
import { counted, grouped, showValue } from "../../spec/phrases.js";
import type { CallTrace, QueuePicture, TracedCall } from "../../spec/results.js";
import type { Subject } from "../../spec/subject.js";
import { rangeOf } from "../play/arrays.js";
import type { PlayedCall, Session } from "../play/session.js";
import type { FailedRun } from "../playback.js";
import { groupSteps } from "./steps.js";

/** Who makes the call, where the call's name does not say. */
function caller({ size }: Session, { op, call, isOnCopy }: PlayedCall): string {
  const side = sideOf(op);
  const ring = isOnCopy ? "copy." : "";
  if (call.side === "adapter") return ring;
  if ((size[`${side}s`] ?? 1) > 1) return `${ring}${side}s[${call.isMadeByAll ? "each" : (op.by ?? 0)}].`;
  return call.side === "either" ? `${ring}${side}.` : ring;
}

function written(session: Session, step: PlayedCall, count: number): string {
  const frames = frameNumbers(step.first, count, step.op.value);
  return showFrames(count, (index) => session.samplesOf(frames[index], step));
}

/** A source with its range, in which `_` stands for what lies outside it. */
function source(session: Session, step: PlayedCall): string {
  const { offset = 0, after = 0 } = step.op;
  const blanks = (count: number): string[] => (count > 4 ? [`_ × ${count}`] : new Array<string>(count).fill("_"));
  const [, list, suffix] = /^\[(.*)\]( \(.*\))?$/.exec(written(session, step, countOf(step.op))) as RegExpExecArray;
  return `[${[...blanks(offset), ...(list ? [list] : []), ...blanks(after)].join(", ")}]${suffix ?? ""}`;
}

/** What a call is given to move, or to move data into. */
function dataOf(session: Session, step: PlayedCall): string | undefined {
  const { op, call } = step;
  const count = countOf(op);
  const isPut = call.effect === "put";
  if (call.carrier === "slices") {
    return count === 0
      ? `${isPut ? "fills" : "takes"} nothing`
      : isPut
        ? `fills ${written(session, step, count)}`
        : `takes ${count}`;
  }
  if (call.carrier === "target") return counted(step.targetLength ?? 0, "byte");
  if (call.carrier === "blocks") return op.max ? `stopping at block ${op.max}` : undefined;
  if (call.effect === "resize") return `capacity ${op.capacity}`;
  if (op.format) return showFormat(session.model.formatOf(op));
  if (!isPut) return op.offset === undefined ? undefined : `array of ${op.offset + count + (op.after ?? 0)}`;
  if (call.follows) return undefined;
  if (!isSingle(call)) return source(session, step);
  if (session.model.hasLengths) return written(session, step, op.length ?? 0);
  return showFrame(session.samplesOf(frameNumbers(step.first, 1, op.value)[0], step));
}

/** The arguments after the data. */
function moreOf({ op, call }: PlayedCall): (string | number)[] {
  if (call.carrier === "slices") return op.max === undefined ? [] : [`max ${op.max}`];
  const { offset, count } =
    call.carrier === "array" ? rangeOf(op) : { offset: undefined, count: call.follows && op.count };
  const takesTime = call.effect === "put" && call.parameters.includes("time") && (op.time || count !== undefined);
  return [takesTime ? showTime(timeOf(op)) : offset, count].filter((part) => part !== undefined) as (string | number)[];
}

function describeCall(session: Session, step: PlayedCall): string {
  const { op, call, phase, inside, timeoutMs } = step;
  const count = call.parameters.includes("index")
    ? (op.index ?? 0)
    : call.follows
      ? undefined
      : call.staysInBlock
        ? op.count
        : countOf(op);
  const text =
    caller(session, step) + showCall(call, { data: dataOf(session, step), count, timeoutMs, more: moreOf(step) });
  if (phase === "resumes") return `the waiting ${text}`;
  return [
    text,
    op.view !== undefined && `${call.effect === "take" ? "into" : "from"} a view at offset ${op.view}`,
    op.reuse && "then overwrite the array",
    op.repeat !== undefined && counted(op.repeat, "time"),
    inside && `while ${inside.op} is paused before its atomic operation ${(inside.pauseAt ?? 0) + 1}`,
  ]
    .filter(Boolean)
    .join(", ");
}

function describeResult(session: Session, step: PlayedCall): string | undefined {
  const { op, call, result, frames, slices, show, phase } = step;
  if (phase === "waits") return "waits";
  if (!step.hasReturned) return undefined;
  if (show || call.gives === "nothing" || op.repeat !== undefined) return show?.();
  if (call.carrier === "array" || call.carrier === "slices") {
    const given = frames?.length
      ? showFrames(result as number, (index) => session.samplesOf(frames[index], step))
      : showValue(result);
    return slices && slices.length > 1 ? `${given}, in slices of ${slices.join(" and ")}` : given;
  }
  if (!frames) return showSample(result);
  return session.model.hasLengths
    ? showMessage(session.messages[frames[0]])
    : showFrame(session.samplesOf(frames[0], step));
}

function traceGroup(session: Session, group: readonly PlayedCall[]): TracedCall {
  const ends = group.length === 1 ? group : [group[0], group[group.length - 1]];
  const span = (describe: (session: Session, step: PlayedCall) => string | undefined): string =>
    [...new Set(ends.map((step) => describe(session, step)))].join(" … ");
  return {
    call: `${span(describeCall)}${group.length > 1 ? `, ${grouped(group.length)} calls` : ""}`,
    actual: span(describeResult) || undefined,
  };
}

/** A message ring has no slots to draw, and a delay is never full or empty. */
function pictureOf(session: Session): QueuePicture | undefined {
  const { model, step, ring } = session;
  if (model.hasLengths || ring.delay) return undefined;
  const slowest = model.readers.find((by) => model.queued({ by }) === model.backlog);
  const queue = model.queueOf(sideOf(step.op) === "consumer" ? step.op : { by: slowest });
  const oldest = queue.frames(step.shape.channels > 2 ? 3 : SHOWN).map((frame) => showFrame(session.samplesOf(frame)));
  return { capacity: Math.max(model.capacity, queue.size), size: queue.size, oldest };
}

/** The calls of a session, up to and with the one that is being made. */
export function traceSoFar(session: Session): CallTrace {
  const calls = groupSteps(session.steps).map((group) => traceGroup(session, group));
  return callTrace(describeSize(session.ring, session.size), calls, pictureOf(session));
}

/** The calls of a failing run, as a reader is shown them. */
export function traceOf(ring: Subject, { scenario, departure, session }: FailedRun): CallTrace {
  const trace = session
    ? traceSoFar(session)
    : callTrace(describeSize(ring, scenario), [{ call: "createRing, and attach each side" }]);
  const { call, actual } = trace.calls[trace.calls.length - 1];
  return {
    ...trace,
    calls: trace.calls.with(-1, { call, actual: departure.actual ?? actual, expected: departure.expected }),
  };
}
