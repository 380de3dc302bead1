/** The bytes from address `start` up to `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export function overlap(one: Range, other: Range): boolean {
  return one.start < other.end && other.start < one.end;
}

/** Collects ranges, and joins those that touch: a loop over an array comes to the same as one bulk copy. */
export class RangeSet {
  #ranges: { start: number; end: number }[] = [];

  add(start: number, end: number): void {
    const last = this.#ranges[this.#ranges.length - 1];
    if (last && start >= last.start && start <= last.end) last.end = Math.max(last.end, end);
    else this.#ranges.push({ start, end });
  }

  /** The ranges in order of address. The set is then empty. */
  take(): Range[] {
    const collected = this.#ranges;
    this.#ranges = [];
    if (collected.length < 2) return collected;
    for (const { start, end } of collected.sort((one, other) => one.start - other.start)) this.add(start, end);
    return this.#ranges.splice(0);
  }
}
