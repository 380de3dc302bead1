import { roundly } from "../../core/counters/limits.js";
import { layoutOf } from "../../spec/layouts.js";
import { grouped } from "../../spec/phrases.js";
import type { Subject } from "../../spec/subject.js";

const SPANS: readonly (readonly [unit: string, seconds: number])[] = [
  ["years", 365.25 * 86_400],
  ["days", 86_400],
  ["hours", 3600],
  ["minutes", 60],
  ["seconds", 1],
];

function duration(seconds: number): string {
  const [unit, length] = SPANS.find(([, least]) => seconds >= 2 * least || (least === 1 && seconds >= 1)) ?? [
    "ms",
    0.001,
  ];
  const amount = seconds / length;
  return `${amount < 100 ? amount.toFixed(1) : grouped(amount)} ${unit}`;
}

export function unitOf(subject: Subject): string {
  return layoutOf(subject).hasLengths ? "bytes of messages" : "frames";
}

/** When users would get there: `2^31 frames, 12.4 hours at 48 kHz`. */
export function howLong(subject: Subject, position: bigint | number, slack = 0): string {
  const [rate, pace] = layoutOf(subject).hasLengths ? [1e6, "1 MB a second"] : [48_000, "48 kHz"];
  const amount = roundly(position, slack);
  const frames = amount.startsWith("2^") ? 2 ** Number(amount.slice(2)) : Number(position);
  return `${amount} ${unitOf(subject)}, ${duration(frames / rate)} at ${pace}`;
}
