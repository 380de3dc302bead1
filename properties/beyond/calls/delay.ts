import fc from "fast-check";
import type { ClauseId } from "../../../spec/clauses.js";
import { capacitiesFor, channelsFor, longestBlock } from "../../../spec/subject.js";
import { chunkOf, type FrameId, fillChunk, idsFrom } from "../frames.js";
import { type CallKind, NO_FIELDS, oneCallOf } from "../kind.js";
import { DelayModel } from "../models/delay.js";
import { Move } from "../move.js";
import { movesOneFrame, offered, PLAIN_PUTS, PLAIN_TAKES } from "../movers.js";
import { Session } from "../session.js";

/** A delay ring, beside its model. */
export class DelaySession extends Session {
  readonly delay = this.ring.delay?.(this.open.capacity) as number;
  readonly #model = new DelayModel<FrameId>(this.delay);
  #written = 0;

  /** Sends the next `count` frames through. */
  send(count: number, via: readonly string[] = []): void {
    this.#written += count;
    this.sendFrames("delay.fixed", idsFrom(this.#written - count, count), via);
  }

  /** Sends these frames through, in as few steps as the ring allows. */
  sendFrames(clause: ClauseId, ids: readonly FrameId[], via: readonly string[] = []): void {
    const [put = offered(this.ring, PLAIN_PUTS)[0], take = offered(this.ring, PLAIN_TAKES)[0]] = via;
    const most = movesOneFrame(put) || movesOneFrame(take) ? 1 : longestBlock(this.ring, this.open.capacity);
    for (let done = 0; done < ids.length; done += most) this.#step(clause, ids.slice(done, done + most), put, take);
  }

  totals(): { put: number; take: number } {
    return { put: this.#written, take: this.#written };
  }

  drain(): void {
    if (this.#written > 0) this.send(this.delay);
  }

  #step(clause: ClauseId, ids: readonly FrameId[], put: string, take: string): void {
    new Move(this, put).put(chunkOf(this.shape, ids)).expectCount("delay.never-refuses", ids.length);
    const output = new Move(this, take).take(ids.length);
    const due = this.#model.step(ids);
    output.expectFrames("delay.never-refuses", due, output.moved === ids.length);
    // A line that starts dirty has been reported as such, and may still have the right delay.
    const excused = this.broken.has("delay.starts-silent") ? due.filter((id) => id === undefined) : [];
    fillChunk(this.shape, output.frames, excused);
    output.expectFrames(clause, due);
  }
}

export const DELAY: readonly CallKind<DelaySession>[] = [
  {
    name: "silence",
    clause: "delay.starts-silent",
    // Only silence goes in, so a wrong delay cannot be mistaken for a line that starts dirty.
    scripted: (ring) =>
      capacitiesFor(ring, [1, 2, 3, 8, 441]).map((capacity) => ({
        size: { capacity, channels: channelsFor(ring, [2])[0] },
        calls: [{ name: "silence" }],
      })),
    perform: (session) => session.sendFrames("delay.starts-silent", new Array(session.delay + 1).fill(undefined)),
  },
  {
    name: "send",
    via: [PLAIN_PUTS, PLAIN_TAKES],
    generate: ({ ring, count }) =>
      fc.record({
        count,
        via: fc
          .tuple(oneCallOf(offered(ring, PLAIN_PUTS)), oneCallOf(offered(ring, PLAIN_TAKES)))
          .map((calls) => calls.flat()),
      }),
    perform: (session, { count = 1, via }) => session.send(count, via),
  },
  {
    name: "touch",
    clause: "delay.touch",
    generate: NO_FIELDS,
    perform(session) {
      session.touch();
      session.tried.add("delay.touch");
    },
  },
];
