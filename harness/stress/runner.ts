import { applyCounterShift, type CounterShift } from "../../core/counters/shift.js";
import type { StressPlan } from "../../core/replay/stress.js";
import { Random } from "../../spec/random.js";
import type { RingSource } from "../../spec/stage.js";
import { type Offers, requestFor, type Subject } from "../../spec/subject.js";
import { compileModule } from "../load/evaluate.js";
import { validateAdapter } from "../load/validate.js";
import { shiftsFor } from "./counters.js";
import { Jitter } from "./delays.js";
import { collectGarbage } from "./garbage.js";
import { failureOfThrow } from "./failure.js";
import { play, type ThreadResult } from "./sides/play.js";
import { RoundState } from "./state.js";

export type WorkerRequest =
  | { readonly kind: "load"; readonly source: RingSource; readonly offers: Offers }
  | { readonly kind: "find-counters"; readonly plan: StressPlan }
  | { readonly kind: "create"; readonly plan: StressPlan; readonly shift?: CounterShift }
  | {
      readonly kind: "play";
      readonly plan: StressPlan;
      readonly thread: number;
      readonly handle: unknown;
      readonly state: ArrayBufferLike;
    }
  | { readonly kind: "collect" };

export interface WorkerReply extends ThreadResult {
  readonly handle?: unknown;
  readonly shifts?: readonly CounterShift[];
  /** A fault of ringkit's own. */
  readonly error?: unknown;
}

/** What one worker does. It holds the adapter twice: as it is, and with jitter round its atomic calls. */
export class ThreadRunner {
  readonly #jitter = new Jitter();
  #code = "";
  #plain!: Subject;
  #jittered!: Subject;

  /** The first request must be `load`. */
  async handle(request: WorkerRequest): Promise<WorkerReply> {
    if (request.kind === "play") return this.#play(request).catch((error: unknown) => ({ error }));
    try {
      if (request.kind === "create") return { handle: this.#create(request.plan, request.shift) };
      if (request.kind === "find-counters") return { shifts: await shiftsFor(this.#plain, request.plan, this.#code) };
      if (request.kind === "load") await this.#load(request.source, request.offers);
      else collectGarbage();
      return {};
    } catch (thrown) {
      return {
        failure: failureOfThrow(thrown, request.kind === "load" ? "Loading the adapter in a worker" : "createRing"),
      };
    }
  }

  async #load(source: RingSource, offers: Offers): Promise<void> {
    this.#code = source.code;
    this.#plain = { ...validateAdapter(await compileModule(source)(), source), offers };
    const exports = await compileModule(source, ["Atomics"])(this.#jitter.atomics);
    this.#jittered = { ...validateAdapter(exports, source), offers };
  }

  #create(plan: StressPlan, shift: CounterShift | undefined): unknown {
    // Cloned here, so that a handle that cannot cross is put down to the ring.
    const handle = structuredClone(this.#plain.createRing(requestFor(this.#plain, plan)));
    if (shift) applyCounterShift(handle, shift);
    return handle;
  }

  #play({ plan, thread, handle, state }: WorkerRequest & { kind: "play" }): Promise<ThreadResult> {
    const ring = plan.jitter ? this.#jittered : this.#plain;
    this.#jitter.start(new Random(plan.seed, thread, 1), plan.jitter ?? 0);
    return play(new RoundState(ring, plan, state), thread, handle, this.#jitter);
  }
}
