import { Random } from "../../spec/random.js";
import type { RingSource } from "../../spec/stage.js";
import { type Offers, requestFor, type Subject } from "../../spec/subject.js";
import { compileModule } from "../load/evaluate.js";
import { validateAdapter } from "../load/validate.js";
import { type Ageing, age, findAgeing } from "./counters.js";
import { Jitter } from "./delays.js";
import { collectGarbage } from "./garbage.js";
import type { Plan } from "./plan.js";
import { failureOfThrow, type Played, play } from "./sides/play.js";
import { Tally } from "./tally.js";

export type Order =
  | { readonly kind: "load"; readonly source: RingSource; readonly offers: Offers }
  | { readonly kind: "find-ageing"; readonly plan: Plan }
  | { readonly kind: "create"; readonly plan: Plan; readonly ageing?: Ageing }
  | {
      readonly kind: "play";
      readonly plan: Plan;
      readonly thread: number;
      readonly handle: unknown;
      readonly tally: ArrayBufferLike;
    }
  | { readonly kind: "collect" };

export interface Reply extends Played {
  readonly handle?: unknown;
  readonly ageing?: Ageing;
  /** A fault of ringkit's own. */
  readonly error?: unknown;
}

/** What one worker does. It holds the adapter twice: as it is, and with jitter round its atomic calls. */
export class Hand {
  readonly #jitter = new Jitter();
  #plain!: Subject;
  #jittered!: Subject;

  /** The first order must be `load`. */
  async obey(order: Order): Promise<Reply> {
    if (order.kind === "play") return this.#play(order).catch((error: unknown) => ({ error }));
    try {
      if (order.kind === "create") return { handle: this.#create(order.plan, order.ageing) };
      if (order.kind === "find-ageing") return { ageing: findAgeing(this.#plain, order.plan) };
      if (order.kind === "load") await this.#load(order.source, order.offers);
      else collectGarbage();
      return {};
    } catch (thrown) {
      return {
        failure: failureOfThrow(thrown, order.kind === "load" ? "Loading the adapter in a worker" : "createRing"),
      };
    }
  }

  async #load(source: RingSource, offers: Offers): Promise<void> {
    this.#plain = { ...validateAdapter(await compileModule(source)(), source), offers };
    const exports = await compileModule(source, ["Atomics"])(this.#jitter.atomics);
    this.#jittered = { ...validateAdapter(exports, source), offers };
  }

  #create(plan: Plan, ageing: Ageing | undefined): unknown {
    // Cloned here, so that a handle that cannot cross is put down to the ring.
    const handle = structuredClone(this.#plain.createRing(requestFor(this.#plain, plan)));
    if (ageing) age(handle, ageing);
    return handle;
  }

  #play({ plan, thread, handle, tally }: Order & { kind: "play" }): Promise<Played> {
    const ring = plan.jitter ? this.#jittered : this.#plain;
    this.#jitter.start(new Random(plan.seed, thread, 1), plan.jitter ?? 0);
    return play({ ring, thread, tally: new Tally(ring, plan, tally), jitter: this.#jitter }, handle);
  }
}
