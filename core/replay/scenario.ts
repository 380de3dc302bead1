import { isCallName } from "../../spec/calls.js";
import type { Op } from "../../spec/op.js";
import { channelsFor, type Subject } from "../../spec/subject.js";
import { canMake, opsOf, type Scenario } from "../scenario.js";
import { damaged, type FieldTest, type FieldTests, isFlag, listOf, misfit, oneOf, recordOf, whole } from "./fields.js";

const MOST_FRAMES = 2 ** 27;
const isAmount = whole(0, MOST_FRAMES);
const isFew = whole(1, 1024);

export const isFormat = recordOf({ channels: isFew, sampleRate: whole(1, MOST_FRAMES) });
export const isTime: FieldTest = (value) => listOf(Number.isFinite, 2)(value) && (value as number[]).length === 2;

/** The optional fields of an op. */
export const OP_FIELDS: Readonly<Record<Exclude<keyof Op, "op">, FieldTest>> = {
  side: oneOf("producer", "consumer"),
  by: isAmount,
  count: isAmount,
  repeat: isAmount,
  length: isAmount,
  index: whole(-MOST_FRAMES, MOST_FRAMES),
  capacity: isAmount,
  max: isAmount,
  offset: isAmount,
  after: isAmount,
  view: isAmount,
  value: isAmount,
  time: isTime,
  format: isFormat,
  reuse: isFlag,
  watch: isFlag,
  patient: isFlag,
  endless: isFlag,
  waits: isFlag,
  pauseAt: isAmount,
  during: (value) => listOf(isOp)(value),
  swap: isFlag,
};

export const isOp: FieldTest = recordOf({ op: isCallName }, OP_FIELDS);

/** The fields of a scenario's size: the one that it must have, and the others. */
export const CAPACITY: FieldTests = { capacity: whole(1, MOST_FRAMES) };
export const SIZE_FIELDS: FieldTests = {
  channels: isFew,
  producers: whole(1, 64),
  consumers: whole(1, 64),
  sampleRate: whole(1, MOST_FRAMES),
};

/** Insists that the ring can play a scenario. */
export function playable<S extends Scenario>(scenario: S, ring: Subject): S {
  const { channels } = scenario;
  const ops = opsOf(scenario);
  const framesOf = (op: Op): number => (op.count ?? 1) * (op.length ?? 1) + (op.offset ?? 0) + (op.after ?? 0);
  const large = ops.find((op) => framesOf(op) * (op.repeat ?? 1) * (channels ?? 1) > MOST_FRAMES);
  if (large) throw damaged("count", large.count);
  const missing = ops.find((op) => !canMake(ring, op));
  if (missing) throw misfit(missing.op);
  if (channels && !channelsFor(ring, [channels]).includes(channels)) throw misfit(`${channels} channels`);
  return scenario;
}
