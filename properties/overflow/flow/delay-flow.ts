import { longestBlock } from "../../../spec/subject.js";
import type { CallName } from "./flow.js";
import { FrameFlow } from "./frame-flow.js";

/** A delay line moves in steps: some frames in, and as many out. A call of `write` or `push` stands for a whole step. */
export class DelayFlow extends FrameFlow {
  protected override lag = this.plan.subject.delay?.(this.ring.capacity) ?? 0;
  readonly #longest = longestBlock(this.plan.subject, this.ring.capacity);
  /** Not a divisor of the delay, so that a frame is not read at the place in a block where it was written. */
  readonly #chunk = Math.min(this.#longest, Math.ceil(0.4 * this.ring.capacity));

  override get room(): number {
    return this.ring.capacity;
  }

  protected override perform(name: CallName, amount: number): void {
    const take = name === "push" && this.takes.includes("pop") ? "pop" : this.takes[0];
    const most = name === "write" && take === "read" ? this.#longest : 1;
    for (let left = amount; left > 0; left -= most) {
      for (const half of [name, take] as const) {
        this.begin(half, Math.min(left, most));
        super.perform(half, Math.min(left, most));
      }
    }
  }

  advance(count: number): void {
    const end = this.written + count;
    if (count > 0) this.make([this.puts[this.puts.length - 1], 1]);
    while (this.written < end) this.make([this.puts[0], Math.min(this.#chunk, end - this.written)]);
  }

  hurry(count: number): void {
    this.advance(count);
  }

  drainTo(): void {}
}
