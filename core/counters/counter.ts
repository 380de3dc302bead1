import type { Accessor } from "./inspector.js";
import type { StateAccess, StatePath, StateSnapshot } from "./snapshot.js";

/** A whole number in a ring's state. It is undefined where the ring holds none there. */
export interface CounterCell {
  readonly name: string;
  readonly path: StatePath;
  readonly isInMemory?: true;
  /** It is read as an integer of 64 bits. */
  readonly has64Bits?: boolean;
  /** It runs downwards, and is read and written with its bits flipped, so that it seems to grow. */
  readonly isFalling?: true;
  valueIn(snapshot: StateSnapshot): bigint | undefined;
  /** The way to read and to set it in one ring, if there is any. */
  accessorIn(access: StateAccess): Accessor<bigint> | undefined;
}

export function wholeNumber(value: unknown): bigint | undefined {
  return typeof value === "bigint" || Number.isInteger(value) ? BigInt(value as number) : undefined;
}

function floorTo(value: bigint, multiple: bigint): bigint {
  return value - (((value % multiple) + multiple) % multiple);
}

/**
 * A cell that grows by the same step in every lap, and the law that it follows. Nothing is assumed about its width:
 * where it wraps, or is set back by the ring itself, is learnt by seeing that happen.
 */
export class Counter {
  /** Once it has been seen to wrap: in which lap, and the `modulus` values from `least` up that it then keeps to. */
  wrap: { readonly lap: bigint; readonly least: bigint; readonly modulus: bigint } | undefined;

  /** @param origin Its value at lap 0, had it never wrapped since. */
  constructor(
    readonly cell: CounterCell,
    readonly origin: bigint,
    readonly step: bigint,
  ) {}

  /** The counter that took these values in successive laps from `firstLap` on, if they are those of one. */
  static fit(cell: CounterCell, firstLap: bigint, series: readonly (bigint | undefined)[]): Counter | undefined {
    if (series.includes(undefined)) return undefined;
    const values = series as readonly bigint[];
    const step = values
      .slice(1)
      .reduce((most, value, at) => (value - values[at] > most ? value - values[at] : most), 0n);
    const counter = new Counter(cell, values[0] - firstLap * step, step);
    return step > 0n && values.every((value, at) => counter.observe(firstLap + BigInt(at), value))
      ? counter
      : undefined;
  }

  valueAt(lap: bigint): bigint {
    const value = this.origin + lap * this.step;
    const { wrap } = this;
    return !wrap || lap < wrap.lap ? value : value - floorTo(value - wrap.least, wrap.modulus);
  }

  /**
   * How far off its law it is in another ring, at an early lap. A counter that is taken for wider than it is takes in
   * its neighbour, which may differ from ring to ring, as a pointer does.
   */
  offsetOf(lap: bigint, value: bigint | undefined): bigint {
    const offset = value === undefined ? 0n : value - this.valueAt(lap);
    return this.cell.isInMemory && offset % 256n === 0n ? offset : 0n;
  }

  /** Takes its value at the end of a lap that really ran. False if neither the law nor a first wrap explains it. */
  observe(lap: bigint, value: bigint | undefined): boolean {
    const predicted = this.valueAt(lap);
    if (value === predicted) return true;
    if (value === undefined || this.wrap || value >= predicted - this.step) return false;
    const modulus = predicted - value;
    // An unsigned counter goes on from 0, and a signed one from minus half its range.
    const lowest = value - this.step + 1n;
    const round = [0n, floorTo(value, (modulus + 1n) / 2n)].find((least) => least >= lowest && least <= value);
    this.wrap = { lap, modulus, least: round ?? lowest };
    return true;
  }
}
