import { counted, grouped } from "../../spec/phrases.js";
import type { Finding } from "../../spec/stage.js";
import type { Locator } from "../load/locate.js";
import { SET_UP } from "./page/status.js";
import { isProducer, type WorkletJob, type WorkletRun, SAMPLE_RATE, type BrowserThread } from "./page/job.js";
import { Signal, valueOfBits } from "./page/signal.js";
import type { WorkletOutcome } from "./session.js";
import { hasWrittenAll } from "./watchdog.js";

export type WorkletFailure = Exclude<WorkletOutcome, { kind: "done" | "refused" }>;

type Explanation = Pick<Finding, "clause" | "message" | "location">;

const THREAD_NAMES: Readonly<Record<BrowserThread, string>> = { worklet: "the AudioWorklet", worker: "the Worker" };

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/Atomics\.wait cannot/, "An AudioWorklet may not block: return what has moved, and try again in the next quantum."],
  [/^ReferenceError/, "An AudioWorklet has few globals: no performance, TextDecoder, URL, fetch, crypto or timers."],
  [/read only|not extensible|Cannot delete/, "The list of channels that process() gets is frozen."],
];

/** `10 min`, `2.5 s`. */
export function duration(frames: number): string {
  const seconds = frames / SAMPLE_RATE;
  return seconds >= 120 ? `${Number((seconds / 60).toFixed(1))} min` : `${Number(seconds.toPrecision(3))} s`;
}

export function describeRun({ direction, pace, capacity, channels }: WorkletRun): string {
  return `${direction}, ${pace}, capacity ${capacity}, ${counted(channels, "channel")}`;
}

function placeOf({ layout, request: { channels } }: WorkletJob, index: number): string {
  if (layout === "stream") return `element ${grouped(index)}`;
  return `frame ${grouped(Math.floor(index / channels))}${channels > 1 ? `, channel ${index % channels}` : ""}`;
}

/** The signal's samples tell their own place, so a wrong one often says what the ring did. */
function originOf(job: WorkletJob, index: number, sample: number): string {
  const signal = new Signal(job.run.seed);
  if (sample === 0) return "It is silence: a slot or a target that was never written.";
  const origin = signal.indexOf(sample);
  // Most values are somewhere in the signal, so only a near place is more than chance.
  const isNear = origin !== undefined && Math.abs(origin - index) <= 4 * (job.holds + 4096) * job.request.channels;
  if (isNear) return `That value was written as ${placeOf(job, origin)}.`;
  const isClose = Math.abs(sample / signal.at(index) - 1) < 2 ** -7;
  return isClose ? "It is close, so precision was lost on the way." : "No sample near it has that value.";
}

function describeSample(
  job: WorkletJob,
  { thread, index, bits }: Extract<WorkletFailure, { kind: "wrong sample" }>,
): string {
  const sample = valueOfBits(bits);
  const [actual, expected] = [sample, new Signal(job.run.seed).at(index)].map((value) => Number(value.toPrecision(9)));
  const where = `In ${THREAD_NAMES[thread]}, ${placeOf(job, index)}`;
  return `${where} is ${actual}, expected ${expected}. ${originOf(job, index, sample)}`;
}

function explainStall(job: WorkletJob, { snapshot }: Extract<WorkletFailure, { kind: "stall" }>): Explanation {
  const [producer, consumer]: BrowserThread[] = isProducer(job.run, "worker")
    ? ["worker", "worklet"]
    : ["worklet", "worker"];
  const unit = job.layout === "stream" ? "element" : "frame";
  const [written, read] = [producer, consumer].map((thread) => snapshot[thread].position);
  const counts = `${THREAD_NAMES[producer]} has written ${counted(written, unit)} and ${THREAD_NAMES[consumer]} has read ${grouped(read)}`;
  return hasWrittenAll(job, snapshot, producer)
    ? { clause: `worklet.${job.run.direction}`, message: `The end never arrives: ${counts}.` }
    : { clause: "threads.progress", message: `Both sides keep calling, and nothing moves: ${counts}.` };
}

function explainFailure(job: WorkletJob, failure: WorkletFailure, locator: Locator): Explanation {
  if (failure.kind === "stall") return explainStall(job, failure);
  if (failure.kind === "crash") {
    return { clause: "call.no-crash", message: "The browser's page crashed, as it does when memory runs out." };
  }
  const clause = `worklet.${job.run.direction}` as const;
  if (failure.kind === "wrong sample") return { clause, message: describeSample(job, failure) };
  const call = `In ${THREAD_NAMES[failure.thread]}, ${failure.call}`;
  const isLoading = failure.thread === "worklet" && (SET_UP as readonly string[]).includes(failure.call);
  switch (failure.kind) {
    case "threw": {
      const hint = failure.thread === "worklet" ? HINTS.find(([pattern]) => pattern.test(failure.text)) : undefined;
      return {
        clause: isLoading ? "worklet.loads" : "call.no-throw",
        message: `${call} threw ${failure.text.replace(/\.?$/, ".")}${hint ? ` ${hint[1]}` : ""}`,
        location: locator.frames(failure.stack)[0],
      };
    }
    case "hang":
      return {
        clause: isLoading ? "worklet.loads" : "call.returns",
        message: `${call} does not return.`,
        location: locator.frames(failure.stack)[0],
      };
    case "wrong count":
      return { clause, message: `${call} was asked to move ${grouped(failure.asked)} and returned ${failure.gave}.` };
    case "surplus":
      return { clause, message: `${call} gave more after all that was written had been read.` };
  }
}

/** A failed run, under the clause that names its cause best. */
export function explain(job: WorkletJob, failure: WorkletFailure, locator: Locator): Finding {
  const { message, ...rest } = explainFailure(job, failure, locator);
  return { ...rest, status: "fail", message: `${message} (${describeRun(job.run)})`, replay: job.run };
}
