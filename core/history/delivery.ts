import type { HistoryFrames } from "./frames.js";
import { type History, type HistoryEvent, type HistoryViolation, precedes } from "./history.js";
import type { DeadEnd } from "./linearize.js";

type Blame = Omit<HistoryViolation, "event"> & { readonly event?: HistoryEvent };

const MISCOUNTED: Blame = {
  clause: "threads.no-duplicate",
  explain: () => "A skip counted frames that were not there, or that came out all the same.",
};

/** It shows first where the ring was emptied without them, if it was before `take` found out. */
function lost(
  { events }: History,
  { tags, puts }: HistoryFrames,
  take: HistoryEvent,
  frames: readonly number[],
): Blame {
  const put = puts[frames[0]];
  const own = frames.filter((frame) => puts[frame] === put).map((frame) => tags[frame]);
  const emptying = events.find(
    (one) =>
      one.thread === take.thread && one.isRepeated && one.count < one.size && precedes(put, one) && precedes(one, take),
  );
  return {
    clause: "threads.no-loss",
    ...(emptying && { event: emptying, expected: undefined }),
    explain: (words) => `${words.call(put)} was accepted, but ${words.frames(own)} never came out.`,
  };
}

/** A call gave a frame that had left the ring. */
function gone(
  { events }: History,
  { puts, taken }: HistoryFrames,
  event: HistoryEvent,
  frame: number,
  tag: number,
): Blame {
  const discard = events.find(
    (other) =>
      other.call.effect === "discard" && !other.call.isLast && precedes(puts[frame], other) && precedes(other, event),
  );
  if (discard) {
    return {
      clause: discard.call.clause === "flush.discards" ? "flush.discards" : "clear.discards",
      explain: ({ frames }) =>
        `${frames([tag])} was queued before ${discard.call.name}(), and was still there after it.`,
    };
  }
  const hasComeOut = taken.filter((each) => each === tag).length > Number(event.call.effect === "take");
  if (!hasComeOut && events.some(({ call }) => call.effect === "skip")) return MISCOUNTED;
  return {
    clause: hasComeOut ? "threads.no-duplicate" : "order.fifo",
    explain: (words) =>
      `${words.call(event)} gave ${words.frames([tag])}, which had already ${hasComeOut ? "come out" : "been overwritten or discarded"}.`,
  };
}

/** A call gave `tag` where the model, with these frames queued, has another. */
function wrongFrame(history: History, known: HistoryFrames, event: HistoryEvent, tag: number, queued: number[]): Blame {
  const { tags, puts, taken } = known;
  const frame = tags.findLastIndex((each, index) => each === tag && !precedes(event, puts[index]));
  if (frame < 0) {
    return {
      clause: "threads.no-tearing",
      explain: (words) => `${words.call(event)} gave something that the ring had not accepted.`,
    };
  }
  const place = queued.findIndex((each) => tags[each] === tag);
  if (place < 0) return gone(history, known, event, frame, tag);
  if (event.call.effect === "look" || event.call.end) {
    return {
      clause: "order.fifo",
      explain: (words) => `${words.call(event)} gave ${words.frames([tag])}, which was not at that place in the queue.`,
    };
  }
  const passed = queued.slice(0, place);
  const early = taken.indexOf(tag) !== taken.lastIndexOf(tag);
  if (!early && !taken.includes(tags[passed[0]])) {
    return lost(
      history,
      known,
      event,
      passed.filter((each) => !taken.includes(tags[each])),
    );
  }
  return {
    clause: "order.fifo",
    explain: ({ frames }) => `${frames([tag])} left the ring before ${frames([tags[passed[0]]])}, which went in first.`,
  };
}

/** What is wrong with a history that no order explains, going by the order that got furthest. */
export function misdelivery(
  history: History,
  known: HistoryFrames,
  { model, event, moved }: DeadEnd,
): HistoryViolation {
  const { contract, events } = history;
  const queued = model.queueOf({}).frames();
  if (event.call.effect === "skip") return { ...MISCOUNTED, event };
  if (moved === event.tags.length) return { event, ...lost(history, known, event, queued) };
  const hasOneAnswer =
    contract.producers === 1 &&
    contract.audiences[0].length === 1 &&
    contract.ring.whenFull !== "overwrite" &&
    events.every(({ call }) => call.effect !== "discard");
  const due = model.due({ ...event.op, by: 0 }, event.tags.length - moved).map((frame) => known.tags[frame]);
  const expected = hasOneAnswer ? [...event.tags.slice(0, moved), ...due] : undefined;
  return { event, expected, ...wrongFrame(history, known, event, event.tags[moved], queued) };
}
