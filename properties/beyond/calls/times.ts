import fc from "fast-check";
import { allocateChunk } from "../../../spec/chunks.js";
import type { Timestamp } from "../../../spec/contract.js";
import { counted, showValue } from "../../../spec/phrases.js";
import type { Effort } from "../../../spec/stage.js";
import { channelsFor, type Subject } from "../../../spec/subject.js";
import { firstFrames, holdsFrames, showFrames } from "../frames.js";
import { A_COUNT, type CallKind, NO_FIELDS } from "../kind.js";
import { isSameTime, type QueuedBlock, timeAfter } from "../models/blocks.js";
import { offered } from "../movers.js";
import type { QueueSession } from "../queue-session.js";
import type { Call, Run } from "../run.js";
import { Abandoned } from "../session.js";

/** Zero, which is falsy; before the start; round 2^24, 2^31 and 2^32; and a host clock that counts from 1970. */
const SAMPLE_TIMES = [0, 1, 26, -3, 2 ** 24 - 1, 2 ** 31 - 2, 2 ** 32 - 2, 2 ** 45];
const HOST_TIMES = [0, 0.5, 86_400.1, 1_700_000_000.25];

/** A timestamp or none. A ring that does not keep time gets none. */
export function someTime({ sampleRates }: Subject): fc.Arbitrary<Call["time"]> {
  const sampleTime = fc.oneof(fc.nat(100_000), fc.constantFrom(...SAMPLE_TIMES));
  const time = fc.tuple(sampleTime, fc.constantFrom(...HOST_TIMES));
  return sampleRates ? fc.option(time, { nil: undefined, freq: 4 }) : fc.constant(undefined);
}

export function toTimestamp(time: Call["time"]): Timestamp | undefined {
  return time && { sampleTime: time[0], hostTime: time[1] };
}

export function showTime(time: unknown): string {
  if (typeof time !== "object" || time === null) return showValue(time);
  const { sampleTime, hostTime } = time as Timestamp;
  return `{ sampleTime: ${showValue(sampleTime)}, hostTime: ${showValue(hostTime)} }`;
}

/** Judges the time that the last call gave for a block, or for an empty ring. */
export function expectTime(session: QueueSession, given: unknown, block: QueuedBlock | undefined): void {
  const clause = block?.time && block.taken > 0 ? "time.no-drift" : "time.kept";
  const holds = isSameTime(given, block?.time);
  // That no time came back shows nothing about times, unless it is wrong.
  if ((holds && !block?.time) || session.broken.has(clause)) return;
  const expected = showTime(block?.time);
  session.expect(
    clause,
    holds,
    expected,
    `gave ${given === undefined ? "no time" : showTime(given)}, expected ${expected}`,
  );
}

const unlessNaN = (time: Timestamp): Timestamp | undefined =>
  Number.isNaN(time.sampleTime) && Number.isNaN(time.hostTime) ? undefined : time;

/** The calls that can take part of a block. */
const TAKERS = ["consumeBlock", "read", "readTimed", "skip", "pop"];

/** Each of them, as a function that takes one frame. */
function takersOf({ consumer, shape }: QueueSession): Record<string, () => unknown> {
  const target = allocateChunk(shape, 1);
  const time = { sampleTime: 0, hostTime: 0 };
  return {
    consumeBlock: () => consumer.consumeBlock(1),
    read: () => consumer.read(target),
    readTimed: () => consumer.readTimed(target, time),
    skip: () => consumer.skip(1),
    pop: () => consumer.pop(),
  };
}

/** The time of the oldest frame. Where only `readTimed` can tell, that frame goes. */
function timeNow({ ring, consumer, shape }: QueueSession): unknown {
  if (ring.offers.consumer.includes("timestamp")) return consumer.timestamp();
  let time: unknown = { sampleTime: 0, hostTime: 0 };
  if (ring.offers.consumer.includes("readTimed")) consumer.readTimed(allocateChunk(shape, 1), time as Timestamp);
  else {
    consumer.walkBlocks((_, given) => {
      time = given && { ...given };
      return false;
    });
  }
  return time;
}

/** One long block, taken a frame at a time: a million times with the first call that can, and less with the others. */
function driftRuns(ring: Subject, effort: Effort): Run[] {
  const takers = offered(ring, TAKERS);
  return [1, 30, 1000, effort === "quick" ? 20_000 : 1_000_000].flatMap((reads) =>
    takers.slice(0, reads > 1000 ? 1 : undefined).flatMap((via) =>
      [HOST_TIMES[0], HOST_TIMES[3]].map((hostTime, index) => {
        const capacity = ring.capacities ? Math.max(...ring.capacities) : reads + 2;
        const count = Math.min(reads, ring.holds(capacity) - 1);
        const rates = ring.sampleRates as number[];
        return {
          size: { capacity, channels: channelsFor(ring, [1])[0], sampleRate: rates[index % rates.length] },
          calls: [{ name: "drift", count, via: [via], time: [0, hostTime] as const }],
        };
      }),
    ),
  );
}

export const TIMES: readonly CallKind<QueueSession>[] = [
  {
    name: "timestamp",
    needs: ["timestamp"],
    clause: "time.kept",
    generate: NO_FIELDS,
    perform(session) {
      const given = session.call("timestamp()", () => session.consumer.timestamp(), showTime);
      expectTime(session, given, session.blocks()[0]);
    },
  },
  {
    name: "readTimed",
    clause: "block.read",
    generate: A_COUNT,
    perform(session, { count = 1 }) {
      const { shape, queue } = session;
      const target = allocateChunk(shape, count);
      const time = { sampleTime: -1, hostTime: -1 };
      const read = (): unknown => firstFrames(shape, target, session.consumer.readTimed(target, time));
      const due = queue.contents(0, queue.gives(count));
      const given = session.call(`readTimed(${count})`, read);
      session.expect("block.read", holdsFrames(shape, given, due), () => showFrames(shape, due));
      expectTime(session, unlessNaN(time), due.length > 0 ? session.blocks()[0] : undefined);
      queue.skip(due.length);
    },
  },
  {
    name: "drift",
    via: [TAKERS],
    clause: "time.no-drift",
    scripted: driftRuns,
    perform(session, { count = 1, via = offered(session.ring, TAKERS), time = [0, 0] }) {
      if (count >= session.queue.room() || session.queue.size() > 0) throw new Abandoned();
      const start = toTimestamp(time) as Timestamp;
      // The models would only slow a million frames down, so this run ends with a ring that they know nothing of.
      session.isModelled = false;
      const write = (): boolean => session.producer.writeBlock(allocateChunk(session.shape, count + 1), start);
      session.expectCall("block.whole", `writeBlock(${counted(count + 1, "frame")}, ${showTime(start)})`, write, true);
      const takeOne = takersOf(session)[via[0]];
      session.command(`${via[0]}(${via[0] === "pop" ? "" : 1}), ${counted(count, "time")}`, () => {
        for (let done = 0; done < count; done++) takeOne();
      });
      const given = session.call("Asking for the oldest frame's time", () => timeNow(session), showTime);
      expectTime(session, given, { frames: 1, taken: count, time: timeAfter(start, count, session.format.sampleRate) });
    },
  },
];
