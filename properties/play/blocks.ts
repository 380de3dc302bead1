import { frameNumbers } from "../../core/data/values.js";
import { showFrames, showTime } from "../../core/trace.js";
import { allocateChunk, type Chunk, copyFrames, frameAt, framesIn, isChunk, type Shape } from "../../spec/chunks.js";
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
    const { step } = session;
    // The ring may use the same object again.
    const time = typeof step.result === "object" ? step.result && { ...step.result } : step.result;
    step.show = () => showTime(time);
    requireTime(session, time, 0, "result");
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
    const shown = isChunk(shape, block) ? counted(framesIn(shape, block), unit) : showValue(block);
    step.show = () => shown;
    if (mayFit && isChunk(shape, block) && framesIn(shape, block) === frames.length) {
      session.samples.fill(shape, block, frames);
      return frames.length;
    }
    throw new Mismatch({
      clause: "block.prepared",
      message: `${withRoom(session)}, ${op.op}(${frames.length}) gave ${shown}`,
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

/** A copy of what a ring showed, since it may use the same objects again. What is no chunk counts as empty. */
function copyOf(shape: Shape, block: unknown): Chunk {
  const copy = allocateChunk(shape, isChunk(shape, block) ? framesIn(shape, block) : 0);
  if (isChunk(shape, block)) copyFrames(shape, block, 0, copy, 0, framesIn(shape, block));
  return copy;
}

export const walkBlocks: Player = (session, op) => {
  const { step, model, samples } = session;
  const { shape } = step;
  const most = op.max || Infinity;
  const seen: { block: Chunk; time: unknown }[] = [];
  const callback: BlockVisitor = (block, time) =>
    seen.push({ block: copyOf(shape, block), time: time && { ...time } }) < most ? undefined : false;
  const inTurn = (texts: string[]): string => texts.join(" then ") || "no block";
  step.show = () =>
    inTurn(seen.map(({ block }) => showFrames(framesIn(shape, block), (index) => frameAt(shape, block, index))));
  return {
    given: { callback },
    judge() {
      const due = model
        .queueOf(op)
        .blocks(most)
        .map(({ first, taken, count }) =>
          first < 0 ? frameNumbers(0, count, -first - 1) : frameNumbers(first + taken, count),
        );
      const holds = ({ block }: { block: Chunk }, index: number): boolean =>
        framesIn(shape, block) === due[index].length && !samples.differenceFrom(shape, block, due[index]);
      if (seen.length !== due.length || !seen.every(holds)) {
        const expected = inTurn(
          due.map((frames) => showFrames(frames.length, (index) => session.samplesOf(frames[index]))),
        );
        const lists = due.map((frames) => listLiteral(frames.flatMap((frame) => session.samplesOf(frame))));
        throw new Mismatch({
          clause: "block.walk",
          message: `${op.op} showed ${step.show?.()}, where ${expected} was due`,
          expected,
          assertion: `assert.deepEqual(blocks.map(({ samples }) => samples), [${lists.join(", ")}]);`,
        });
      }
      seen.forEach(({ time }, index) => requireTime(session, time, index, `blocks[${index}].time`));
      return 0;
    },
  };
};
