import { isDeepStrictEqual } from "node:util";
import { showFrames, showTime } from "../../core/trace.js";
import { frameAt, framesIn, isChunk } from "../../spec/chunks.js";
import type { BlockVisitor } from "../../spec/contract.js";
import { isSameTime, timeLeft, timeOf, toleranceAt } from "../../spec/model/time.js";
import { askedBy } from "../../spec/model/transfers.js";
import { countOf } from "../../spec/op.js";
import { counted, showValue } from "../../spec/phrases.js";
import { listLiteral } from "../explain/literals.js";
import { Mismatch } from "./mismatch.js";
import type { Player, Session } from "./session.js";
import { withRoom } from "./wording.js";
import { requireTaken } from "./writing.js";

/**
 * Insists on the time that the current call gave.
 *
 * @param index Which of the queued blocks it is about. None, if it is about no frame.
 * @param variable Where a regression test has that time.
 */
export function requireTime(session: Session, given: unknown, index: number | undefined, variable: string): void {
  const { model, step } = session;
  const block = index === undefined ? undefined : model.queueOf(step.op).blocks(index + 1)[index];
  const due = block && timeLeft(block, model.format.sampleRate);
  if (isSameTime(given, due)) return;
  const actual = given === undefined ? "no time" : showTime(given);
  throw new Mismatch({
    clause: due && block.taken > 0 ? "time.no-drift" : "time.kept",
    message: `${step.op.op} gave ${actual}, where ${due ? showTime(due) : "none"} was due`,
    expected: showTime(due),
    actual,
    assertion: due
      ? `assertTime(${variable}, ${due.sampleTime}, ${due.hostTime}, ${toleranceAt(due).toPrecision(3)});`
      : `assert.equal(${variable}?.sampleTime ?? NaN, NaN);`,
  });
}

export const lookAtTime: Player = (session) => ({
  given: {},
  judge() {
    session.step.shown = showTime(session.step.result);
    requireTime(session, session.step.result, 0, "result");
    return 0;
  },
});

export const prepareBlock: Player = (session, op) => ({
  given: { count: countOf(op) },
  judge() {
    const { step, model, unit } = session;
    const { shape, result: block } = step;
    const frames = session.takeFrames(countOf(op), op.value);
    const [mayFit, mayRefuse] = [true, false].map((answer) => model.results(op).values?.includes(answer));
    if (block === undefined && mayRefuse) return 0;
    step.shown = isChunk(shape, block) ? counted(framesIn(shape, block), unit) : showValue(block);
    if (mayFit && isChunk(shape, block) && framesIn(shape, block) === frames.length) {
      session.samples.fill(shape, block, frames);
      return frames.length;
    }
    throw new Mismatch({
      clause: "block.prepared",
      message: `${withRoom(session)}, ${op.op}(${frames.length}) gave ${step.shown}`,
      expected: mayFit ? counted(frames.length, unit) : "undefined",
      assertion: mayFit
        ? `assert.equal(samplesOf(result).length, ${frames.length * shape.channels});`
        : "assert.equal(result, undefined);",
    });
  },
});

export const publishBlock: Player = (session, op) => ({
  given: { time: timeOf(op), count: op.count },
  judge: () => requireTaken(session, op, askedBy(session.model, op)),
});

export const walkBlocks: Player = (session, op) => {
  const { step, model } = session;
  const most = op.max || Infinity;
  const seen: { frames: unknown[][]; time: unknown }[] = [];
  // Copied at once, since the ring may use the same objects again.
  const callback: BlockVisitor = (block, time) => {
    const length = isChunk(step.shape, block) ? framesIn(step.shape, block) : 0;
    seen.push({
      frames: Array.from({ length }, (_, frame) => frameAt(step.shape, block, frame)),
      time: time && { ...time },
    });
    return seen.length < most ? undefined : false;
  };
  const show = (blocks: readonly unknown[][][]): string =>
    blocks.map((frames) => showFrames(frames.length, (index) => frames[index])).join(" then ") || "no block";
  return {
    given: { callback },
    judge() {
      const queued = model.queueOf(op).frames();
      const lengths = model
        .queueOf(op)
        .blocks(most)
        .map(({ count }) => count);
      const due = lengths.map((count) => queued.splice(0, count).map((frame) => session.samplesOf(frame)));
      const given = seen.map(({ frames }) => frames);
      step.shown = show(given);
      if (!isDeepStrictEqual(given, due)) {
        throw new Mismatch({
          clause: "block.walk",
          message: `${op.op} showed ${step.shown}, where ${show(due)} was due`,
          expected: show(due),
          assertion: `assert.deepEqual(blocks.map(({ samples }) => samples), [${due.map((frames) => listLiteral(frames.flat())).join(", ")}]);`,
        });
      }
      seen.forEach(({ time }, index) => requireTime(session, time, index, `blocks[${index}].time`));
      return 0;
    },
  };
};
