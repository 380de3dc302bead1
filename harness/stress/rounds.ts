import type { CounterShift } from "../../core/counters/shift.js";
import { timeOnCore } from "../../core/processor-time.js";
import type { StressPlan } from "../../core/replay/stress.js";
import { layoutOf } from "../../spec/layouts.js";
import { counted, grouped } from "../../spec/phrases.js";
import type { RingSource } from "../../spec/stage.js";
import type { Subject } from "../../spec/subject.js";
import type { StressClock } from "./clock.js";
import { addCounts, type StressCounts, NO_COUNTS } from "./evidence.js";
import type { WorkerPool } from "./pool.js";
import { collectGarbage } from "./garbage.js";
import type { WorkerRequest, WorkerReply } from "./runner.js";
import { type HandleMemory, memoryOf } from "./memory.js";
import { hasGaps } from "./plan.js";
import { ABORT, RUNNING, RoundState, WIND_DOWN } from "./state.js";
import type { StressFailure } from "./failure.js";
import { Watchdog } from "./watchdog.js";

/** How one ring fared. */
export interface RoundResult {
  readonly counts: StressCounts;
  readonly failure?: StressFailure;
  /** What the handle carried. */
  readonly memory?: HandleMemory;
}

const LOOK_EVERY_MS = 5;
/** How much of a core this thread must have had before loading an adapter, or making a ring, is a hang. */
const SET_UP_HANG_MS = 3000;
const SET_UP_SUSPICION_MS = 1000;
/** Garbage is collected once past rings add up to this many bytes. Even the smallest has a cost. */
const MOST_GARBAGE = 8 * 2 ** 20;
const GARBAGE_A_RING = 2 ** 15;
const GARBAGE_A_WEB_ASSEMBLY_MEMORY = 2 ** 19;

/** Where consumers share the items, each must have gone to exactly one of them. */
function audit(
  ring: Subject,
  plan: StressPlan,
  replies: readonly WorkerReply[],
  { moved, verified }: StressCounts,
): StressFailure | undefined {
  if (ring.threads !== "mpmc" || plan.consumers === 1 || hasGaps(plan)) return undefined;
  const balance = replies.reduce(
    (sum, { fingerprints = 0 }, thread) => (thread < plan.producers ? sum + fingerprints : sum - fingerprints) | 0,
    0,
  );
  if (moved === verified && balance === 0) return undefined;
  const clause = verified < moved ? "threads.no-loss" : "threads.no-duplicate";
  const got = moved === verified ? "as many, but some twice and others never" : grouped(verified);
  return { clause, message: `${counted(moved, layoutOf(ring).unit)} went in, and the consumers together got ${got}.` };
}

/** Plays rounds on a pool, and watches them from this thread. After a failure the pool is of no more use. */
export class Rounds {
  #garbage = 0;

  constructor(
    private readonly ring: Subject,
    private readonly source: RingSource,
    private readonly pool: WorkerPool,
    private readonly clock: StressClock,
    /** Called many times a second. What it throws ends the round. */
    private readonly onLook: () => void,
  ) {}

  async load(): Promise<StressFailure | undefined> {
    const request: WorkerRequest = { kind: "load", source: this.source, offers: this.ring.offers };
    return (await this.#setUp(request, this.pool.size, "Loading the adapter in a worker")).failure;
  }

  findShifts(plan: StressPlan): Promise<WorkerReply> {
    return this.#setUp({ kind: "find-counters", plan }, 1, "A call on a ring whose counters had been moved");
  }

  /** Makes a ring, and loads it for `milliseconds` or until the plan's frames have moved. */
  async play(plan: StressPlan, milliseconds: number, shift?: CounterShift): Promise<RoundResult> {
    const counts = { ...NO_COUNTS };
    const { handle, failure: unmade } = await this.#setUp({ kind: "create", plan, shift }, 1, "createRing");
    if (unmade) return { counts, failure: unmade };
    const state = new RoundState(this.ring, plan);
    const watchdog = new Watchdog(state);
    const requests = Array.from(
      { length: state.threads },
      (_, thread): WorkerRequest => ({ kind: "play", plan, thread, handle, state: state.cells.buffer }),
    );
    const end = this.clock.now() + milliseconds;
    const { replies, failure } = await this.#gather(requests, () => {
      if (this.clock.now() >= end && state.haveReached(RUNNING, 0, state.threads)) state.raise(WIND_DOWN);
      return watchdog.look();
    }).finally(() => state.raise(ABORT));
    for (const reply of replies) addCounts(counts, reply?.counts ?? NO_COUNTS);
    const memory = memoryOf(handle);
    const found = failure ?? audit(this.ring, plan, replies, counts) ?? (await this.#tidy(memory));
    return { counts, memory, failure: found && { state: state.snapshot(), ...found } };
  }

  /** Gives each worker its request, and waits for all replies, the first failure, or one that `look` finds. */
  #gather(
    requests: WorkerRequest[],
    look: () => StressFailure | undefined,
  ): Promise<{ replies: WorkerReply[]; failure?: StressFailure }> {
    const replies: WorkerReply[] = [];
    let timer: NodeJS.Timeout;
    return new Promise<StressFailure | undefined>((resolve, reject) => {
      timer = setInterval(() => {
        try {
          this.onLook();
          const failure = look();
          if (failure) resolve(failure);
        } catch (thrown) {
          reject(thrown);
        }
      }, LOOK_EVERY_MS);
      const asked = requests.map(async (request, worker) => {
        const reply = await this.pool.ask(worker, request);
        replies[worker] = reply;
        if (reply.error) throw reply.error;
        if (reply.failure) resolve(reply.failure);
      });
      Promise.all(asked).then(() => resolve(undefined), reject);
    })
      .then((failure) => ({ replies, failure }))
      .finally(() => clearInterval(timer));
  }

  async #setUp(request: WorkerRequest, workers: number, doing: string): Promise<WorkerReply> {
    const suspicious = performance.now() + SET_UP_SUSPICION_MS;
    let onCore = 0;
    const { replies, failure } = await this.#gather(new Array<WorkerRequest>(workers).fill(request), () => {
      if (performance.now() > suspicious) onCore += timeOnCore();
      return onCore < SET_UP_HANG_MS ? undefined : { clause: "call.returns", message: `${doing} never returned.` };
    });
    return failure ? { failure } : replies[0];
  }

  async #tidy({ shared, hasWebAssembly }: HandleMemory): Promise<StressFailure | undefined> {
    this.#garbage += hasWebAssembly ? GARBAGE_A_WEB_ASSEMBLY_MEMORY : GARBAGE_A_RING;
    this.#garbage += shared.reduce((bytes, buffer) => bytes + buffer.byteLength, 0);
    if (this.#garbage < MOST_GARBAGE) return undefined;
    this.#garbage = 0;
    const collected = this.#setUp({ kind: "collect" }, this.pool.size, "Something that the ring left running");
    collectGarbage();
    return (await collected).failure;
  }
}
