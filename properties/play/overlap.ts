import { frameNumbers } from "../../core/data/values.js";
import { Driver } from "../../core/driver.js";
import { canMake } from "../../core/scenario.js";
import { showFormat, showFrames } from "../../core/trace.js";
import { allocateChunk, type Chunk, frameAt } from "../../spec/chunks.js";
import type { ClauseId } from "../../spec/clauses.js";
import type { Format } from "../../spec/contract.js";
import { isAllowed } from "../../spec/model/allowed.js";
import type { Model } from "../../spec/model.js";
import { callOf, countOf, type Op } from "../../spec/op.js";
import { Mismatch } from "./mismatch.js";
import { interrupt } from "./pause.js";
import type { PlayedCall, Session } from "./session.js";

/** A change of format that takes more steps than the first is waiting for the paused call, as it may. */
const MOST_OPERATIONS = { "format.mid-call": 10_000, "lock.timeout": 2_000_000 } as const;

/** A call that overlapped another, and what it moved. */
interface Overlapping {
  readonly step: PlayedCall;
  readonly chunk: Chunk;
  moved: number;
}

/** The clause that a paused call and those inside it put to the test. */
export function overlapClause(op: Op): keyof typeof MOST_OPERATIONS {
  return [op, ...(op.during ?? [])].some(({ format }) => format) ? "format.mid-call" : "lock.timeout";
}

/** Makes the calls. The paused one and the first inside it write the same frames, so that their order does not matter. */
class Overlap {
  readonly made: Overlapping[] = [];
  readonly #first: number;
  #adopted: Format;

  constructor(
    private readonly session: Session,
    private readonly paused: Op,
  ) {
    this.#first = session.next;
    this.#adopted = session.model.adopted;
  }

  make(op: Op): void {
    const { session, paused } = this;
    const step = session.begin(op, op === paused ? undefined : { inside: paused });
    const { call } = step;
    const count = countOf(op);
    if (call.effect === "put") {
      const before = this.made.slice(1).filter((other) => other.step.call.effect === "put");
      step.first = this.#first + before.length;
      step.shape = { ...step.shape, channels: this.#adopted.channels };
      session.next = Math.max(session.next, step.first + count);
    }
    const driver = new Driver(session.ring, step.shape, session.sideFor(op));
    const chunk = allocateChunk(step.shape, count);
    const record = { step, chunk, moved: 0 };
    this.made.push(record);
    if (call.effect === "put") session.samples.fill(step.shape, chunk, frameNumbers(step.first, count));
    driver.format = op.format && session.model.formatOf(op);
    const moved = session.enter(() => (call.carrier ? driver.move(call, chunk, count) : driver.ask(call)));
    // A call that goes on after it has returned cannot be paused.
    if (typeof moved !== "number") {
      session.isOver = true;
      return void moved.catch(() => {});
    }
    record.moved = call.carrier ? moved : 0;
    step.result = driver.result;
    if (call.effect === "take")
      step.show = () => showFrames(Math.min(moved, count), (index) => frameAt(step.shape, chunk, index));
    if (call.gives !== "format") return;
    const format = showFormat(driver.result);
    step.show = () => format;
    if (format === showFormat(session.model.formatOf(paused))) this.#adopted = session.model.formatOf(paused);
  }

  /** The model after the calls, in the first order that explains them. One that met another may have been refused. */
  linearize(): Model | undefined {
    const [outer, ...inner] = this.made;
    for (let position = 0; position <= inner.length; position++) {
      const model = this.session.model.clone();
      if (inner.toSpliced(position, 0, outer).every((each) => this.#follows(model, each))) return model;
    }
    return undefined;
  }

  #follows(model: Model, { step, chunk, moved }: Overlapping): boolean {
    const { op, call, shape, first } = step;
    if (moved !== 0 && !isAllowed(model.results(op), moved)) return false;
    if (call.effect === "take" && this.session.samples.differenceFrom(shape, chunk, model.due(op, moved))) return false;
    if (call.gives === "format" && showFormat(model.format) !== showFormat(this.#adopted)) return false;
    model.apply(op, moved, first);
    return true;
  }
}

/** A side that was refused inside another's call, on a ring that was neither full nor empty, has to say why. */
function checkGivingUp(session: Session, [, move, question]: readonly Overlapping[]): void {
  const isRefused = move.moved === 0;
  if (!question) return;
  if (isRefused) session.tested.add("lock.timeout");
  const why = isRefused ? "its call was refused on a ring that was neither full nor empty" : "its call moved a frame";
  session.require(
    { values: [isRefused] },
    "lock.timeout",
    () => `${question.step.op.op} gave ${question.step.result}, though ${why}`,
  );
}

function wrongOverlap(clause: ClauseId, message: string, expected: string, actual?: string): Mismatch {
  return new Mismatch({ clause, message, expected, actual });
}

/** Pauses a call before one of its atomic operations, and makes other sides' whole calls there. */
export function playOverlap(session: Session, op: Op): undefined {
  const { model, ring } = session;
  const { during = [], pauseAt = 0 } = op;
  const clause = overlapClause(op);
  const isLock = clause === "lock.timeout";
  const isPossible =
    during.length > 0 && during.every((each) => session.sideFor(each) && session.sideFor(each) !== session.sideFor(op));
  session.isOver =
    !isPossible || (isLock && (model.queued() < 2 || model.room().least < 2 || !callOf(during[0]).carrier));
  if (session.isOver) return;
  const overlap = new Overlap(session, op);
  const makeAll = (): void => during.forEach((each) => overlap.make(each));
  const outcome = interrupt(() => overlap.make(op), pauseAt, makeAll, MOST_OPERATIONS[clause]);
  if (isLock && outcome === "waits for ever") {
    throw wrongOverlap(clause, `${during[0].op} never gave up waiting for the lock`, "a refusal", "never returned");
  }
  const gaveUp = !isLock && canMake(ring, { op: "timedOut" }) && session.current.open.consumers[0].timedOut?.();
  session.isOver ||= outcome !== "returned" || Boolean(gaveUp);
  if (session.isOver) return;
  if (isLock) checkGivingUp(session, overlap.made);
  else session.tested.add(clause);
  const after = overlap.linearize();
  if (!after)
    throw wrongOverlap(
      clause,
      "no order of these calls explains what they gave",
      "the results of one call after another",
    );
  if (isLock && overlap.made[1].moved === 0) after.gaveUp = during[0];
  session.current.model = after;
}
