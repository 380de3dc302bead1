import { EVENTS, Ring } from "./ring.js";

export const BLOCKS = { whenFull: "block", whenShort: "block" } as const;

/** The same ring, whose calls sleep until they can go on. */
export class BlockingRing extends Ring {
  override push(value: number): boolean {
    return this.sleepUntilMovable() && super.push(value);
  }

  override pop(): number | undefined {
    return this.sleepUntilMovable() ? super.pop() : undefined;
  }

  write(source: Int32Array): number {
    let taken = 0;
    while (taken < source.length && this.push(source[taken])) taken++;
    return taken;
  }

  read(target: Int32Array): number {
    if (target.length === 0 || !this.sleepUntilMovable()) return 0;
    const count = Math.min(target.length, this.movable());
    for (let index = 0; index < count; index++) target[index] = super.pop() as number;
    return count;
  }

  /** False if the peer has closed first. */
  protected sleepUntilMovable(): boolean {
    return this.waitFor(1, Infinity);
  }
}

/** The same again with promises: a call that cannot go on awaits the next event. */
export class AwaitingRing extends Ring {
  async pushAsync(value: number): Promise<boolean> {
    return (await this.untilMovable()) && this.push(value);
  }

  async popAsync(): Promise<number | undefined> {
    return (await this.untilMovable()) ? this.pop() : undefined;
  }

  protected async untilMovable(): Promise<boolean> {
    for (;;) {
      const events = this.load(EVENTS);
      const isClosed = this.peerClosed();
      if (this.movable() > 0) return true;
      if (isClosed) return false;
      await Atomics.waitAsync(this.header, EVENTS, events).value;
    }
  }
}

/** The two sides of an `AwaitingRing`, under the contract's names. */
export function awaitingSides(Side: typeof AwaitingRing) {
  return {
    attachProducer(buffer: SharedArrayBuffer) {
      const side = new Side(buffer, true);
      return { push: (value: number) => side.pushAsync(value), close: async () => side.close() };
    },
    attachConsumer(buffer: SharedArrayBuffer) {
      const side = new Side(buffer, false);
      return { pop: () => side.popAsync(), available: async () => side.available() };
    },
  };
}
