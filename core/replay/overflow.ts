import { CALLS, type CallName, isCallName } from "../../spec/calls.js";
import { layoutOf } from "../../spec/layouts.js";
import type { Op } from "../../spec/op.js";
import type { Json } from "../../spec/results.js";
import type { Subject } from "../../spec/subject.js";
import type { TrafficStyle } from "../counters/traffic/plan.js";
import type { Scenario, ScenarioSize } from "../scenario.js";
import { type FieldTest, isFlag, listOf, type RecordShape, whole } from "./fields.js";
import { isOp, SIZE_FIELDS } from "./scenario.js";

/** Where the calls of a run start. */
export type AgedStart = {
  /** The counters are moved to where this many frames would have taken them. At 0 they are not touched. */
  readonly moved: bigint;
  /** Then this many frames really pass. */
  readonly streamed: number;
  /** Then all but this many are taken out. */
  readonly queued: number;
};

/** Some calls on a ring that has come a long way. */
export type AgedScenario = Scenario & AgedStart;

/** Such calls, or else a long stream up to where it went wrong. */
export type OverflowRun = { readonly size: ScenarioSize; readonly style: TrafficStyle } & (
  | { readonly scenario: AgedScenario }
  | { readonly stream: number }
);

/** The first release wrote a call as a name, with one number for its amount. These two were the producer's. */
const PRODUCERS: Readonly<Record<string, CallName | undefined>> = { room: "available", isFull: "isFull" };
type StoredOp = Op | string | readonly [name: string, amount: number];
type Stored = ScenarioSize & Omit<TrafficStyle, "uses"> & { readonly uses: readonly StoredOp[] };

const LARGEST = 2 ** 26;
const isName: FieldTest = (value) => isCallName(value) || value === "room";
const isStoredCall: FieldTest = (value) =>
  Array.isArray(value) ? isName(value[0]) && whole(0, LARGEST)(value[1]) : isOp(value);

function opFrom(stored: StoredOp, ring: Subject): Op {
  if (typeof stored === "object" && "op" in stored) return stored;
  const [name, amount] = typeof stored === "string" ? [stored] : stored;
  const ofProducer = PRODUCERS[name];
  if (ofProducer) return { op: ofProducer, side: "producer" };
  const { name: op, effect, parameters } = CALLS[name as CallName];
  if (amount === undefined) return { op };
  if (parameters.includes("index")) return { op, index: amount };
  if (effect === "put" && layoutOf(ring).hasLengths) return { op, length: amount };
  return effect === "put" || effect === "take" || effect === "skip" ? { op, count: amount } : { op };
}

function readCommon({ capacity, channels, uses, isReversed, drains }: Stored, ring: Subject) {
  return { size: { capacity, channels }, style: { uses: uses.map((use) => opFrom(use, ring)), isReversed, drains } };
}

const COMMON = { capacity: whole(1, LARGEST), uses: listOf((use) => isName(use) || isOp(use)) };
const OPTIONAL = { channels: SIZE_FIELDS.channels, isReversed: isFlag, drains: isFlag };

export const OVERFLOW_RECORDS: readonly RecordShape<OverflowRun>[] = [
  {
    marker: "stream",
    required: { ...COMMON, stream: whole(0, 2 ** 40) },
    optional: OPTIONAL,
    read: (record: Stored & { stream: number }, ring) => ({ ...readCommon(record, ring), stream: record.stream }),
  },
  {
    required: {
      ...COMMON,
      moved: (value) => typeof value === "string" && /^\d{1,20}$/.test(value),
      streamed: whole(0, 2 ** 32),
      queued: whole(0, LARGEST),
      calls: listOf(isStoredCall),
    },
    optional: OPTIONAL,
    read(record: Stored & Omit<AgedStart, "moved"> & { moved: string; calls: readonly StoredOp[] }, ring) {
      const { moved, streamed, queued } = record;
      const common = readCommon(record, ring);
      const calls = record.calls.map((call) => opFrom(call, ring));
      return { ...common, scenario: { ...common.size, moved: BigInt(moved), streamed, queued, calls } };
    },
  },
];

/** The record that spells out a run. */
export function overflowRecord(run: OverflowRun): Json {
  const where = "stream" in run ? { stream: run.stream } : { ...run.scenario, moved: String(run.scenario.moved) };
  return { ...run.size, ...run.style, ...where };
}
