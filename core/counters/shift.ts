/* Starts with a ring's counters just short of their limits, for the stages that run several threads. */
import { callOf } from "../../spec/op.js";
import { attachAll, type RingSize, requestFor, type Subject } from "../../spec/subject.js";
import { sizeOfScenario } from "../scenario.js";
import { changedBytes } from "./cells.js";
import { CounterFinder, type CounterTools } from "./finder.js";
import { type CounterLimit, roundly } from "./limits.js";
import { CounterMover, MARGIN } from "./mover.js";
import { StateReader } from "./snapshot.js";
import { TrafficPlan, usableOps } from "./traffic/plan.js";
import { inLaps } from "./traffic/steady.js";

/** Ages a new ring: it is then empty, as if `start` frames had gone through it. */
export type CounterShift = {
  readonly start: string;
  /** About how many more frames take the first counter to the limit, and how many take the ring well past it. */
  readonly framesToLimit: number;
  readonly frames: number;
  /** After how many frames it comes, such as `2^31`. */
  readonly limit: string;
  /** A counter wraps there, or is set back. */
  readonly wraps: boolean;
  /** For a ring of messages, whose frames are bytes of payload: the length of each message that was counted. */
  readonly messageLength?: number;
  /** `buffer` is an index into `buffersOf(handle)`. */
  readonly writes: readonly { readonly buffer: number; readonly offset: number; readonly bytes: readonly number[] }[];
};

/** Beyond it lie only the limits of counters that no ring wears out. */
const FARTHEST = 2n ** 33n;
const LAPS_TO_CROSS = 4;
/** A larger ring takes too long to watch. */
const MOST_FRAMES = 2 ** 16;

/** The memory that a handle carries, each buffer once. */
export function buffersOf(handle: unknown): ArrayBufferLike[] {
  const { memories } = new StateReader().snapshot({ handle, producers: [], consumers: [] });
  return [...memories.values()].map(({ buffer }) => buffer);
}

/** For a new handle, before its sides attach. */
export function applyCounterShift(handle: unknown, { writes }: Pick<CounterShift, "writes">): void {
  const buffers = buffersOf(handle);
  for (const { buffer, offset, bytes } of writes) new Uint8Array(buffers[buffer]).set(bytes, offset);
}

/**
 * A start for 2^31, for 2^32, and for each place where the ring was seen to wrap its counters or to set them back. Each
 * is one that the ring can reach, and that it gets past in one thread: what fails there is for the overflow stage.
 */
export async function findCounterShifts(
  subject: Subject,
  size: RingSize,
  tools?: CounterTools,
): Promise<CounterShift[]> {
  const uses = usableOps(subject).filter((op) => callOf(op).isBasic);
  const plan = new TrafficPlan(subject, sizeOfScenario(size), { uses, drains: true });
  const mover = plan.holds <= MOST_FRAMES ? await CounterMover.of(new CounterFinder(tools), plan) : undefined;
  const shifts: CounterShift[] = [];
  // A new ring would keep its first addresses, beside counters that belong with later ones.
  if (!mover || mover.survey.foreign?.hasMovingAddress) return shifts;
  let last = -MARGIN;
  for await (const limit of mover.limitsBefore(FARTHEST)) {
    const before = mover.wrapsBefore(Infinity);
    if (!(await mover.crosses(limit))) break;
    const wraps = mover.wrapsBefore(Infinity) > before;
    const isWide = limit.isBoundary && limit.lap * mover.frames > 2 ** 20;
    if (!(wraps || isWide) || limit.lap - last <= MARGIN) continue;
    const shift = await shiftTo(mover, limit, wraps);
    if (shift) shifts.push(shift);
    last = limit.lap;
  }
  return shifts;
}

async function shiftTo(mover: CounterMover, limit: CounterLimit, wraps: boolean): Promise<CounterShift | undefined> {
  const { finder, plan, survey } = mover;
  const lap = limit.lap - 1n;
  if (lap <= 0n || (await mover.leftBehind(lap * mover.frames))) return undefined;
  const { ring } = finder.open(plan);
  const contents = (): Uint8Array[] => buffersOf(ring.handle).map((buffer) => new Uint8Array(buffer).slice());
  const before = contents();
  const access = finder.reader.access(ring);
  for (const counter of survey.counters.filter(({ cell }) => cell.isInMemory)) {
    const accessor = counter.cell.accessorIn(access);
    accessor?.set(counter.valueAt(lap) + counter.offsetOf(0n, accessor.get()));
  }
  const writes = contents().flatMap((after, buffer) =>
    changedBytes([before[buffer], after]).map((offset) => ({ buffer, offset, bytes: [after[offset]] })),
  );
  if (writes.length === 0 || !(await isReachable(mover, lap, writes))) return undefined;
  return {
    start: String(lap * mover.frames),
    framesToLimit: survey.lap + limit.offset,
    frames: LAPS_TO_CROSS * survey.lap,
    limit: roundly(limit.lap * mover.frames + BigInt(limit.offset), survey.lap),
    wraps,
    ...(plan.hasLengths && { messageLength: plan.batch }),
    writes,
  };
}

/** Whether new sides take up every counter from the shifted memory, and all of them then keep to their laws. */
async function isReachable(mover: CounterMover, lap: bigint, writes: CounterShift["writes"]): Promise<boolean> {
  const { finder, plan, survey } = mover;
  const traffic = finder.open(plan);
  const request = requestFor(plan.subject, traffic.model.size);
  const handle = plan.subject.createRing({ ...request });
  const fresh = finder.reader.snapshot({ handle, producers: [], consumers: [] });
  applyCounterShift(handle, { writes });
  traffic.attach(attachAll(plan.subject, handle, request));
  const isAt = (at: bigint, slack: bigint): boolean => {
    const state = finder.reader.snapshot(traffic.ring);
    return survey.counters.every((counter) => {
      const due = counter.valueAt(at) + counter.offsetOf(0n, counter.cell.valueIn(fresh));
      const error = (counter.cell.valueIn(state) ?? 0n) - due;
      return error <= slack * counter.step && error >= -slack * counter.step;
    });
  };
  if (!isAt(lap, 1n)) return false;
  const isRight = await finder.runs(traffic, inLaps(traffic, survey.lap, LAPS_TO_CROSS), lap * mover.frames);
  return isRight && isAt(lap + BigInt(LAPS_TO_CROSS), 0n);
}
