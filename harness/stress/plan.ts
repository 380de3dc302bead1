import { InputError } from "../../spec/errors.js";
import { counted, grouped, showValue } from "../../spec/phrases.js";
import { hasFrames, type Subject } from "../../spec/subject.js";
import { isRecord, MAX_CAPACITY, MAX_CHANNELS } from "../load/fields.js";

/** The most samples, or bytes of a message, in one call. */
export const MAX_CHUNK_SAMPLES = 32_768;
/** The most frames in one round, so that every state fits 32 bits. */
export const MAX_ROUND_FRAMES = 2 ** 30;
const MAX_THREADS = 64;

/** All that the threads do with one ring. It is also the replay payload, so its fields keep their meaning. */
export type StressPlan = {
  /** The name of the pattern that made it. */
  readonly pattern: string;
  readonly seed: number;
  /** As requested. */
  readonly capacity: number;
  readonly channels: number;
  readonly producers: number;
  readonly consumers: number;
  /** The most frames in a call, or bytes in a message. */
  readonly chunk: number;
  /** Every call is the ring's bulk call, with a whole `chunk`. */
  readonly steady?: boolean;
  /** The round ends once a producer has written this many frames. */
  readonly frames?: number;
  /** One in this many atomic calls is delayed. */
  readonly jitter?: number;
  /** `full`: consumers hold back until a producer is refused. `empty`: the reverse. `pauses`: sides fall asleep. */
  readonly pace?: "full" | "empty" | "pauses";
  /** The sides also call `available`, `peek`, `at` and `skip`. */
  readonly looks?: boolean;
  /** The producers overwrite what has not been read. Otherwise they stay within the capacity by themselves. */
  readonly laps?: boolean;
  /** A producer flushes whenever it has written a multiple of this many frames. */
  readonly flushEvery?: number;
  readonly clears?: boolean;
  readonly waits?: boolean;
  /** How the round ends: one side closes, or the last consumer of a broadcast ring leaves. */
  readonly parting?: "producer" | "consumer" | "leave";
  /** The ring's counters start just below this power of two. */
  readonly boundary?: number;
};

const isWhole =
  (least: number, most: number) =>
  (value: unknown): boolean =>
    Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
const isOneOf =
  (...allowed: unknown[]) =>
  (value: unknown): boolean =>
    value === undefined || allowed.includes(value);
const isFlag = isOneOf(true, false);
const isCount = (value: unknown): boolean => value === undefined || isWhole(1, MAX_ROUND_FRAMES)(value);

const FIELDS: Readonly<Record<keyof StressPlan, (value: unknown) => boolean>> = {
  pattern: (value) => typeof value === "string",
  seed: Number.isSafeInteger,
  capacity: isWhole(1, MAX_CAPACITY),
  channels: isWhole(1, MAX_CHANNELS),
  producers: isWhole(1, MAX_THREADS),
  consumers: isWhole(1, MAX_THREADS),
  chunk: isWhole(1, MAX_CHUNK_SAMPLES),
  steady: isFlag,
  frames: isCount,
  jitter: isCount,
  pace: isOneOf("full", "empty", "pauses"),
  looks: isFlag,
  laps: isFlag,
  flushEvery: isCount,
  clears: isFlag,
  waits: isFlag,
  parting: isOneOf("producer", "consumer", "leave"),
  boundary: isOneOf(31, 32),
};

/** What a plan asks for that this ring does not have, if anything. */
function unmetNeed(plan: StressPlan, ring: Subject): string | undefined {
  const { threads, offers } = ring;
  const needs: [what: string, isAsked: unknown, isThere: boolean][] = [
    ["several producers", plan.producers > 1, threads === "mpsc" || threads === "mpmc"],
    ["several consumers", plan.consumers > 1, threads === "mpmc" || threads === "broadcast"],
    ["several channels", plan.channels > 1, hasFrames(ring)],
    [`a capacity of ${plan.capacity}`, true, ring.holds(plan.capacity) >= 1],
    [`chunks of ${plan.chunk}`, true, plan.chunk * plan.channels <= MAX_CHUNK_SAMPLES],
    ["flush", plan.flushEvery, offers.producer.includes("flush")],
    ["clear", plan.clears, offers.consumer.includes("clear")],
    ["close", plan.parting === "producer", offers.producer.includes("close")],
    ["close", plan.parting === "consumer", offers.consumer.includes("close")],
    ["leave", plan.parting === "leave", offers.consumer.includes("leave")],
  ];
  return needs.find(([, isAsked, isThere]) => isAsked && !isThere)?.[0];
}

/** Checks a replay payload. */
export function readPlan(payload: unknown, ring: Subject): StressPlan {
  const fields = isRecord(payload) ? payload : {};
  for (const [field, isRight] of Object.entries(FIELDS)) {
    if (isRight(fields[field])) continue;
    throw new InputError(
      `The replay token is damaged: its "${field}" is ${showValue(fields[field])}. Copy it from the report again.`,
    );
  }
  const missing = unmetNeed(fields as StressPlan, ring);
  if (missing) {
    throw new InputError(
      `The replay token needs ${missing}, which this ring does not allow. Run it without the token.`,
    );
  }
  return fields as StressPlan;
}

/** What the ring carries, in the singular. */
export function nounFor(ring: Pick<Subject, "layout">): string {
  if (ring.layout === "messages") return "message";
  return hasFrames(ring) ? "frame" : "element";
}

/** `producer`, or `producer 2` where there are several. The producers are the first threads. */
export function threadName({ producers, consumers }: StressPlan, thread: number): string {
  if (thread < producers) return producers > 1 ? `producer ${thread + 1}` : "producer";
  return consumers > 1 ? `consumer ${thread - producers + 1}` : "consumer";
}

/** The same, to start a sentence: `The producer`, `Producer 2`. */
export function threadTitle(plan: StressPlan, thread: number): string {
  const name = threadName(plan, thread);
  return name.includes(" ") ? name[0].toUpperCase() + name.slice(1) : `The ${name}`;
}

/** Such as `pattern "tiny", capacity 2, 3 producers, with jitter`. */
export function describePlan(plan: StressPlan): string {
  return [
    `pattern "${plan.pattern}"`,
    `capacity ${grouped(plan.capacity)}`,
    plan.channels > 1 && counted(plan.channels, "channel"),
    plan.producers > 1 && counted(plan.producers, "producer"),
    plan.consumers > 1 && counted(plan.consumers, "consumer"),
    plan.boundary && `counters moved to just below 2^${plan.boundary}`,
    plan.jitter && "with jitter",
  ]
    .filter(Boolean)
    .join(", ");
}
