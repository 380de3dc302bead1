/* The words in which every stage shows a ring's size, its data and its calls. */
import type { CallSpec } from "../spec/call-spec.js";
import type { Format, Timestamp } from "../spec/contract.js";
import { layoutOf } from "../spec/layouts.js";
import { isSingle } from "../spec/offered.js";
import { counted, grouped, showValue } from "../spec/phrases.js";
import type { CallTrace, QueuePicture, TracedCall } from "../spec/results.js";
import type { Subject } from "../spec/subject.js";
import { AN_OBJECT } from "./data/values.js";
import type { ScenarioSize } from "./scenario.js";

/** How many frames of an array are shown. */
export const SHOWN = 8;
const MOST_ROWS = 40;

export function showSample(sample: unknown): string {
  return sample === AN_OBJECT ? "{}" : showValue(sample);
}

/** A sample, or with several channels a list of them. */
export function showFrame(samples: readonly unknown[]): string {
  return samples.length === 1 ? showSample(samples[0]) : `[${samples.map(showSample).join(", ")}]`;
}

/** A list of `count` frames. A long one is cut to its start, or to the part round the frame `focus`. */
export function showFrames(count: number, frameAt: (index: number) => readonly unknown[], focus = 0): string {
  const fits = count === 0 ? 0 : Math.max(3, Math.floor(SHOWN / frameAt(0).length));
  const from = focus < fits ? 0 : focus - 1;
  const to = Math.min(count, from + (count > fits ? Math.max(3, focus - from + 1) : fits));
  const shown = Array.from({ length: to - from }, (_, index) => showFrame(frameAt(from + index)));
  if (shown.length === count) return `[${shown.join(", ")}]`;
  return `[${[...(from > 0 ? ["…"] : []), ...shown, ...(to < count ? ["…"] : [])].join(", ")}] (${grouped(count)} in all)`;
}

export function showMessage(bytes: ArrayLike<number>, focus = 0): string {
  return showFrames(bytes.length, (index) => [bytes[index]], focus);
}

export function showTime(time: unknown): string {
  if (typeof time !== "object" || time === null) return showValue(time);
  const { sampleTime, hostTime } = time as Timestamp;
  return `{ sampleTime: ${showValue(sampleTime)}, hostTime: ${showValue(hostTime)} }`;
}

export function showFormat(format: unknown): string {
  const { channels, sampleRate } = Object(format) as Format;
  return `{ channels: ${showValue(channels)}, sampleRate: ${showValue(sampleRate)} }`;
}

/** Such as `capacity 5 (holds 8), 2 channels, 3 producers`. */
export function describeSize(ring: Subject, size: ScenarioSize): string {
  const { capacity, channels = 1, producers = 1, consumers = 1, sampleRate = ring.sampleRates?.[0] } = size;
  const holds = ring.holds(capacity);
  return [
    `capacity ${grouped(capacity)}${holds === capacity ? "" : ` (holds ${grouped(holds)})`}`,
    layoutOf(ring).hasChannels && counted(channels, "channel"),
    producers > 1 && counted(producers, "producer"),
    consumers > 1 && counted(consumers, "consumer"),
    ring.delay && `a delay of ${grouped(ring.delay(holds))}`,
    sampleRate && `${grouped(sampleRate)} Hz`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** What is known of one call's arguments. */
export interface ShownArguments {
  /** The frames that a put was given, as text. Without them, its count is shown. */
  readonly data?: string;
  /** Its count, or the index of a look. */
  readonly count?: number;
  readonly timeoutMs?: number;
  /** Further arguments, as text. */
  readonly more?: readonly (string | number)[];
}

/** Such as `write([1, 2])`, `read(2)`, `pop()` or `waitFor(1, 2000)`. */
export function showCall(call: CallSpec, { data, count, timeoutMs, more = [] }: ShownArguments = {}): string {
  const { parameters, carrier } = call;
  const takesCount = carrier === "array" || carrier === "slices" || parameters.includes("count");
  const isCounted = parameters.includes("index") || (takesCount && !isSingle(call));
  const shown = [data ?? (isCounted ? count : undefined), parameters.includes("timeoutMs") ? timeoutMs : undefined];
  return `${call.name}(${[...shown.filter((part) => part !== undefined), ...more].join(", ")})`;
}

/** A result that is known only as the driver's number. Nothing for a call that gives nothing. */
export function showMoved(call: CallSpec, moved: number, unit: string): string | undefined {
  if (call.gives === "nothing") return undefined;
  if (call.gives === "boolean") return String(moved !== 0);
  if (call.gives === "count") return Number.isInteger(moved) ? grouped(moved) : String(moved);
  return moved === 0 ? (call.gives === "length" ? "-1" : "undefined") : `one ${unit}`;
}

/** The calls of a failing run in one thread, of which the last went wrong. A long run is shown by its end. */
export function callTrace(setup: string, calls: readonly TracedCall[], queue?: QueuePicture): CallTrace {
  const hidden = calls.length - MOST_ROWS;
  const shown = hidden > 0 ? [{ call: `… ${counted(hidden, "earlier call")}` }, ...calls.slice(hidden)] : calls;
  return { kind: "calls", setup, calls: shown, queue };
}
