import fc from "fast-check";
import { framesIn } from "../../../spec/chunks.js";
import type { ClauseId } from "../../../spec/clauses.js";
import type { Format } from "../../../spec/contract.js";
import { showValue } from "../../../spec/phrases.js";
import { capacitiesFor, channelsFor, type Subject } from "../../../spec/subject.js";
import { idsFrom } from "../frames.js";
import { type CallKind, oneCallOf } from "../kind.js";
import { Move, movesOneFrame, offered, PLAIN_PUTS, PLAIN_TAKES } from "../movers.js";
import { interrupt } from "../pause.js";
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
  session.expect(clause, showFormat(given) === showFormat(session.format), showFormat(session.format));
  session.prepared = undefined;
}

/** Each write paused at each step, on an empty ring and at the wrap, for a new rate and for fewer channels. */
function midCallRuns(ring: Subject): Run[] {
  const [capacity] = capacitiesFor(ring, [4]);
  const channels = Math.max(...channelsFor(ring, [2]));
  const rates = ring.sampleRates as number[];
  const formats = [
    { channels, sampleRate: rates[rates.length - 1] },
    { channels: Math.min(...channelsFor(ring, [1])), sampleRate: rates[0] },
  ].filter((format) => format.channels !== channels || format.sampleRate !== rates[0]);
  const starts = [
    [],
    [
      { name: "put", count: 3 },
      { name: "take", count: 2 },
    ],
  ];
  return starts.flatMap((start) =>
    formats.flatMap((format) =>
      offered(ring, WRITES).flatMap((via) =>
        idsFrom(0, 8).map((pauseAt) => ({
          size: { capacity, channels },
          calls: [...start, { name: "changeFormatMidCall", via: [via], pauseAt, format }, { name: "put", count: 3 }],
        })),
      ),
    ),
  );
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
    name: "changeFormatMidCall",
    via: [WRITES],
    clause: "format.mid-call",
    scripted: midCallRuns,
    perform(session, { format = session.format, via = offered(session.ring, WRITES), pauseAt = 0 }) {
      const { shape, ring, queue } = session;
      const source = session.nextFrames(Math.min(movesOneFrame(via[0]) ? 1 : 2, queue.room()));
      const next = within(session, format);
      const outcome = interrupt(
        () => new Move(session, via[0]).put(source),
        pauseAt,
        () => change(session, next, `, while that call is paused before its atomic operation ${pauseAt + 1}`),
        MOST_OPERATIONS,
      );
      const gaveUp = ring.offers.consumer.includes("timedOut") && session.consumer.timedOut();
      if (outcome !== "returned" || gaveUp) throw new Abandoned();
      session.wrote(framesIn(shape, source));
      session.format = next;
      queue.clear();
      expectEmpty(session, "format.mid-call");
      adopt(session, "format.mid-call");
    },
  },
];
