import fc from "fast-check";
import type { ClauseId } from "../../../spec/clauses.js";
import type { Format } from "../../../spec/contract.js";
import { showValue } from "../../../spec/phrases.js";
import { capacitiesFor, channelsFor, type Subject } from "../../../spec/subject.js";
import { idsFrom } from "../frames.js";
import { type CallKind, oneCallOf } from "../kind.js";
import { Move } from "../move.js";
import { movesOneFrame, offered, PLAIN_PUTS, PLAIN_TAKES } from "../movers.js";
import { interrupt, whilePaused } from "../pause.js";
import type { QueueSession } from "../queue-session.js";
import type { Run } from "../run.js";
import { Abandoned } from "../session.js";

const WRITES = [...PLAIN_PUTS, "writeBlock"];
/** A change that takes more steps than this is waiting for the paused producer, as it may. */
const MOST_OPERATIONS = 10_000;

const showFormat = (format: unknown): string => {
  const { channels, sampleRate } = Object(format) as Format;
  return `{ channels: ${showValue(channels)}, sampleRate: ${showValue(sampleRate)} }`;
};

/** A ring has storage for the channels that it was made with, and is never asked for more. */
function within({ open }: QueueSession, { channels, sampleRate }: Format): Format {
  return { channels: Math.min(channels, open.shape.channels), sampleRate };
}

function change(session: QueueSession, format: Format, note = ""): void {
  session.command(`changeFormat(${showFormat(format)})${note}`, () => session.consumer.changeFormat({ ...format }));
}

function expectEmpty(session: QueueSession, clause: ClauseId): void {
  const [via] = offered(session.ring, PLAIN_TAKES);
  new Move(session, via).take(1).expectFrames(clause, []);
}

function adopt(session: QueueSession, clause: ClauseId): void {
  const given = session.call("adoptFormat()", () => session.producer.adoptFormat(), showFormat);
  session.expect(clause, showFormat(given) === showFormat(session.format), () => ({
    expected: showFormat(session.format),
    assertion: `assert.deepEqual([result.channels, result.sampleRate], [${session.format.channels}, ${session.format.sampleRate}]);`,
  }));
  session.prepared = undefined;
}

/** A call paused at each step, on an empty ring and at the wrap, for a new rate and for fewer channels. */
function pausedRuns(ring: Subject, name: string): Run[] {
  const [capacity] = capacitiesFor(ring, [4]);
  const channels = Math.max(...channelsFor(ring, [2]));
  const rates = ring.sampleRates as number[];
  const formats = [
    { channels, sampleRate: rates[rates.length - 1] },
    { channels: Math.min(...channelsFor(ring, [1])), sampleRate: rates[0] },
  ].filter((format) => format.channels !== channels || format.sampleRate !== rates[0]);
  const [put, take] = [
    { name: "put", count: 3 },
    { name: "take", count: 2 },
  ];
  return [[], [put, take]].flatMap((start) =>
    formats.flatMap((format) =>
      offered(ring, WRITES).flatMap((via) =>
        idsFrom(0, 8).map((pauseAt) => ({
          size: { capacity, channels },
          calls: [...start, { name, via: [via], pauseAt, format }, put],
        })),
      ),
    ),
  );
}

/** A ring may cope with one write that slips into a change of format, and not with two. */
const TWICE = [1, 2];

/** Makes the second call inside the first. One that has to wait for the first, as it may, shows nothing. */
function overlap(session: QueueSession, paused: () => void, pauseAt: number, interrupting: () => void): void {
  session.script.giveUp();
  const outcome = interrupt(paused, pauseAt, interrupting, MOST_OPERATIONS);
  const gaveUp = session.ring.offers.consumer.includes("timedOut") && session.consumer.timedOut();
  if (outcome !== "returned" || gaveUp) throw new Abandoned();
}

export const FORMATS: readonly CallKind<QueueSession>[] = [
  {
    name: "changeFormat",
    via: [WRITES],
    clause: "format.discards",
    generate: ({ ring }) =>
      fc.record({
        format: fc.record({
          channels: fc.constantFrom(...channelsFor(ring, [1, 2, 3, 8])),
          sampleRate: fc.constantFrom(...(ring.sampleRates as number[])),
        }),
        via: oneCallOf(offered(ring, WRITES)),
      }),
    perform(session, { format = session.format, via = offered(session.ring, WRITES) }) {
      const [old, next] = [session.format, within(session, format)];
      // A move has the shape that the session has when it is made.
      const staleWrite = new Move(session, via[0]);
      const source = session.nextFrames(1);
      change(session, next);
      session.format = next;
      session.queue.clear();
      expectEmpty(session, "format.discards");
      if (showFormat(old) !== showFormat(next) && !session.broken.has("format.refuses")) {
        if (session.prepared !== undefined) {
          session.expectCall("format.refuses", "publishBlock()", () => session.producer.publishBlock(), false);
        }
        staleWrite.put(source).expectCount("format.refuses", 0);
        expectEmpty(session, "format.refuses");
      }
      adopt(session, "format.discards");
    },
  },
  {
    name: "changeDuringWrite",
    via: [WRITES],
    clause: "format.mid-call",
    scripted: (ring) => pausedRuns(ring, "changeDuringWrite"),
    perform(session, { format = session.format, via = offered(session.ring, WRITES), pauseAt = 0 }) {
      const count = Math.min(movesOneFrame(via[0]) ? 1 : 2, session.queue.room());
      if (count === 0) throw new Abandoned();
      const [source, next] = [session.nextFrames(count), within(session, format)];
      const write = (): unknown => new Move(session, via[0]).put(source);
      overlap(session, write, pauseAt, () => change(session, next, whilePaused(pauseAt)));
      session.wrote(count);
      session.format = next;
      session.queue.clear();
      expectEmpty(session, "format.mid-call");
      adopt(session, "format.mid-call");
    },
  },
  {
    name: "writeDuringChange",
    via: [WRITES],
    clause: "format.mid-call",
    scripted: (ring) => pausedRuns(ring, "writeDuringChange"),
    perform(session, { format = session.format, via = offered(session.ring, WRITES), pauseAt = 0 }) {
      const [old, next] = [session.format, within(session, format)];
      const adoptAndWrite = (): void => {
        const adoptNow = (): Format => ({ ...session.producer.adoptFormat() });
        const isNew =
          showFormat(session.call(`adoptFormat()${whilePaused(pauseAt)}`, adoptNow, showFormat)) === showFormat(next);
        session.format = isNew ? next : old;
        session.queue.clear();
        for (const _ of TWICE) session.wrote(new Move(session, via[0]).put(session.nextFrames(1)).moved);
        if (!isNew) session.queue.clear();
      };
      overlap(session, () => change(session, next), pauseAt, adoptAndWrite);
      session.format = next;
      const [take] = offered(session.ring, PLAIN_TAKES);
      for (const _ of TWICE) new Move(session, take).take(1).expectFrames("format.mid-call", session.queue.read(1));
      adopt(session, "format.mid-call");
    },
  },
];
