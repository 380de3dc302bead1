import type { Traits } from "../adapter.js";
import { hasFrames, pushesSamples } from "../subject.js";
import { CARRIES_ELEMENTS, type Condition, condition, has, IS_QUEUE, type Rule } from "./define.js";

function declares<Trait extends keyof Traits>(trait: Trait, value: Traits[Trait]): Condition {
  return condition(`declares \`${trait}: ${JSON.stringify(value)}\``, (ring) => ring[trait] === value);
}

/** A *must* that the properties stage checks. */
function must(text: string, ...when: Condition[]): Rule {
  return { level: "must", text, stages: ["properties"], when };
}

const HAS_SLICES = has("writeSlices", "readSlices");
const HAS_RANGES = [CARRIES_ELEMENTS, declares("ranges", true), has("write", "read")];
const IS_BROADCAST = declares("threads", "broadcast");
const IS_TYPED = condition("uses typed arrays", (ring) => ring.element !== "any");

const TAKES_A_SOURCE = condition(
  "is given arrays to queue",
  (ring) => has("write").holdsFor(ring) || (!pushesSamples(ring, 2) && has("push").holdsFor(ring)),
);
const TAKES_ARRAYS = condition(
  "is given arrays to queue or to fill",
  (ring) => TAKES_A_SOURCE.holdsFor(ring) || has("read").holdsFor(ring),
);

/** What a ring does in one thread. */
export const QUEUE = {
  "order.fifo": {
    level: "must",
    text: "elements come out in the order they went in",
    stages: ["properties", "stress", "interleave"],
    when: [CARRIES_ELEMENTS],
  },
  "call.result": must("a call gives a count or a boolean where the contract says so", IS_QUEUE),
  "write.count": must("a write that fits is taken whole, and says so", CARRIES_ELEMENTS),
  "read.count": must("a read of no more than is queued gets all that it asks for, and says so", CARRIES_ELEMENTS),
  "count.zero": must(
    "a call for no elements gives 0 and changes nothing",
    CARRIES_ELEMENTS,
    has("write", "read", "writeSlices", "readSlices", "skip"),
  ),
  "value.exact": must("every value comes out as it went in, be it falsy, extreme, −0 or NaN", CARRIES_ELEMENTS),
  "frame.whole": must(
    "frames move whole, and each sample stays in its channel",
    IS_QUEUE,
    condition("has several channels", (ring) => hasFrames(ring) && (ring.channels?.some((count) => count > 1) ?? true)),
  ),

  "full.partial": must(
    "a write of more than the room takes what fits, and no more",
    CARRIES_ELEMENTS,
    declares("whenFull", "partial"),
  ),
  "full.reject": must("a write of more than the room takes nothing", CARRIES_ELEMENTS, declares("whenFull", "reject")),
  "full.overwrite": must(
    "a write of more than the room takes everything, and the oldest are lost",
    CARRIES_ELEMENTS,
    declares("whenFull", "overwrite"),
  ),
  "full.block": must(
    "a write of more than the room returns once all of it is taken, or the consumer has closed",
    CARRIES_ELEMENTS,
    declares("whenFull", "block"),
  ),
  "full.grow": must(
    "a write is always taken whole, and growing keeps what is queued in order",
    CARRIES_ELEMENTS,
    declares("whenFull", "grow"),
  ),
  "full.pipe": must(
    "a write of up to the capacity is all or nothing, and a longer one takes what fits",
    CARRIES_ELEMENTS,
    declares("whenFull", "pipe"),
  ),
  "short.block": must(
    "a read of an empty ring returns once there is something to give, or the producer has closed",
    CARRIES_ELEMENTS,
    declares("whenShort", "block"),
  ),
  "short.partial": must(
    "a read of more than is queued gives what there is, and no more",
    CARRIES_ELEMENTS,
    declares("whenShort", "partial"),
  ),
  "short.reject": must(
    "a read of more than is queued gives nothing",
    CARRIES_ELEMENTS,
    declares("whenShort", "reject"),
  ),
  "short.pad": must(
    "a read of more than is queued gives what there is, and zeroes the rest of the target",
    CARRIES_ELEMENTS,
    declares("whenShort", "pad"),
  ),

  "read.bounds": must("a read touches nothing but what it gives, padding aside", CARRIES_ELEMENTS, has("read")),
  "source.untouched": must("a write leaves its source as it was", IS_QUEUE, TAKES_A_SOURCE),
  "array.not-kept": must("once a call has returned, its array is the caller's to use again", IS_QUEUE, TAKES_ARRAYS),
  "view.respected": must(
    "a view's own offset and length say which elements are meant",
    IS_QUEUE,
    IS_TYPED,
    TAKES_ARRAYS,
  ),
  "range.explicit": must("with an offset and a count, a call moves just that part of the array", ...HAS_RANGES),
  "range.default": must("with an offset and no count, a call moves the rest of the array", ...HAS_RANGES),

  "slices.exact": must(
    "a slice call hands out the room or the data in order, in at most two slices, up to `max`",
    CARRIES_ELEMENTS,
    HAS_SLICES,
  ),
  "slices.stop": must(
    "a callback that handles fewer than it was given, or none, moves only those and is not called again",
    CARRIES_ELEMENTS,
    HAS_SLICES,
  ),
  "slices.all": {
    level: "should",
    text: "a slice call goes on past the end of storage, so that one call can move all there is",
    stages: ["properties"],
    when: [CARRIES_ELEMENTS, HAS_SLICES],
  },
  "slices.one-publish": must(
    "the other side sees nothing of a slice call until its last callback has returned",
    CARRIES_ELEMENTS,
    declares("realtime", true),
    condition("does not overwrite", (ring) => ring.whenFull !== "overwrite"),
    condition(
      "has a slice call on one side and `available` on the other",
      ({ offers: { producer, consumer } }) =>
        (producer.includes("writeSlices") && consumer.includes("available")) ||
        (consumer.includes("readSlices") && producer.includes("available")),
    ),
  ),

  "available.exact": must("in one thread, `available` is exactly the room or the data", IS_QUEUE, has("available")),
  "state.exact": must(
    "`isEmpty` is true exactly when nothing is queued, and `isFull` when there is no room",
    IS_QUEUE,
    has("isEmpty", "isFull"),
  ),
  "peek.exact": must(
    "`peek`, `peekLast` and `at` show what is queued without taking it, and give `undefined` outside it",
    IS_QUEUE,
    has("peek", "peekLast", "at"),
  ),
  "deque.front": must("`unshift` adds at the oldest end, and is otherwise a `push`", IS_QUEUE, has("unshift")),
  "deque.back": must("`popLast` takes the newest, and is otherwise a `pop`", IS_QUEUE, has("popLast")),
  "skip.exact": must("`skip` drops the oldest, no more than are queued, and says how many", IS_QUEUE, has("skip")),
  "reset.discards": must("after `reset` the ring is empty, has its room, and works as before", IS_QUEUE, has("reset")),
  "touch.harmless": must("`touch` changes nothing that is queued", IS_QUEUE, has("touch")),
  "copy.independent": must(
    "a copy has the same contents, and neither ring feels what is done to the other",
    IS_QUEUE,
    condition("has `copyRing`", (ring) => ring.copyRing !== undefined),
  ),
  "resize.keeps": must(
    "a resized ring has the new capacity, and the same contents in the same order",
    IS_QUEUE,
    condition("has `resizeRing`", (ring) => ring.resizeRing !== undefined),
  ),

  "sides.shared": must(
    "several producers, or several consumers, work on one and the same queue",
    IS_QUEUE,
    condition("is `mpsc` or `mpmc`", (ring) => ring.threads === "mpsc" || ring.threads === "mpmc"),
  ),
  "broadcast.everyone": must(
    "every consumer gets every element, at its own pace, and the slowest decides the room",
    IS_QUEUE,
    IS_BROADCAST,
  ),
  "broadcast.leave": must(
    "a consumer that has left no longer holds the producer back, and the others lose nothing",
    IS_QUEUE,
    IS_BROADCAST,
    has("leave"),
  ),

  "pop.releases": {
    level: "should",
    text: "an object that was taken or discarded is no longer referenced by the ring",
    stages: ["properties"],
    when: [IS_QUEUE, declares("element", "any"), declares("layout", "stream")],
  },
} as const satisfies Record<string, Rule>;
