import type { Producer } from "../../../spec/contract.js";
import { Ring, SPARE } from "./ring.js";

const NEXT_TICKET = SPARE;
export const SERVING = SPARE + 1;

/** A right ring for several producers, which take turns by ticket. The consumer takes no lock. */
export class TicketLockRing extends Ring {
  /** Every waiter is woken, since only one of them holds the next ticket. */
  wake(): void {
    Atomics.notify(this.header, SERVING);
  }

  override producer(): Producer<number, Float32Array> {
    const write = (source: Float32Array): number => {
      const ticket = Atomics.add(this.header, NEXT_TICKET, 1);
      for (let serving: number; (serving = this.load(SERVING)) !== ticket; )
        Atomics.wait(this.header, SERVING, serving);
      const count = this.write(source);
      Atomics.add(this.header, SERVING, 1);
      this.wake();
      return count;
    };
    return { write };
  }
}
