// A delay line is no queue: each step puts one sample in and gets an older one out.
import type { Shape } from "../../spec/chunks.js";
import { isSingle } from "../../spec/offered.js";
import { USUAL_CAPACITY } from "./arguments.js";
import { runLength, ZEROS } from "./frames.js";
import { type AdapterEntry, arrow, mentions, type SetupPlan } from "./plan.js";
import { type FoundQueue, nominees, observe, putting, taking, trialOf } from "./queue.js";
import { type OpenedConstruction, pairsOf } from "./search.js";
import { copyingLines, parametersOf, resultOf, statementOf, type Transfer } from "./transfers.js";
import type { Observation, TrialStep } from "./trial.js";

const SHAPE: Shape = { element: "float32", layout: "stream", channels: 1 };
const STEPS = 48;

const stepsOf = (line: FoundQueue): TrialStep[] =>
  Array.from({ length: STEPS }, () => [putting(line, 1), taking(line, 1)]).flat();

/** How many zeros came before the input, if that then came in order. */
function delayIn(seen: readonly Observation[]): number | undefined {
  const frames = seen.flatMap((step) => step.frames);
  const delay = frames.findIndex((frame) => frame !== ZEROS);
  return delay > 0 && runLength(frames.slice(delay)) === STEPS - delay ? delay : undefined;
}

/** A delay moves all that it is asked to, so its own results say nothing. */
function entryOf(transfer: Transfer): AdapterEntry {
  const { call, givesArray } = transfer;
  const [parameter = ""] = parametersOf(call);
  const moving = [statementOf(transfer), `return ${isSingle(call) ? "true" : `${parameter}.length`};`];
  const body = givesArray ? copyingLines(SHAPE, transfer) : call.gives === "value" ? resultOf(transfer) : moving;
  return { name: call.name, code: arrow(parameter, body) };
}

export async function learnDelay(
  all: readonly OpenedConstruction[],
): Promise<[SetupPlan, OpenedConstruction] | undefined> {
  const lines = all
    .filter(({ runner, construction }) => runner.module.says(/delay/i) && mentions(construction.create, "capacity"))
    .flatMap((opened) => pairsOf(opened, SHAPE, nominees));
  const line = await all[0]?.runner.first(
    lines,
    (each) => trialOf(each, stepsOf(each)),
    (seen) => delayIn(seen) !== undefined,
  );
  if (!line) return undefined;
  const short = USUAL_CAPACITY - (delayIn(await observe(line, stepsOf(line))) as number);
  const heedsCapacity = delayIn(await observe(line, stepsOf(line), 10)) === 10 - short;
  const code = `(capacity) => capacity${short === 0 ? "" : short > 0 ? ` - ${short}` : ` + ${-short}`}`;
  const missing = `(capacity) => frames. At capacity ${USUAL_CAPACITY} it was ${USUAL_CAPACITY - short}`;
  const plan: SetupPlan = {
    construction: line.construction,
    traits: [
      { name: "threads", code: '"none"', guess: "it stays in one thread, so the stages that need threads are skipped" },
      { name: "element", code: `"${SHAPE.element}"`, guess: "a guess: no other type was tried" },
      {
        name: "delay",
        ...(heedsCapacity ? { code, guess: "this is the delay that it is meant to have" } : { missing }),
      },
    ],
    producer: [entryOf(line.put)],
    consumer: [entryOf(line.take)],
  };
  return [plan, line];
}
