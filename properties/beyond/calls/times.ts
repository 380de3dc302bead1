import fc from "fast-check";
import { allocateChunk } from "../../../spec/chunks.js";
import type { Timestamp } from "../../../spec/contract.js";
import { showValue } from "../../../spec/phrases.js";
import type { Subject } from "../../../spec/subject.js";
import { chunkOf, firstFrames, holdsFrames, showFrames } from "../frames.js";
import { A_COUNT, type CallKind, NO_FIELDS } from "../kind.js";
import { isSameTime, type QueuedBlock, toleranceAt } from "../models/blocks.js";
import type { QueueSession } from "../queue-session.js";
import type { Call } from "../run.js";
import { assertRead, chunkLiteral } from "../script.js";

/** Zero, which is falsy; before the start; round 2^24, 2^31 and 2^32; and a host clock that counts from 1970. */
const SAMPLE_TIMES = [0, 1, 26, -3, 2 ** 24 - 1, 2 ** 31 - 2, 2 ** 32 - 2, 2 ** 45];
const HOST_TIMES = [0, 0.5, 86_400.1, 1_700_000_000.25];

/** Each of those sample times, with the host times in turn. */
export const HARD_TIMES = SAMPLE_TIMES.map(
  (sampleTime, index) => [sampleTime, HOST_TIMES[index % HOST_TIMES.length]] as const,
);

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

/** Judges the time that the last call gave for a block, or for an empty ring. The script has it in `variable`. */
export function expectTime(
  session: QueueSession,
  given: unknown,
  block: QueuedBlock | undefined,
  variable: string,
): void {
  const clause = block?.time && block.taken > 0 ? "time.no-drift" : "time.kept";
  const holds = isSameTime(given, block?.time);
  // That no time came back shows nothing about times, unless it is wrong.
  if ((holds && !block?.time) || session.broken.has(clause)) return;
  const due = block?.time;
  session.expect(clause, holds, () => ({
    expected: showTime(due),
    assertion: due
      ? `assertTime(${variable}, ${due.sampleTime}, ${due.hostTime}, ${toleranceAt(due).toPrecision(3)});`
      : `assert.equal(${variable}?.sampleTime ?? NaN, NaN);`,
    problem: `gave ${given === undefined ? "no time" : showTime(given)}, expected ${showTime(due)}`,
  }));
}

const UNSET = "{ sampleTime: -1, hostTime: -1 }";

const unlessNaN = (time: Timestamp): Timestamp | undefined =>
  Number.isNaN(time.sampleTime) && Number.isNaN(time.hostTime) ? undefined : time;

export const TIMES: readonly CallKind<QueueSession>[] = [
  {
    name: "timestamp",
    needs: ["timestamp"],
    clause: "time.kept",
    generate: NO_FIELDS,
    perform(session) {
      const given = session.call("timestamp()", () => session.consumer.timestamp(), showTime);
      expectTime(session, given, session.blocks()[0], "result");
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
      const code = (): string =>
        `consumer.readTimed((target = ${chunkLiteral(shape, allocateChunk(shape, count))}), (time = ${UNSET}))`;
      const given = session.call({ text: `readTimed(${count})`, code }, read);
      session.expect("block.read", holdsFrames(shape, given, due), () => ({
        expected: showFrames(shape, due),
        assertion: assertRead(shape, chunkOf(shape, due)),
      }));
      expectTime(session, unlessNaN(time), due.length > 0 ? session.blocks()[0] : undefined, "time");
      queue.skip(due.length);
    },
  },
];
