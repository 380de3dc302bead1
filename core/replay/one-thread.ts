import { CALLS, type Call, type CallName, isCallName } from "../../spec/calls.js";
import type { Format } from "../../spec/contract.js";
import type { Op } from "../../spec/op.js";
import { longestMessage, type Subject } from "../../spec/subject.js";
import { Plan } from "../plan.js";
import * as procedures from "../procedures.js";
import { canMake, type Scenario, type ScenarioSize } from "../scenario.js";
import { isText, listOf, misfit, type RecordShape, recordOf } from "./fields.js";
import { CAPACITY, isFormat, isOp, isTime, OP_FIELDS, playable, SIZE_FIELDS } from "./scenario.js";

/** A step of a `beyond` record, which stands for one call or several. */
interface NamedStep {
  readonly name: string;
  readonly count?: number;
  readonly extra?: number;
  readonly via?: readonly CallName[];
  readonly time?: Op["time"];
  readonly format?: Format;
  readonly pauseAt?: number;
}

/** The same with the defaults filled in, and the calls of `via` looked up. */
type StepFields = Required<Pick<NamedStep, "count" | "extra" | "format" | "pauseAt">> & {
  readonly via: readonly Call[];
};

const askCounts = (plan: Plan): Plan => plan.add({ op: "available" }, { op: "available", side: "producer" });

const STEPS: Readonly<Record<string, (plan: Plan, fields: StepFields, step: NamedStep) => unknown>> = {
  put: (plan, { count, via: [put = plan.pair.put] }) =>
    plan.model.hasLengths
      ? plan.move(put, 1, { length: Math.min(count, longestMessage(plan.ring, plan.model.capacity)) })
      : plan.move(put, Math.min(count, plan.room)),
  take: (plan, { count, via: [take = plan.pair.take] }) =>
    plan.move(take, plan.model.hasLengths ? 1 : Math.min(count, plan.queued())),
  available: askCounts,
  availableFrames: (plan) => plan.add({ op: "availableFrames", side: "producer" }, { op: "availableFrames" }),
  touch: (plan) => plan.add({ op: "touch", side: "producer" }, { op: "touch" }),
  skip: (plan, { count }) => plan.add({ op: "skip", count: Math.min(count, plan.queued()) }),
  consumeBlock: (plan, _, { count }) => plan.add({ op: "consumeBlock", count }),
  prepareBlock: (plan, { count }) => plan.add({ op: "prepareBlock", count: Math.max(1, count) }),
  writeBlock: (plan, { count, extra }, { time }) =>
    plan.add({ op: "writeBlock", count, time, after: extra || undefined }),
  publishBlock(plan, { count, extra }, { time }) {
    if (!plan.model.prepared) plan.add({ op: "prepareBlock", count: Math.max(1, count + extra) });
    const frames = extra > 0 ? Math.max(0, (plan.model.prepared?.count ?? 0) - extra) : undefined;
    plan.add({ op: "publishBlock", count: frames, time });
  },
  walkBlocks: (plan, { extra }) => plan.add({ op: "walkBlocks", max: extra || undefined }),
  popChannel: (plan, { extra }) =>
    plan.add({ op: "popChannel", index: extra % (plan.model.frameSize * plan.model.format.channels) }),
  popInto: (plan, { extra }) => plan.add({ op: "popInto", after: extra }),
  drift: (plan, { count, via: [take = plan.pair.take] }, { time = [0, 0] }) =>
    procedures.takeSlowly(plan, take, count, time),
  changeFormat: (plan, { format, via }) => procedures.changeFormat(plan, format, via[0]),
  changeDuringWrite: (plan, { format, via: [put = plan.pair.put], pauseAt }) =>
    procedures.changeDuringWrite(plan, format, put, pauseAt),
  writeDuringChange: (plan, { format, via: [put = plan.pair.put], pauseAt }) =>
    procedures.writeDuringChange(plan, format, put, pauseAt),
  uncontended: (plan, { via: [call = plan.pair.put] }) => plan.add(...procedures.moveAndAsk(plan, call)),
  contend: (plan, { via: [paused = plan.pair.put, other = plan.pair.take], pauseAt }) =>
    procedures.contend(plan, paused, other, pauseAt),
  silence: (plan) => plan.send(plan.queued() + 1, { value: 0 }),
  send: (plan, { count, via: [put = plan.pair.put, take = plan.pair.take] }) => plan.send(count, {}, { put, take }),
};

function addStep(plan: Plan, step: NamedStep): void {
  const { name, count = 1, extra = 0, pauseAt = 0, format = plan.model.format, via = [] } = step;
  const isOffered = (op: string): boolean =>
    isCallName(op) && (canMake(plan.ring, { op }) || canMake(plan.ring, { op, side: "producer" }));
  const isComposite = Object.hasOwn(STEPS, name) && (!isCallName(name) || name === "available");
  const missing = [...(isComposite ? [] : [name]), ...via].find((needed) => !isOffered(needed));
  if (missing !== undefined) throw misfit(missing);
  if (Object.hasOwn(STEPS, name))
    STEPS[name](plan, { count, extra, pauseAt, format, via: via.map((op) => CALLS[op]) }, step);
  else plan.add({ op: name as CallName, count: step.count });
}

const { count: isAmount } = OP_FIELDS;
const isNamedStep = recordOf(
  { name: isText },
  { count: isAmount, extra: isAmount, pauseAt: isAmount, via: listOf(isText), time: isTime, format: isFormat },
);

/** Records once had a step of this name, where an op now has a flag. */
const isSwap = (op: unknown): boolean => Object(op).op === "swap";

/** The records of the properties stage. */
export const ONE_THREAD_RECORDS: readonly RecordShape<Scenario>[] = [
  {
    marker: "beyond",
    required: { beyond: recordOf({ size: recordOf(CAPACITY, SIZE_FIELDS), calls: listOf(isNamedStep) }) },
    read({ beyond }: { beyond: { size: ScenarioSize; calls: NamedStep[] } }, ring: Subject) {
      const plan = new Plan(ring, beyond.size);
      for (const step of beyond.calls) addStep(plan, step);
      if (!ring.delay) askCounts(plan);
      return playable(plan.drain().scenario, ring);
    },
  },
  {
    required: { ...CAPACITY, calls: listOf((op) => isSwap(op) || isOp(op)) },
    optional: SIZE_FIELDS,
    read(record: Scenario, ring: Subject) {
      let swaps = 0;
      const calls = record.calls.flatMap((op) => {
        const swap = swaps % 2 === 1;
        swaps = isSwap(op) ? swaps + 1 : 0;
        return isSwap(op) ? [] : [swap ? { ...op, swap } : op];
      });
      return playable({ ...record, calls }, ring);
    },
  },
];
