import type { Role } from "../../spec/call-spec.js";
import { ALL_CALLS, CALLS, isCallName } from "../../spec/calls.js";
import { layoutOf } from "../../spec/layouts.js";
import { isSingle } from "../../spec/offered.js";
import { callOf, countOf, type Op, opOf, sideOf } from "../../spec/op.js";
import type { Subject } from "../../spec/subject.js";
import { drainOf, fillOf, type RacingScenario } from "../racing-scenario.js";
import { damaged, type FieldTest, listOf, misfit, oneOf, type RecordShape, recordOf, whole } from "./fields.js";
import { isOp, playable, SIZE_FIELDS } from "./scenario.js";

/** A scenario, and a letter for each step while its threads race. Without those, all of its schedules are meant. */
export type ScheduledScenario = RacingScenario & { readonly schedule?: string };

/** As the first release wrote it: a call is its name and, unless that is 1, its one argument. */
interface KeyedRecord {
  readonly capacity: number;
  readonly channels: number;
  readonly producers: number;
  readonly consumers: number;
  readonly setup: readonly (readonly [thread: number, key: string])[];
  readonly calls: readonly (readonly string[])[];
  readonly schedule?: string;
}

const MOST_CALLS = 200;
const MOST_OF_A_ROLE = 8;
const KEY = /^([a-zA-Z]+)(?: (\d{1,8}))?$/;

const capacity = whole(1, 2 ** 24);
const sides = { producers: whole(1, MOST_OF_A_ROLE), consumers: whole(1, MOST_OF_A_ROLE) };
const schedule: FieldTest = (value) => typeof value === "string" && /^([a-p]\d{0,3})*$/i.test(value);
const aged = recordOf({
  start: (value) => typeof value === "string" && /^\d{1,20}$/.test(value),
  writes: listOf(recordOf({ buffer: whole(0, 2 ** 16), offset: whole(0, 2 ** 32), bytes: listOf(whole(0, 255)) })),
});
const isKey: FieldTest = (value) => typeof value === "string" && KEY.test(value);
const isSoloCall: FieldTest = (value) => Array.isArray(value) && whole(0, 2)(value[0]) && isKey(value[1]);

function checked(scenario: ScheduledScenario, ring: Subject): ScheduledScenario {
  const { producers = 1, consumers = 1, calls, threads, attachesLate } = scenario;
  const isOwn = (op: Op, thread: number): boolean =>
    sideOf(op) === (thread < producers ? "producer" : "consumer") && (!isSingle(callOf(op)) || countOf(op) === 1);
  const hasThread = (op: Op): boolean =>
    sideOf(op) !== attachesLate && (op.by ?? 0) < (sideOf(op) === "producer" ? producers : consumers);
  const fits = threads.length === producers + consumers && threads.flat().length > 0;
  if (!fits || !threads.every((own, thread) => own.every((op) => isOwn(op, thread)))) throw damaged("threads", threads);
  if (!calls.every(hasThread)) throw damaged("calls", calls);
  if (producers > 1 && ring.threads !== "mpsc" && ring.threads !== "mpmc") throw misfit(`${producers} producers`);
  if (consumers > 1 && ring.threads !== "broadcast" && ring.threads !== "mpmc") throw misfit(`${consumers} consumers`);
  return playable(scenario, ring);
}

function opOfKey(key: string, role: Role, record: KeyedRecord, ring: Subject): Op {
  const [, name, digits = 1] = KEY.exec(key) as RegExpExecArray;
  const size = Number(digits);
  if (name === "fill") return fillOf(ring, size, ring.holds(record.capacity));
  if (name === "drain") return drainOf(ring, size);
  if (!isCallName(name)) throw damaged("calls", key);
  const call = ALL_CALLS.find(({ follows }) => follows === name) ?? CALLS[name];
  if (call.effect === "put" && layoutOf(ring).hasLengths) return opOf(call, role, { length: size });
  return opOf(call, role, call.parameters.includes("index") ? { index: size } : isSingle(call) ? {} : { count: size });
}

function readKeyed(record: KeyedRecord, ring: Subject): ScheduledScenario {
  const { setup, calls: keys, ...rest } = record;
  const { producers } = record;
  const opFor = (key: string, thread: number): Op =>
    opOfKey(key, thread < producers ? "producer" : "consumer", record, ring);
  const calls = setup.map(([thread, key]) => ({
    ...opFor(key, thread),
    by: thread - (thread < producers ? 0 : producers),
  }));
  return checked({ ...rest, calls, threads: keys.map((own, thread) => own.map((key) => opFor(key, thread))) }, ring);
}

/** The records of the interleave stage, and of the realtime stage where it freezes threads. */
export const THREAD_RECORDS: readonly RecordShape<ScheduledScenario>[] = [
  {
    marker: "setup",
    required: {
      capacity,
      channels: SIZE_FIELDS.channels,
      ...sides,
      setup: listOf(isSoloCall, MOST_CALLS),
      calls: listOf(listOf(isKey, MOST_CALLS)),
    },
    optional: { schedule },
    read: readKeyed,
  },
  {
    marker: "threads",
    required: { capacity, calls: listOf(isOp, MOST_CALLS), threads: listOf(listOf(isOp, MOST_CALLS)) },
    optional: { ...SIZE_FIELDS, ...sides, schedule, attachesLate: oneOf("producer", "consumer"), aged },
    read: checked,
  },
];
