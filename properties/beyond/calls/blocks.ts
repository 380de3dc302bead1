import fc from "fast-check";
import { allocateChunk, type Chunk, copyFrames, framesIn, lanesOf } from "../../../spec/chunks.js";
import { counted, showValue } from "../../../spec/phrases.js";
import { capacitiesFor, channelsFor, type Subject } from "../../../spec/subject.js";
import { chunkOf, holdsFrames, isChunk } from "../frames.js";
import { A_COUNT, type CallKind } from "../kind.js";
import type { QueueSession } from "../queue-session.js";
import type { Call, Run } from "../run.js";
import { chunkLiteral, lanesLiteral } from "../script.js";
import { toGive } from "../session.js";
import { expectTime, HARD_TIMES, showTime, someTime, toTimestamp } from "./times.js";

/** The arguments of a call as text, without those that are left out at the end. */
function listed(...given: string[]): string {
  return given.join(", ").replace(/(^|, )undefined(, undefined)*$/, "");
}

function fits({ queue, ring }: QueueSession, count: number): boolean {
  return count <= (ring.whenFull === "overwrite" ? queue.capacity : queue.room());
}

function prepare(session: QueueSession, count: number): void {
  const { shape } = session;
  session.prepared = undefined;
  const show = (given: unknown): string => (isChunk(shape, given, count) ? counted(count, "frame") : showValue(given));
  const block = session.call(`prepareBlock(${count})`, () => session.producer.prepareBlock(count), show);
  if (!fits(session, count)) return session.expect("block.prepared", block === undefined, () => toGive(undefined));
  const frames = session.nextFrames(count);
  session.expect("block.prepared", isChunk(shape, block, count), () => ({
    expected: counted(count, "frame"),
    assertion: `assert.deepEqual(lanesOf(result).map((lane) => lane.length), [${lanesOf(shape, frames).map((lane) => lane.length)}]);`,
  }));
  copyFrames(shape, frames, 0, block as Chunk, 0, count);
  const lanes = shape.layout === "planar" ? "result" : "[result]";
  session.script.add(
    () => `${lanesLiteral(shape, frames)}.forEach((lane, index) => Object.assign(${lanes}[index], lane));`,
  );
  session.prepared = count;
}

/** A copy of what a ring showed a visitor, since the ring may use the same objects again. */
function copyOfBlock({ shape }: QueueSession, block: Chunk): unknown {
  const frames = Object(Object(block)[0]).length ?? Object(block).length / shape.channels;
  if (!isChunk(shape, block, frames) || !Number.isInteger(frames)) return block;
  const copy = allocateChunk(shape, frames);
  copyFrames(shape, block, 0, copy, 0, framesIn(shape, block));
  return copy;
}

/** Blocks with each hard time, at a new position each time, taken apart in every way, before and after a new format. */
function tours(ring: Subject, write: string): Run[] {
  const [capacity] = capacitiesFor(ring, [7]);
  const channels = channelsFor(ring, [2])[0];
  const looks: Call[] = [{ name: "timestamp" }, { name: "walkBlocks" }, { name: "walkBlocks", extra: 1 }];
  const takes: Call[] = [
    { name: "take", count: 1 },
    { name: "consumeBlock", count: 3 },
    { name: "readTimed", count: 1 },
    { name: "readTimed", count: 2 },
    { name: "take", count: 9 },
  ];
  const calls = HARD_TIMES.flatMap((hard, index) => {
    const time = ring.sampleRates && hard;
    const writes: Call[] = [
      { name: write, count: 3, time },
      { name: write, count: 2, extra: index % 2, time },
      { name: "put", count: 1 },
    ];
    return [...writes, ...takes.flatMap((take) => [...looks, take])];
  });
  const change = { name: "changeFormat", format: { channels, sampleRate: ring.sampleRates?.at(-1) ?? 1 } };
  return [calls, [change, ...calls]].map((each) => ({ size: { capacity, channels }, calls: each }));
}

export const BLOCKS: readonly CallKind<QueueSession>[] = [
  {
    name: "writeBlock",
    clause: "block.whole",
    scripted: (ring) => tours(ring, "writeBlock"),
    generate: ({ ring, count }) => fc.record({ count, extra: fc.nat(2), time: someTime(ring) }),
    perform(session, { count = 1, extra = 0, time }) {
      const source = session.nextFrames(count + extra);
      const frames = extra > 0 ? count : undefined;
      const stamp = toTimestamp(time);
      const { shape } = session;
      const words = {
        text: `writeBlock(${listed(showValue(source), showTime(stamp), String(frames))})`,
        code: () =>
          `producer.writeBlock(${chunkLiteral(shape, source)}, (time = ${showTime(toTimestamp(time))}), ${frames})`,
      };
      const isTaken = fits(session, count);
      session.expectCall("block.whole", words, () => session.producer.writeBlock(source, stamp, frames), isTaken);
      session.wrote(isTaken ? count : 0, toTimestamp(time));
      // The caller's objects are the caller's again.
      if (!stamp) return;
      stamp.sampleTime = stamp.hostTime = -1;
      session.script.add(() => "time.sampleTime = time.hostTime = -1;");
    },
  },
  {
    name: "prepareBlock",
    clause: "block.prepared",
    generate: A_COUNT,
    perform: (session, { count = 1 }) => prepare(session, Math.max(1, count)),
  },
  {
    name: "publishBlock",
    clause: "block.prepared",
    scripted: (ring) => tours(ring, "publishBlock"),
    generate: ({ ring, count }) => fc.record({ count, extra: fc.nat(2), time: someTime(ring) }),
    perform(session, { count = 1, extra = 0, time }) {
      if (session.prepared === undefined) prepare(session, Math.max(1, count + extra));
      if (session.prepared === undefined) return;
      const frames = extra > 0 ? Math.max(0, session.prepared - extra) : undefined;
      const text = `publishBlock(${listed(showTime(toTimestamp(time)), String(frames))})`;
      session.expectCall("block.prepared", text, () => session.producer.publishBlock(toTimestamp(time), frames), true);
      session.wrote(frames ?? session.prepared, toTimestamp(time));
    },
  },
  {
    name: "walkBlocks",
    clause: "block.walk",
    generate: () => fc.record({ extra: fc.nat(3) }),
    perform(session, { extra = 0 }) {
      const most = extra === 0 ? Infinity : extra;
      const seen: { frames: unknown; time: unknown }[] = [];
      const walk = (): unknown[] => {
        session.consumer.walkBlocks((block, time) => {
          seen.push({ frames: copyOfBlock(session, block), time: time && { ...time } });
          return seen.length < most ? undefined : false;
        });
        return seen.map(({ frames }) => frames);
      };
      const { shape } = session;
      const words = {
        text: extra === 0 ? "walkBlocks()" : `walkBlocks(stopping at block ${extra})`,
        code: () => `consumer.walkBlocks((block, time) => seen.push([lanesOf(block), time && { ...time }]) < ${most})`,
      };
      session.script.add(() => "seen = [];");
      const shown = session.call(words, walk, showAll);
      const blocks = session.blocks().slice(0, most);
      const ids = session.queue.contents();
      const due = blocks.map(({ frames }) => ids.splice(0, frames));
      const holds =
        shown.length === due.length && due.every((frames, index) => holdsFrames(shape, shown[index], frames));
      session.expect("block.walk", holds, () => {
        const chunks = due.map((frames) => chunkOf(shape, frames));
        const literals = chunks.map((chunk) => lanesLiteral(shape, chunk)).join(", ");
        return {
          expected: showAll(chunks),
          assertion: `assert.deepEqual(seen.map(([block]) => block), [${literals}]);`,
        };
      });
      blocks.forEach((block, index) => expectTime(session, seen[index].time, block, `seen[${index}][1]`));
    },
  },
  {
    name: "consumeBlock",
    clause: "block.consume",
    generate: ({ count }) => fc.record({ count: fc.option(count, { nil: undefined, freq: 3 }) }),
    perform(session, { count }) {
      const frames = Math.min(count ?? Infinity, session.blocks()[0]?.frames ?? 0);
      const consume = (): number => session.consumer.consumeBlock(count);
      session.expectCall("block.consume", `consumeBlock(${count ?? ""})`, consume, frames);
      session.queue.skip(frames);
    },
  },
];

function showAll(blocks: readonly unknown[]): string {
  return blocks.length === 0 ? "no block" : blocks.map((block) => showValue(block)).join(" then ");
}
