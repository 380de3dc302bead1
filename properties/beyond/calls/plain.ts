import fc from "fast-check";
import { type CallKind, NO_FIELDS, oneCallOf } from "../kind.js";
import { offered, PLAIN_PUTS, PLAIN_TAKES } from "../movers.js";
import type { QueueSession } from "../queue-session.js";

/** The calls that every queue has. They bring the ring into the states in which the others are tried. */
export const PLAIN: readonly CallKind<QueueSession>[] = [
  {
    name: "put",
    via: [PLAIN_PUTS],
    generate: ({ ring, count }) => fc.record({ count, via: oneCallOf(offered(ring, PLAIN_PUTS)) }),
    perform: (session, { count = 1, via = [] }) => session.put(count, via[0]),
  },
  {
    name: "take",
    via: [PLAIN_TAKES],
    generate: ({ ring, count }) => fc.record({ count, via: oneCallOf(offered(ring, PLAIN_TAKES)) }),
    perform: (session, { count = 1, via = [] }) => session.take(count, via[0]),
  },
  { name: "available", generate: NO_FIELDS, perform: (session) => session.expectCounts() },
  // These three are worth making only on a ring that has blocks for them to spoil.
  { name: "touch", needs: ["touch", "prepareBlock"], generate: NO_FIELDS, perform: (session) => session.touch() },
  {
    name: "skip",
    needs: ["skip", "writeBlock"],
    generate: ({ count }) => fc.record({ count }),
    perform(session, { count = 1 }) {
      const skipped = Math.min(count, session.queue.size());
      session.expectCall(undefined, `skip(${skipped})`, () => session.consumer.skip(skipped), skipped);
      session.queue.skip(skipped);
    },
  },
  {
    name: "clear",
    needs: ["clear", "writeBlock"],
    generate: NO_FIELDS,
    perform(session) {
      session.command("clear()", () => session.consumer.clear());
      session.queue.clear();
    },
  },
];
