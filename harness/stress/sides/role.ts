import { sleep } from "../delays.js";
import { ENDED, REFUSALS } from "../state.js";
import type { StressSide } from "./side.js";

/** What came of one turn. A promise is a wait that is in progress. */
export type Turn = "busy" | "idle" | "finished" | Promise<void>;

/** What a producer or a consumer does, a turn at a time. Only a wait or a pause blocks. */
export interface Role {
  readonly side: StressSide;
  /** The sum of the fingerprints of what it moved, where several consumers share the items. */
  readonly fingerprints: number;
  turn(): Turn;
}

/** Decides when a side holds back. */
export class Pace {
  readonly #follows: boolean;
  #peerRefusals = 0;

  constructor(private readonly side: StressSide) {
    this.#follows = !side.plan.laps && side.plan.pace === (side.isProducer ? "empty" : "full");
  }

  holdsBack(): boolean {
    const { plan, random } = this.side;
    if (plan.pace === "pauses" && random.below(512) === 0) sleep(random.below(30) / 10);
    return (this.#follows && !this.#peerWasRefused()) || (plan.waits === true && this.#someoneShouldWake());
  }

  #peerWasRefused(): boolean {
    const { state, firstPeer, peersEnd } = this.side;
    const refusals = state.sum(REFUSALS, firstPeer, peersEnd);
    const hasChanged = refusals !== this.#peerRefusals;
    this.#peerRefusals = refusals;
    return hasChanged || state.haveReached(ENDED, firstPeer, peersEnd);
  }

  /** Another call could wake a sleeper whose wake-up was lost, and so hide the fault. */
  #someoneShouldWake(): boolean {
    const { state } = this.side;
    for (let thread = 0; thread < state.threads; thread++) {
      if (state.isDueToWake(thread)) return true;
    }
    return false;
  }
}
