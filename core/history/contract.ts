import type { Allowed } from "../../spec/model/allowed.js";
import { Model } from "../../spec/model.js";
import { leaderOf } from "../../spec/offered.js";
import { callOf, countOf, type Op, sideOf } from "../../spec/op.js";
import type { Subject } from "../../spec/subject.js";
import type { ScenarioSize } from "../scenario.js";
import { range } from "../sizes.js";

/** What the model allows a ring of one size, for a call of which it is known only how much room or data it had. */
export class Contract {
  /** A new ring with one reader. It is never changed. */
  readonly empty: Model;
  readonly producers: number;
  /** The sets of consumers that between them get each frame once: one set, or for a broadcast one for each consumer. */
  readonly audiences: readonly (readonly number[])[];
  /** Threads compete for slots even without a lock, so any call may be turned away while another is under way. */
  readonly claimsSlots: boolean;
  readonly #models = new Map<number, Model>();

  constructor(
    readonly ring: Subject,
    size: ScenarioSize,
  ) {
    this.empty = new Model(ring, { ...size, consumers: 1 });
    this.producers = size.producers ?? 1;
    const consumers = range(this.producers, this.producers + (size.consumers ?? 1) - 1);
    this.audiences = ring.threads === "broadcast" ? consumers.map((thread) => [thread]) : [consumers];
    this.claimsSlots = ring.threads === "mpsc" || ring.threads === "mpmc" || ring.whenFull === "overwrite";
  }

  /** @param supply The room of a producer, or the data of a consumer. */
  results(op: Op, supply: number): Allowed {
    const { capacity } = this.empty;
    const queued = sideOf(op) === "producer" ? Math.min(capacity, capacity - supply) : supply;
    const model = this.#holding(Math.max(0, queued));
    const leader = leaderOf(callOf(op));
    if (!leader) return model.results({ ...op, by: 0 });
    const { values = [] } = model.results({ ...op, op: leader.name });
    return { values: values.map((fits) => (fits ? countOf(op) : 0)) };
  }

  /** The fewest frames that a put, a take or a skip may move. */
  fewest(op: Op, supply: number): number {
    const { values = [], span } = this.results(op, supply);
    return Math.min(span?.least ?? Infinity, ...(values as number[]));
  }

  #holding(count: number): Model {
    let model = this.#models.get(count);
    if (!model) {
      this.#models.set(count, (model = this.empty.clone()));
      model.queueOf({}).add({ first: 0, count });
      model.written = count;
    }
    return model;
  }
}
