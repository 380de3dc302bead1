import type { Traits } from "./adapter.js";
import type { CallSpec } from "./call-spec.js";
import type { Consumer, Producer } from "./contract.js";
import type { JudgedForm } from "./judged.js";
import { layoutOf } from "./layouts.js";
import * as answers from "./model/answers.js";

export type CallName = keyof Producer | keyof Consumer | "copyRing" | "resizeRing";

const ofFrames = (ring: Traits): boolean => !layoutOf(ring).hasLengths;
const ofMessages = (ring: Traits): boolean => layoutOf(ring).hasLengths;
const hasRates = (ring: Traits): boolean => ofFrames(ring) && ring.sampleRates !== undefined;

const PUT = { side: "producer", effect: "put" } as const;
const TAKE = { side: "consumer", effect: "take" } as const;
const LOOK = { side: "consumer", effect: "look" } as const;
const DISCARD = { side: "consumer", effect: "discard", parameters: [], gives: "nothing" } as const;
const COUNT = { side: "either", effect: "count", parameters: [] } as const;
const WAIT = { side: "either", effect: "wait", parameters: ["count", "timeoutMs"], gives: "boolean" } as const;
const ADAPTER = { side: "adapter", parameters: [], gives: "nothing" } as const;

const ARRAY = {
  carrier: "array",
  parameters: ["chunk", "offset", "count"],
  gives: "count",
  appliesTo: ofFrames,
} as const;
const SLICES = { carrier: "slices", parameters: ["callback", "max"], gives: "count", appliesTo: ofFrames } as const;
const VIEW = { carrier: "view", gives: "boolean", appliesTo: ofMessages } as const;
const VALUE_IN = { carrier: "value", parameters: ["value"], gives: "boolean" } as const;
const VALUE_OUT = { carrier: "value", parameters: [], gives: "value" } as const;

/** Every call of the contract. Of those that do the same job, the plainest comes first. */
const TABLE: Record<CallName, Omit<CallSpec, "name"> & JudgedForm> = {
  write: { ...PUT, ...ARRAY, isBasic: true },
  push: { ...PUT, ...VALUE_IN, isBasic: true },
  writeSlices: { ...PUT, ...SLICES, isBasic: true, clause: "slices.exact" },
  writeMessage: { ...PUT, ...VIEW, parameters: ["length", "callback"], isBasic: true, clause: "message.in-place" },
  unshift: { ...PUT, ...VALUE_IN, end: "oldest", clause: "deque.front" },
  offer: { ...PUT, ...ARRAY, parameters: ["chunk"], gives: "boolean", isWhole: true, clause: "offer.whole" },
  writeRecords: {
    ...PUT,
    carrier: "records",
    parameters: ["count", "callback"],
    gives: "count",
    clause: "records.copied",
    allows: (model, op) => model.ring.whenFull !== "overwrite" || (op.count ?? 1) <= model.capacity,
    appliesTo: ofFrames,
  },
  writeBlock: {
    ...PUT,
    ...ARRAY,
    parameters: ["chunk", "time", "count"],
    gives: "boolean",
    isWhole: true,
    clause: "block.whole",
    results: answers.fitsAsBlock,
  },
  prepareBlock: {
    side: "producer",
    effect: "none",
    carrier: "prepared",
    parameters: ["count"],
    gives: "chunk",
    clause: "block.prepared",
    needs: "publishBlock",
    appliesTo: ofFrames,
    allows: (_, op) => op.count !== 0,
    results: answers.fitsAsBlock,
  },
  publishBlock: {
    ...PUT,
    carrier: "prepared",
    parameters: ["time", "count"],
    gives: "boolean",
    isWhole: true,
    follows: "prepareBlock",
    clause: "block.prepared",
    appliesTo: ofFrames,
    allows: (model, op) => model.prepared !== undefined && (op.count ?? 0) <= model.prepared.count,
    results: (model) => ({ values: [!model.isStale] }),
  },

  read: { ...TAKE, ...ARRAY, isBasic: true },
  pop: { ...TAKE, ...VALUE_OUT, isBasic: true },
  readSlices: { ...TAKE, ...SLICES, isBasic: true, clause: "slices.exact" },
  readMessage: { ...TAKE, ...VIEW, parameters: ["callback"], isBasic: true, clause: "message.in-place" },
  popLast: { ...TAKE, ...VALUE_OUT, end: "newest", clause: "deque.back" },
  readTimed: { ...TAKE, ...ARRAY, parameters: ["chunk", "time"], clause: "block.read" },
  popInto: {
    ...TAKE,
    carrier: "target",
    parameters: ["chunk"],
    gives: "length",
    clause: "message.into",
    appliesTo: ofMessages,
  },
  popChannel: {
    ...TAKE,
    carrier: "sample",
    parameters: ["index"],
    gives: "value",
    countsFrames: true,
    clause: "frames.channel",
    appliesTo: ofFrames,
  },

  peek: { ...LOOK, ...VALUE_OUT, clause: "peek.exact" },
  peekLast: { ...LOOK, ...VALUE_OUT, end: "newest", clause: "peek.exact" },
  at: { ...LOOK, ...VALUE_OUT, parameters: ["index"], clause: "peek.exact" },
  timestamp: { ...LOOK, parameters: [], gives: "time", clause: "time.kept", needs: "writeBlock", appliesTo: hasRates },
  walkBlocks: {
    ...LOOK,
    carrier: "blocks",
    parameters: ["callback"],
    gives: "nothing",
    clause: "block.walk",
    appliesTo: ofFrames,
  },

  skip: { side: "consumer", effect: "skip", parameters: ["count"], gives: "count", clause: "skip.exact" },
  consumeBlock: {
    side: "consumer",
    effect: "skip",
    parameters: ["count"],
    gives: "count",
    staysInBlock: true,
    clause: "block.consume",
    appliesTo: ofFrames,
  },

  clear: { ...DISCARD, clause: "clear.discards", step: (model, op) => model.clear(op) },
  reset: {
    ...DISCARD,
    needsIdleRing: true,
    isMadeByAll: true,
    clause: "reset.discards",
    allows: (model) => model.hasEverySide,
    step: (model) => model.reset(),
  },
  flush: { ...DISCARD, side: "producer", clause: "flush.discards", step: (model) => model.flush() },
  leave: {
    ...DISCARD,
    isLast: true,
    clause: "broadcast.leave",
    appliesTo: (ring) => ring.threads === "broadcast",
    step: (model, op) => model.leave(op),
  },
  changeFormat: {
    ...DISCARD,
    parameters: ["format"],
    clause: "format.discards",
    needs: "adoptFormat",
    appliesTo: hasRates,
    step: (model, op) => model.changeFormat(op),
  },
  adoptFormat: {
    side: "producer",
    effect: "none",
    parameters: [],
    gives: "format",
    clause: "format.discards",
    needs: "changeFormat",
    appliesTo: hasRates,
    step: (model) => model.adoptFormat(),
  },

  available: { ...COUNT, gives: "count", clause: "available.exact", results: answers.available },
  isEmpty: {
    ...COUNT,
    gives: "boolean",
    isInverted: true,
    asksAbout: "data",
    clause: "state.exact",
    results: answers.isEmpty,
  },
  isFull: {
    ...COUNT,
    gives: "boolean",
    isInverted: true,
    asksAbout: "room",
    clause: "state.exact",
    results: answers.isFull,
  },
  availableFrames: {
    ...COUNT,
    gives: "count",
    countsFrames: true,
    clause: "frames.counted",
    appliesTo: ofFrames,
    results: answers.availableFrames,
  },
  waitFor: { ...WAIT, clause: "wait.result", results: answers.waited },
  waitForAsync: { ...WAIT, isAsync: true, clause: "wait.result", results: answers.waited },

  close: {
    side: "either",
    effect: "close",
    parameters: [],
    gives: "nothing",
    isLast: true,
    isMadeByAll: true,
    clause: "close.drains",
  },
  peerClosed: {
    side: "either",
    effect: "closed",
    parameters: [],
    gives: "boolean",
    clause: "close.seen",
    results: answers.peerClosed,
  },
  touch: { side: "either", effect: "none", parameters: [], gives: "nothing", clause: "touch.harmless" },
  timedOut: {
    side: "either",
    effect: "none",
    parameters: [],
    gives: "boolean",
    clause: "lock.timeout",
    appliesTo: (ring) => ofFrames(ring) && ring.threads !== "none",
    results: answers.timedOut,
  },

  copyRing: { ...ADAPTER, effect: "copy", clause: "copy.independent", allows: (model) => model.isAtRest },
  resizeRing: {
    ...ADAPTER,
    effect: "resize",
    clause: "resize.keeps",
    allows: (model, op) => model.isAtRest && !model.isFlushing && model.fitsIn(op.capacity ?? 0),
    step: (model, op) => model.resize(op.capacity ?? 0),
  },
};

/** A row, with its name's type. */
export type Call = CallSpec<CallName>;

// Every row gets every column, so that reading one is as fast whichever row it is.
const BLANK = Object.fromEntries(
  Object.values(TABLE).flatMap((row) => Object.keys(row).map((key) => [key, undefined])),
);

export const ALL_CALLS: readonly Call[] = Object.entries(TABLE).map(
  ([name, row]) => ({ name, ...BLANK, ...row }) as Call,
);

export const CALLS = Object.fromEntries(ALL_CALLS.map((call) => [call.name, call])) as Readonly<Record<CallName, Call>>;

export function isCallName(name: unknown): name is CallName {
  return typeof name === "string" && Object.hasOwn(TABLE, name);
}
