import { layoutOf } from "../../spec/layouts.js";
import { sideCallsOf } from "../side-calls.js";
import { isFlag, isText, misfit, oneOf, type RecordShape, whole } from "./fields.js";
import { CAPACITY } from "./scenario.js";

/** The most samples, or bytes of a message, in one call. */
export const MAX_CHUNK_SAMPLES = 32_768;
/** The most frames in one round, so that every count of them fits 32 bits. */
export const MAX_ROUND_FRAMES = 2 ** 30;

/** All that the threads of the stress stage do with one ring. */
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
  /** The sides also count, look and skip. */
  readonly looks?: boolean;
  /** The producers overwrite what has not been read. Otherwise they stay within the capacity by themselves. */
  readonly laps?: boolean;
  /** A producer flushes whenever it has written a multiple of this many frames. */
  readonly flushEvery?: number;
  readonly clears?: boolean;
  /** The sides wait, and make no call while another is due to wake. */
  readonly waits?: boolean;
  /** How the round ends: one side closes, or the last consumer of a broadcast ring leaves. */
  readonly parting?: "producer" | "consumer" | "leave";
  /** The ring's counters start just short of this, such as `2^31`. Where it has no such limit, of each of its own. */
  readonly limit?: string;
};

const isFew = whole(1, 64);
const isCount = whole(1, MAX_ROUND_FRAMES);

export const STRESS_RECORDS: readonly RecordShape<StressPlan>[] = [
  {
    required: {
      pattern: isText,
      seed: Number.isSafeInteger,
      ...CAPACITY,
      channels: isFew,
      producers: isFew,
      consumers: isFew,
      chunk: whole(1, MAX_CHUNK_SAMPLES),
    },
    optional: {
      steady: isFlag,
      frames: isCount,
      jitter: isCount,
      pace: oneOf("full", "empty", "pauses"),
      looks: isFlag,
      laps: isFlag,
      flushEvery: isCount,
      clears: isFlag,
      waits: isFlag,
      parting: oneOf("producer", "consumer", "leave"),
      limit: isText,
      boundary: oneOf(31, 32),
    },
    // The first release stored a limit as a `boundary`, in bits.
    read({ boundary, ...plan }: StressPlan & { boundary?: number }, ring) {
      const { threads } = ring;
      const [producer, consumer] = [sideCallsOf(ring, "producer"), sideCallsOf(ring, "consumer")];
      const needs: [what: string, isAsked: unknown, isThere: unknown][] = [
        ["several producers", plan.producers > 1, threads === "mpsc" || threads === "mpmc"],
        ["several consumers", plan.consumers > 1, threads === "mpmc" || threads === "broadcast"],
        ["several channels", plan.channels > 1, layoutOf(ring).hasChannels],
        [`a capacity of ${plan.capacity}`, true, ring.holds(plan.capacity) >= 1],
        [`chunks of ${plan.chunk}`, true, plan.chunk * plan.channels <= MAX_CHUNK_SAMPLES],
        ["flush", plan.flushEvery, producer.discard],
        ["clear", plan.clears, consumer.discard],
        ["close", plan.parting === "producer", producer.close],
        ["close", plan.parting === "consumer", consumer.close],
        ["leave", plan.parting === "leave", consumer.leave],
      ];
      const unmet = needs.find(([, isAsked, isThere]) => isAsked && !isThere);
      if (unmet) throw misfit(unmet[0]);
      return boundary ? { ...plan, limit: `2^${boundary}` } : plan;
    },
  },
];
