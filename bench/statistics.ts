import { type Estimate, median } from "../spec/bench-results.js";

/** The value below which this share of the sorted values lies, by nearest rank. */
export function percentile(sorted: ArrayLike<number>, share: number): number {
  return sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)];
}

/** How many values can be dropped from each end, so that the rest still span the true median 95 times in 100. */
function droppable(count: number): number {
  // How many samples fall below the true median is binomial, whatever their distribution.
  let logChance = -count * Math.LN2;
  let tail = Math.exp(logChance);
  for (let dropped = 0; ; dropped++) {
    logChance += Math.log((count - dropped) / (dropped + 1));
    tail += Math.exp(logChance);
    if (tail > 0.025) return dropped;
  }
}

const rounded = (value: number): number => Number(value.toPrecision(4));

/** The median and its interval. Under nine samples, the interval is their whole range. */
export function estimate(samples: readonly number[]): Estimate {
  const sorted = samples.toSorted((one, other) => one - other);
  const last = sorted.length - 1;
  const dropped = droppable(sorted.length);
  return {
    median: rounded(median(sorted)),
    low: rounded(sorted[dropped]),
    high: rounded(sorted[last - dropped]),
  };
}
