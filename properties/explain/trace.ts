import { SIDE_CALLS } from "../../spec/contract.js";
import { counted, grouped, showValue } from "../../spec/phrases.js";
import type { CallTrace, QueuePicture, TracedCall } from "../../spec/results.js";
import { hasFrames, type Subject } from "../../spec/subject.js";
import { type Call, countOf, type Run, SLICES, sideOf } from "../calls.js";
import { showMessage } from "../play/messages.js";
import type { Departure } from "../play/mismatch.js";
import type { Session, Step } from "../play/session.js";
import { SHOWN, showFrame, showFrames, showSample } from "../play/wording.js";
import { rangeOf } from "../play/writing.js";
import type { Failure } from "../playback.js";
import { frameNumbers } from "../../core/data/values.js";
import { groupSteps } from "./steps.js";

function describeSetup(ring: Subject, run: Run): string {
  const holds = ring.holds(run.capacity);
  const { channels = 1, producers = 1, consumers = 1 } = run;
  return [
    `capacity ${grouped(run.capacity)}${holds === run.capacity ? "" : ` (holds ${grouped(holds)})`}`,
    ...(hasFrames(ring) ? [counted(channels, "channel")] : []),
    ...(producers > 1 ? [counted(producers, "producer")] : []),
    ...(consumers > 1 ? [counted(consumers, "consumer")] : []),
  ].join(", ");
}

/** Who makes the call, where the call's name does not say. */
function caller({ size }: Session, { call, isOnCopy }: Step): string {
  const side = sideOf(call);
  const ring = isOnCopy ? "copy." : "";
  if (call.op === "copyRing" || call.op === "resizeRing") return ring;
  const isOneOfSeveral = (size[`${side}s`] ?? 1) > 1;
  if (isOneOfSeveral)
    return `${ring}${side}s[${call.op === "close" || call.op === "reset" ? "each" : (call.by ?? 0)}].`;
  return (SIDE_CALLS as readonly string[]).includes(call.op) ? `${ring}${side}.` : ring;
}

function written(session: Session, { call, first }: Step, count: number): string {
  const frames = frameNumbers(first, count, call.value);
  return showFrames(count, (index) => session.samples.frame(frames[index]));
}

/** A source with its range, in which `_` stands for what lies outside it. */
function source(session: Session, step: Step): string {
  const { offset = 0, after = 0 } = step.call;
  const inside = written(session, step, countOf(step.call));
  const blanks = (count: number): string[] => (count > 4 ? [`_ × ${count}`] : new Array<string>(count).fill("_"));
  const [, list, suffix] = /^\[(.*)\]( \(.*\))?$/.exec(inside) as RegExpExecArray;
  return `[${[...blanks(offset), ...(list ? [list] : []), ...blanks(after)].join(", ")}]${suffix ?? ""}`;
}

function sliceArguments(call: Call, what: string): string[] {
  return [what, ...(call.max === undefined ? [] : [`max ${call.max}`])];
}

function argumentsOf(session: Session, step: Step): (string | number)[] {
  const { call } = step;
  const count = countOf(call);
  switch (call.op) {
    case "write":
      return [source(session, step), ...rangeOf(call)];
    case "read":
      if (call.offset === undefined) return [count];
      return [`array of ${call.offset + count + (call.after ?? 0)}`, ...rangeOf(call)];
    case "push":
    case "writeMessage":
      if (session.ring.layout === "messages") return [written(session, step, call.length ?? 0)];
      return [showFrame(session.samples.frame(frameNumbers(step.first, 1, call.value)[0]))];
    case "writeSlices":
      return sliceArguments(call, count === 0 ? "fills nothing" : `fills ${written(session, step, count)}`);
    case "readSlices":
      return sliceArguments(call, count === 0 ? "takes nothing" : `takes ${count}`);
    case "skip":
      return [count];
    case "at":
      return [call.index ?? 0];
    case "waitFor":
    case "waitForAsync":
      return [count, step.timeoutMs ?? 0];
    case "resizeRing":
      return [`capacity ${call.capacity}`];
    default:
      return [];
  }
}

function describeCall(session: Session, step: Step): string {
  const { op, view, reuse } = step.call;
  const notes = [
    ...(view === undefined ? [] : [`, ${op === "read" ? "into" : "from"} a view at offset ${view}`]),
    ...(reuse ? [", then overwrite the array"] : []),
  ];
  return `${caller(session, step)}${op}(${argumentsOf(session, step).join(", ")})${notes.join("")}`;
}

function showQueued(session: Session, frame: number): string {
  if (session.ring.layout === "messages") return showMessage(session.messages[frame]);
  return showFrame(session.samples.frame(frame));
}

const GIVE_NOTHING: readonly string[] = [
  "clear",
  "flush",
  "reset",
  "leave",
  "touch",
  "close",
  "copyRing",
  "resizeRing",
];

function describeResult(session: Session, { call, result, frames, slices }: Step): string | undefined {
  if (GIVE_NOTHING.includes(call.op)) return undefined;
  if (call.op === "read" || SLICES.includes(call.op)) {
    const given = frames?.length
      ? showFrames(result as number, (index) => session.samples.frame(frames[index]))
      : showValue(result);
    return slices && slices.length > 1 ? `${given}, in slices of ${slices.join(" and ")}` : given;
  }
  return frames ? showQueued(session, frames[0]) : showSample(result);
}

function traceGroup(session: Session, group: readonly Step[]): TracedCall {
  const ends = group.length === 1 ? group : [group[0], group[group.length - 1]];
  const span = (describe: (session: Session, step: Step) => string | undefined): string =>
    [...new Set(ends.map((step) => describe(session, step)))].join(" … ");
  return {
    call: `${span(describeCall)}${group.length > 1 ? `, ${grouped(group.length)} calls` : ""}`,
    actual: span(describeResult) || undefined,
  };
}

/** A message ring has no slots to draw. */
function pictureOf({ ring, oracle, step, samples, current }: Session): QueuePicture | undefined {
  if (ring.layout === "messages") return undefined;
  const { model, readers, backlog } = oracle;
  const slowest = readers.find((reader) => model.size(reader) === backlog) ?? 0;
  const reader = sideOf(step.call) === "consumer" ? oracle.readerOf(step.call) : slowest;
  const shown = model.contents(reader, current.open.shape.channels > 2 ? 3 : SHOWN);
  return {
    capacity: model.capacity,
    size: model.size(reader),
    oldest: shown.map((frame) => showFrame(samples.frame(frame))),
  };
}

/** The calls of a failing run, as a reader is shown them. */
export function traceOf(ring: Subject, { run, departure, session }: Failure): CallTrace {
  const setup = describeSetup(ring, run);
  const wrong = (call: string, { actual, expected }: Departure, result?: string): TracedCall => ({
    call,
    actual: actual ?? result,
    expected,
  });
  if (!session) return { kind: "calls", setup, calls: [wrong("createRing, and attach each side", departure)] };
  const calls = groupSteps(session.steps).map((group) => traceGroup(session, group));
  const { call, actual } = calls.pop() as TracedCall;
  return { kind: "calls", setup, calls: [...calls, wrong(call, departure, actual)], queue: pictureOf(session) };
}
