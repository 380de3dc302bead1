// What only a call can tell about a ring. Each call is made on a new ring, in a state in which it need not wait.
import { isThenable } from "../../core/caller.js";
import { Driver, type Moved } from "../../core/driver.js";
import { guarded, settled, TIMED_OUT } from "../../core/guard.js";
import type { Role } from "../../spec/call-spec.js";
import type { Call, CallName } from "../../spec/calls.js";
import { allocateChunk, getSample, setSample } from "../../spec/chunks.js";
import { isBigElement } from "../../spec/elements.js";
import { isMovable, mayBlock, offeredCalls, ROLES, transfersOf } from "../../spec/offered.js";
import { channelsFor, hasFrames, openRing, type RingSize, type Subject } from "../../spec/subject.js";

/** A broken ring may hang all the same. The stages will say where, so here it is only given up on. */
const LIMIT_MS = 2000;
/** A put that is still pending after this long is taken to wait for the consumer. */
const PUT_MS = 20;

class ProbeHung extends Error {}

/** A new ring, and one frame to move through it. */
class ProbedRing {
  readonly #drivers: Record<Role, Driver>;
  readonly #sample: unknown;

  constructor(
    private readonly ring: Subject,
    size: RingSize,
  ) {
    const { shape, producers, consumers } = openRing(ring, size);
    this.#drivers = {
      producer: new Driver(ring, shape, producers[0]),
      consumer: new Driver(ring, shape, consumers[0]),
    };
    this.#sample = isBigElement(ring.element) ? 7n : 7;
  }

  isDeclaredAsync(side: Role, { name }: Call): boolean {
    return Reflect.get(this.#drivers[side].side, name)[Symbol.toStringTag] === "AsyncFunction";
  }

  /** Makes a call. `hasSample` tells afterwards whether its chunk holds the frame. */
  make(side: Role, call: Call): { moved: Moved; hasSample(): boolean } {
    const driver = this.#drivers[side];
    const chunk = allocateChunk(driver.shape, 1);
    if (call.effect === "put") setSample(driver.shape, chunk, 0, 0, this.#sample);
    const count = call.parameters.includes("index") ? 0 : 1;
    const moved = guarded(
      () => (isMovable(call) ? driver.move(call, chunk, count) : driver.ask(call, count, 0)),
      LIMIT_MS,
    );
    if (moved === TIMED_OUT) throw new ProbeHung();
    if (isThenable(moved)) moved.catch(() => {});
    return { moved, hasSample: () => getSample(driver.shape, chunk, 0, 0) === this.#sample };
  }

  /** Puts the frame, and says whether `next` can now be made without blocking. */
  async prepare(put: Call | undefined, next: Call): Promise<boolean> {
    const moved = put ? await settled(Promise.resolve(this.make("producer", put).moved), PUT_MS) : 0;
    return moved === 1 || moved === TIMED_OUT || !mayBlock(this.ring, next);
  }
}

async function givesPromise(ring: Subject, size: RingSize, side: Role, call: Call): Promise<boolean> {
  const probed = new ProbedRing(ring, size);
  if (probed.isDeclaredAsync(side, call)) return true;
  if (side === "consumer" && !(await probed.prepare(transfersOf(ring, "producer")[0], call))) return false;
  return isThenable(probed.make(side, call).moved);
}

/** The calls that give a promise, but for those that the contract says always do. */
export async function findPromises(ring: Subject, size: RingSize): Promise<CallName[]> {
  const found = new Set<CallName>();
  for (const side of ROLES) {
    for (const call of offeredCalls(ring, side, { isAsync: undefined })) {
      if (call.parameters.includes("format")) continue;
      try {
        if (await givesPromise(ring, size, side, call)) found.add(call.name);
      } catch (error) {
        if (error instanceof ProbeHung) return [...found];
      }
    }
  }
  return [...found];
}

async function carriesFrame(ring: Subject, capacity: number, put: Call): Promise<boolean> {
  try {
    const probed = new ProbedRing(ring, { capacity, channels: 1 });
    const [take] = transfersOf(ring, "consumer");
    if (!(await probed.prepare(put, take))) return false;
    const { moved, hasSample } = probed.make("consumer", take);
    return (await settled(Promise.resolve(moved), LIMIT_MS)) === 1 && hasSample();
  } catch {
    return false;
  }
}

/** Whether a frame of one channel gets through as a bare sample, and not as an array of one. */
export async function wantsBareFrames(ring: Subject, capacity: number): Promise<boolean> {
  const [put] = transfersOf(ring, "producer", { carrier: "value" });
  if (!put || !hasFrames(ring) || !channelsFor(ring, [1]).includes(1)) return false;
  const carries = (bareFrames: boolean): Promise<boolean> =>
    carriesFrame({ ...ring, offers: { ...ring.offers, bareFrames } }, capacity, put);
  return !(await carries(false)) && carries(true);
}
