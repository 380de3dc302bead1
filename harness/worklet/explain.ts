import type { WorkletRun } from "../../core/replay/worklet.js";
import { layoutOf } from "../../spec/layouts.js";
import { counted, grouped } from "../../spec/phrases.js";
import type { Finding } from "../../spec/stage.js";
import type { Locator } from "../load/locate.js";
import { SET_UP } from "./page/status.js";
import { type BrowserThread, roleOf, SAMPLE_RATE, streamOf, type WorkletJob } from "./page/job.js";
import type { WorkletOutcome } from "./session.js";
import { hasWrittenAll } from "./watchdog.js";

export type WorkletFailure = Exclude<WorkletOutcome, { kind: "done" | "refused" }>;

type WrongSample = Extract<WorkletFailure, { kind: "wrong sample" }>;
type Explanation = Pick<Finding, "clause" | "message" | "location">;

const NEAR_FRAMES = 256;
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

function placeOf({ ring, request }: WorkletJob, frame: number, channel: number): string {
  return `${layoutOf(ring).unit} ${grouped(frame)}${request.channels > 1 ? `, channel ${channel}` : ""}`;
}

/** Samples are seldom alike, so a wrong one often says what the ring did. */
function originOf(job: WorkletJob, { frame, channel, sample }: WrongSample): string {
  if (sample === 0) return "It is silence: a slot or a target that was never written.";
  const stream = streamOf(job);
  const channels = Array.from({ length: job.request.channels }, (_, index) => index);
  for (let distance = 0; distance < stream.period; distance++) {
    // Planes are the same noise, some way apart.
    for (const other of layoutOf(job.ring).isList && distance > NEAR_FRAMES ? [channel] : channels) {
      const origin = [frame - distance, frame + distance].find(
        (at) => at >= 0 && stream.sampleAt(at, other) === sample,
      );
      if (origin !== undefined) return `That value was written as ${placeOf(job, origin, other)}.`;
    }
  }
  const isClose = Math.abs(sample / Number(stream.sampleAt(frame, channel)) - 1) < 2 ** -7;
  return isClose ? "It is close, so precision was lost on the way." : "No sample near it has that value.";
}

function describeSample(job: WorkletJob, wrong: WrongSample): string {
  const { thread, frame, channel, sample } = wrong;
  const [actual, expected] = [sample, streamOf(job).sampleAt(frame, channel)].map((value) =>
    Number(Number(value).toPrecision(9)),
  );
  return `In ${THREAD_NAMES[thread]}, ${placeOf(job, frame, channel)} is ${actual}, expected ${expected}. ${originOf(job, wrong)}`;
}

function explainStall(job: WorkletJob, { snapshot }: Extract<WorkletFailure, { kind: "stall" }>): Explanation {
  const [producer, consumer]: BrowserThread[] =
    roleOf(job.run, "worker") === "producer" ? ["worker", "worklet"] : ["worklet", "worker"];
  const { unit } = layoutOf(job.ring);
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
