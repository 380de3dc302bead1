import { allocateChunk } from "../../../spec/chunks.js";
import type { Timestamp } from "../../../spec/contract.js";
import { counted } from "../../../spec/phrases.js";
import type { Effort } from "../../../spec/stage.js";
import { channelsFor, type Subject } from "../../../spec/subject.js";
import type { CallKind } from "../kind.js";
import { timeAfter } from "../models/blocks.js";
import { offered } from "../movers.js";
import type { QueueSession } from "../queue-session.js";
import type { Run } from "../run.js";
import { chunkLiteral } from "../script.js";
import { Abandoned } from "../session.js";
import { expectTime, showTime, toTimestamp } from "./times.js";

/** The calls that can take part of a block, each with the arguments that make it take one frame. */
const TAKERS: Readonly<Record<string, readonly ("1" | "target" | "time")[]>> = {
  consumeBlock: ["1"],
  read: ["target"],
  readTimed: ["target", "time"],
  skip: ["1"],
  pop: [],
};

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
  const takers = offered(ring, Object.keys(TAKERS));
  return [1, 30, 1000, effort === "quick" ? 20_000 : 1_000_000].flatMap((reads) =>
    takers.slice(0, reads > 1000 ? 1 : undefined).flatMap((via) =>
      [0, 1_700_000_000.25].map((hostTime, index) => {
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

export const DRIFT: CallKind<QueueSession> = {
  name: "drift",
  via: [Object.keys(TAKERS)],
  clause: "time.no-drift",
  scripted: driftRuns,
  perform(session, { count = 1, via: [via] = [], time = [0, 0] }) {
    const { shape, queue, producer, consumer, script } = session;
    if (!via || count >= queue.room() || queue.size() > 0) throw new Abandoned();
    // The models would only slow a million frames down, so this run ends with a ring that they know nothing of.
    session.isModelled = false;
    const [source, start] = [allocateChunk(shape, count + 1), toTimestamp(time) as Timestamp];
    const writing = {
      text: `writeBlock(${counted(count + 1, "frame")}, ${showTime(start)})`,
      code: () => `producer.writeBlock(${chunkLiteral(shape, source)}, ${showTime(start)})`,
    };
    session.expectCall("block.whole", writing, () => producer.writeBlock(source, { ...start }), true);

    const given = TAKERS[via].map((name) => ({ 1: 1, target: allocateChunk(shape, 1), time: { ...start } })[name]);
    const take = consumer[via as "pop"];
    const taking = {
      text: `${via}(${via === "pop" ? "" : 1}), ${counted(count, "time")}`,
      code: () => `Array.from({ length: ${count} }, () => consumer.${via}(${TAKERS[via].join(", ")}))`,
    };
    script.add(() => `[target, time] = [${chunkLiteral(shape, allocateChunk(shape, 1))}, {}];`);
    session.command(taking, () => {
      for (let done = 0; done < count; done++) Reflect.apply(take, consumer, given);
    });

    const hasTimestamp = session.ring.offers.consumer.includes("timestamp");
    if (!hasTimestamp) script.giveUp();
    const now = session.call(hasTimestamp ? "timestamp()" : "Asking for the time", () => timeNow(session), showTime);
    expectTime(
      session,
      now,
      { frames: 1, taken: count, time: timeAfter(start, count, session.format.sampleRate) },
      "result",
    );
  },
};
