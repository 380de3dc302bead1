import fc from "fast-check";
import { type Chunk, type Lane, lanesOf, type Shape } from "../../../spec/chunks.js";
import { showValue } from "../../../spec/phrases.js";
import { listLiteral } from "../../explain/literals.js";
import { idsFrom, sampleOf } from "../frames.js";
import { A_COUNT, type CallKind, NO_FIELDS } from "../kind.js";
import type { QueueSession } from "../queue-session.js";
import { chunkLiteral } from "../script.js";

/** How many of the ring's own units make a frame: more than 1 only in a stream that declares `frameSize`. */
function unitsPerFrame({ ring }: QueueSession): number {
  return ring.layout === "stream" ? (ring.frameSize ?? 1) : 1;
}

/** A copier for the script, which notes in `seen` the records that it is asked for. */
function copierLiteral(shape: Shape, records: Chunk): string {
  const assignment =
    shape.layout === "planar"
      ? "storage[field][offset] = all[field][index]"
      : `storage[offset + field] = all[index * ${shape.channels} + field]`;
  return `(storage, offset, index) => {
  const all = ${chunkLiteral(shape, records)};
  for (let field = 0; field < ${shape.channels}; field++) ${assignment};
  seen.push(index);
}`;
}

/** Calls that move or count whole records and frames. */
export const RECORDS: readonly CallKind<QueueSession>[] = [
  {
    name: "writeRecords",
    clause: "records.copied",
    generate: A_COUNT,
    perform(session, fields) {
      const { shape, queue } = session;
      const count = Math.min(fields.count ?? 1, queue.capacity + Number(session.ring.whenFull !== "overwrite"));
      const asked: number[] = [];
      const copy = (storage: Chunk, offset: number, index: number): void => {
        asked.push(index);
        for (let field = 0; field < shape.channels; field++) {
          const [lane, at] = shape.layout === "planar" ? [field, offset] : [0, offset + field];
          (lanesOf(shape, storage)[lane] as Lane)[at] = sampleOf(shape, queue.written + index, field);
        }
      };
      const taken = queue.accepts(count);
      const records = session.nextFrames(taken);
      const words = {
        text: `writeRecords(${count})`,
        code: () => `producer.writeRecords(${count}, ${copierLiteral(shape, records)})`,
      };
      session.script.add(() => "seen = [];");
      session.expectCall("records.copied", words, () => session.producer.writeRecords(count, copy), taken);
      const due = idsFrom(0, taken);
      session.expect("records.copied", `${asked}` === `${due}`, () => ({
        expected: `${taken}, with one call for each`,
        assertion: `assert.deepEqual(seen, ${listLiteral(due)});`,
        problem: `called its copier for records ${showValue(asked)}, expected ${showValue(due)}`,
      }));
      session.wrote(taken);
    },
  },
  {
    name: "offer",
    clause: "offer.whole",
    generate: A_COUNT,
    perform(session, { count = 1 }) {
      const source = session.nextFrames(count);
      const fits = count <= session.queue.room();
      const { shape } = session;
      const words = {
        text: `offer(${showValue(source)})`,
        code: () => `producer.offer(${chunkLiteral(shape, source)})`,
      };
      session.expectCall("offer.whole", words, () => session.producer.offer(source), fits);
      session.wrote(fits ? count : 0);
    },
  },
  {
    name: "availableFrames",
    clause: "frames.counted",
    generate: NO_FIELDS,
    perform(session) {
      for (const side of ["producer", "consumer"] as const) {
        if (!session.ring.offers[side].includes("availableFrames")) continue;
        const units = side === "producer" ? session.queue.room() : session.queue.size();
        const frames = Math.floor(units / unitsPerFrame(session));
        session.expectCall(
          "frames.counted",
          `${side}.availableFrames()`,
          () => session[side].availableFrames(),
          frames,
        );
      }
    },
  },
  {
    name: "popChannel",
    clause: "frames.channel",
    generate: () => fc.record({ extra: fc.nat(7) }),
    perform(session, { extra = 0 }) {
      const { shape, queue } = session;
      const units = unitsPerFrame(session);
      const channel = extra % (units * shape.channels);
      const frame = queue.size() < units ? [] : queue.contents(0, units);
      const samples = frame.flatMap((id) => idsFrom(0, shape.channels).map((index) => sampleOf(shape, id, index)));
      const pop = (): unknown => session.consumer.popChannel(channel);
      session.expectCall("frames.channel", `popChannel(${channel})`, pop, samples[channel]);
      queue.skip(frame.length);
    },
  },
];
