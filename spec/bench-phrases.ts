import type { Machine, Needs, Workload, WorkloadKind } from "./bench-results.js";
import { type LayoutName, layoutOf } from "./layouts.js";
import { counted, grouped } from "./phrases.js";

const KIND_NAMES: Readonly<Record<WorkloadKind, string>> = {
  throughput: "two threads",
  mixed: "two threads, five element types alive",
  audio: "two threads, read in quanta",
  latency: "round trip",
  wakeup: "wake-up",
  quantum: "audio quantum in one thread",
  calls: "one thread",
  allocation: "allocation",
  memory: "memory beyond the elements",
};

/** A field in which the workloads of one table differ. */
export type Axis = "chunk" | "capacity" | "channels";

export function describeAxis({ chunk, capacity, channels, layout }: Workload, axis: Axis): string {
  if (axis === "capacity") return `capacity ${grouped(capacity)}`;
  if (axis === "channels") return counted(channels, "channel");
  if (typeof chunk !== "number") return chunk === "random" ? "random sizes" : "a pool of 1,000 arrays";
  return `${layoutOf({ layout }).hasLengths ? "messages" : "chunks"} of ${chunk}`;
}

function describeData(data: { layout: LayoutName; element: string }): string {
  const { hasLengths, hasChannels } = layoutOf(data);
  return hasLengths ? "messages" : hasChannels ? `${data.layout} ${data.element}` : data.element;
}

/** Such as `million frames a second`. */
export function rateUnit(data: { layout: LayoutName; channels: number }): string {
  return `million ${layoutOf(data).hasLengths ? "bytes" : data.channels > 1 ? "frames" : "elements"} a second`;
}

/** Such as `two threads, float32, capacity 8,192, chunks of 128`. */
export function describeWorkload(workload: Workload, without?: Axis): string {
  const { kind, channels } = workload;
  const axes = (["channels", "capacity", "chunk"] as const).filter(
    (axis) => axis !== without && (axis !== "channels" || channels > 1) && (axis !== "chunk" || kind !== "memory"),
  );
  return [KIND_NAMES[kind], describeData(workload), ...axes.map((axis) => describeAxis(workload, axis))].join(", ");
}

export function describeMachine({ processor, cores, system, runtime, wasBusy }: Machine): string {
  return `${processor}, ${counted(cores, "core")}, ${system}, ${runtime}${wasBusy ? " (busy with other work, so the figures say little)" : ""}`;
}

export const THREADS_NAMES: Readonly<Record<Needs["threads"], string>> = {
  none: "one thread",
  spsc: "one producer and one consumer",
  mpsc: "several producers and one consumer",
  mpmc: "several producers and consumers",
  broadcast: "several consumers that each get everything",
};

export function describeNeeds(needs: Needs): string {
  const { channels, chunk, threads, realtime } = needs;
  return [
    `${layoutOf(needs).hasChannels ? `${counted(channels, "channel")} of ` : ""}${describeData(needs)}`,
    chunk === undefined ? "any chunk size" : `chunks of ${grouped(chunk)}`,
    THREADS_NAMES[threads],
    ...(needs.overwrite ? ["overwriting the oldest"] : []),
    ...(realtime ? ["real-time"] : []),
  ].join(", ");
}

/** Three significant digits, or all that stand before the point. */
export function figure(value: number): string {
  return value >= 99.95 || value === 0 ? grouped(value) : value.toPrecision(3);
}

/** Such as `2.4×`. */
export function times(ratio: number): string {
  return `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;
}
