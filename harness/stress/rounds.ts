import type { ClauseId } from "../../spec/clauses.js";
import { counted, grouped } from "../../spec/phrases.js";
import type { RingSource } from "../../spec/stage.js";
import type { Subject } from "../../spec/subject.js";
import type { Ageing } from "./counters.js";
import { addCounts, type Counts, NO_COUNTS } from "./counts.js";
import type { Crew } from "./crew.js";
import { collectGarbage } from "./garbage.js";
import type { Order, Reply } from "./hand.js";
import { type Memory, memoryOf } from "./memory.js";
import { nounFor, type Plan } from "./plan.js";
import { ABORT, RUNNING, Tally, WIND_DOWN } from "./tally.js";
import type { Failure } from "./violation.js";
import { Watchdog, witness } from "./watchdog.js";

/** How one ring fared. */
export interface Round {
  readonly counts: Counts;
  readonly failure?: Failure;
  /** What the handle carried. */
  readonly memory?: Memory;
}

const LOOK_EVERY_MS = 5;
/** How much of a core this thread must have had before loading an adapter, or making a ring, is a hang. */
const SET_UP_HANG_MS = 3000;
const SET_UP_SUSPICION_MS = 1000;
/** Garbage is collected once past rings add up to this many bytes. Even the smallest has a cost. */
const MOST_LITTER = 8 * 2 ** 20;
const LITTER_A_RING = 2 ** 15;
const LITTER_A_WEB_ASSEMBLY_MEMORY = 2 ** 19;

/** Where consumers share the items, each must have gone to exactly one of them. */
function audit(ring: Subject, plan: Plan, replies: readonly Reply[], { moved, verified }: Counts): Failure | undefined {
  if (ring.threads !== "mpmc" || plan.consumers === 1 || plan.laps || plan.flushEvery || plan.clears) return undefined;
  const balance = replies.reduce(
    (sum, { fingerprints = 0 }, thread) => (thread < plan.producers ? sum + fingerprints : sum - fingerprints) | 0,
    0,
  );
  if (moved === verified && balance === 0) return undefined;
  const clause: ClauseId = verified < moved ? "threads.no-loss" : "threads.no-duplicate";
  const got = moved === verified ? "as many, but some twice and others never" : grouped(verified);
  return { clause, message: `${counted(moved, nounFor(ring))} went in, and the consumers together got ${got}.` };
}

/** Plays rounds on a crew, and watches them from this thread. After a failure the crew is of no more use. */
export class Rounds {
  #litter = 0;

  constructor(
    private readonly ring: Subject,
    private readonly source: RingSource,
    private readonly crew: Crew,
    /** Called many times a second. What it throws ends the round. */
    private readonly onLook: () => void,
  ) {}

  async load(): Promise<Failure | undefined> {
    const order: Order = { kind: "load", source: this.source, offers: this.ring.offers };
    return (await this.#setUp(order, this.crew.size, "Loading the adapter in a worker")).failure;
  }

  findAgeing(plan: Plan): Promise<Reply> {
    return this.#setUp({ kind: "find-ageing", plan }, 1, "A call on a ring whose counters had been moved");
  }

  /** Makes a ring, and loads it for `milliseconds` or until the plan's frames have moved. */
  async play(plan: Plan, milliseconds: number, ageing?: Ageing): Promise<Round> {
    const counts = { ...NO_COUNTS };
    const { handle, failure: unmade } = await this.#setUp({ kind: "create", plan, ageing }, 1, "createRing");
    if (unmade) return { counts, failure: unmade };
    const tally = new Tally(this.ring, plan);
    const watchdog = new Watchdog(this.ring, tally);
    const orders = Array.from(
      { length: tally.threads },
      (_, thread): Order => ({ kind: "play", plan, thread, handle, tally: tally.cells.buffer }),
    );
    const end = performance.now() + milliseconds;
    const { replies, failure } = await this.#gather(orders, () => {
      if (performance.now() >= end && tally.haveReached(RUNNING, 0, tally.threads)) tally.raise(WIND_DOWN);
      return watchdog.look();
    }).finally(() => tally.raise(ABORT));
    for (const reply of replies) addCounts(counts, reply?.counts ?? NO_COUNTS);
    const memory = memoryOf(handle);
    const found = failure ?? audit(this.ring, plan, replies, counts) ?? (await this.#tidy(memory));
    return { counts, memory, failure: found && { tally: tally.snapshot(), ...found } };
  }

  /** Gives each member its order, and waits for all replies, the first failure, or one that `look` finds. */
  #gather(orders: Order[], look: () => Failure | undefined): Promise<{ replies: Reply[]; failure?: Failure }> {
    const replies: Reply[] = [];
    let timer: NodeJS.Timeout;
    return new Promise<Failure | undefined>((resolve, reject) => {
      timer = setInterval(() => {
        try {
          this.onLook();
          const failure = look();
          if (failure) resolve(failure);
        } catch (thrown) {
          reject(thrown);
        }
      }, LOOK_EVERY_MS);
      const asked = orders.map(async (order, member) => {
        const reply = await this.crew.ask(member, order);
        replies[member] = reply;
        if (reply.error) throw reply.error;
        if (reply.failure) resolve(reply.failure);
      });
      Promise.all(asked).then(() => resolve(undefined), reject);
    })
      .then((failure) => ({ replies, failure }))
      .finally(() => clearInterval(timer));
  }

  async #setUp(order: Order, members: number, doing: string): Promise<Reply> {
    const suspicious = performance.now() + SET_UP_SUSPICION_MS;
    let witnessed = 0;
    const { replies, failure } = await this.#gather(new Array<Order>(members).fill(order), () => {
      if (performance.now() > suspicious) witnessed += witness();
      return witnessed < SET_UP_HANG_MS ? undefined : { clause: "call.returns", message: `${doing} never returned.` };
    });
    return failure ? { failure } : replies[0];
  }

  async #tidy({ shared, hasWebAssembly }: Memory): Promise<Failure | undefined> {
    this.#litter += hasWebAssembly ? LITTER_A_WEB_ASSEMBLY_MEMORY : LITTER_A_RING;
    this.#litter += shared.reduce((bytes, buffer) => bytes + buffer.byteLength, 0);
    if (this.#litter < MOST_LITTER) return undefined;
    this.#litter = 0;
    const collected = this.#setUp({ kind: "collect" }, this.crew.size, "Something that the ring left running");
    collectGarbage();
    return (await collected).failure;
  }
}
