import {
  CARRIES_ELEMENTS,
  CARRIES_MESSAGES,
  CROSSES_THREADS,
  type Condition,
  condition,
  has,
  type Rule,
} from "./define.js";

const IS_DELAY = condition("declares `delay`", (ring) => ring.delay !== undefined);
const HAS_SAMPLE_RATES = condition("declares `sampleRates`", (ring) => ring.sampleRates !== undefined);
const KEEPS_TIME = [CARRIES_ELEMENTS, HAS_SAMPLE_RATES, has("writeBlock"), has("timestamp", "readTimed", "walkBlocks")];
const CHANGES_FORMAT = [CARRIES_ELEMENTS, HAS_SAMPLE_RATES, has("changeFormat"), has("adoptFormat")];

function must(text: string, ...when: Condition[]): Rule {
  return { level: "must", text, stages: ["properties"], when };
}

/** What only some rings do: delay, keep blocks and their times, change format, copy records, give up on a lock. */
export const SPECIAL = {
  "delay.fixed": must("a write and then a read give the input of `delay` frames earlier", IS_DELAY),
  "delay.starts-silent": must("until the first input is due, a delay gives zeros", IS_DELAY),
  "delay.never-refuses": must("a delay is never full or empty: each call moves all of its frames", IS_DELAY),
  "delay.touch": must("`touch` changes nothing that is in a delay", IS_DELAY, has("touch")),

  "block.whole": must(
    "`writeBlock` queues all of the frames that it is asked to if they fit, and otherwise none",
    CARRIES_ELEMENTS,
    has("writeBlock"),
  ),
  "block.prepared": must(
    "a block that is prepared in place is queued when it is published, and no sooner",
    CARRIES_ELEMENTS,
    has("prepareBlock"),
    has("publishBlock"),
  ),
  "block.walk": must(
    "`walkBlocks` shows what is left of each block, oldest first, and takes nothing",
    CARRIES_ELEMENTS,
    has("walkBlocks"),
  ),
  "block.consume": must(
    "`consumeBlock` takes the oldest block or a part of it, and nothing of the next",
    CARRIES_ELEMENTS,
    has("consumeBlock"),
  ),
  "block.read": must(
    "`readTimed` gives the frames that `read` would, across blocks",
    CARRIES_ELEMENTS,
    has("readTimed"),
  ),
  "time.kept": must(
    "a block comes out with the timestamp that it went in with, or with none if it had none",
    ...KEEPS_TIME,
  ),
  "time.no-drift": must(
    "taking part of a block advances its sample time exactly, and its host time to within a microsecond, however often",
    ...KEEPS_TIME,
  ),
  "format.discards": must(
    "`changeFormat` discards what is queued, and the ring then works in the new format",
    ...CHANGES_FORMAT,
  ),
  "format.refuses": must(
    "after `changeFormat`, writes in the old format are refused until `adoptFormat`",
    ...CHANGES_FORMAT,
  ),
  "format.mid-call": must(
    "where a write and `changeFormat` overlap, no frame of the old format comes out, and none of the new is lost",
    ...CHANGES_FORMAT,
    CROSSES_THREADS,
  ),

  "records.copied": must(
    "`writeRecords` calls its copier once for each record that it takes, in order, and queues what it wrote",
    CARRIES_ELEMENTS,
    has("writeRecords"),
  ),
  "offer.whole": must(
    "`offer` takes all of its source if that fits, and otherwise none",
    CARRIES_ELEMENTS,
    has("offer"),
  ),
  "frames.counted": must("`availableFrames` counts whole frames only", CARRIES_ELEMENTS, has("availableFrames")),
  "frames.channel": must(
    "`popChannel` takes one whole frame and gives the chosen channel, or takes nothing",
    CARRIES_ELEMENTS,
    has("popChannel"),
  ),
  "lock.timeout": must(
    "a call that cannot get the lock gives up and changes nothing, and `timedOut` is true after such a call only",
    CARRIES_ELEMENTS,
    CROSSES_THREADS,
    has("timedOut"),
  ),

  "message.into": must(
    "`popInto` copies the oldest message and gives its length, or −1 if there is none, and touches nothing past it",
    CARRIES_MESSAGES,
    has("popInto"),
  ),
} as const satisfies Record<string, Rule>;
