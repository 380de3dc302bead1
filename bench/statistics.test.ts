import { expect, test } from "vitest";
import { Random } from "../spec/random.js";
import { estimate, percentile } from "./statistics.js";

const upTo = (count) => Array.from({ length: count }, (_, index) => count - index);

test.each([
  [1, { median: 1, low: 1, high: 1 }],
  [8, { median: 4.5, low: 1, high: 8 }],
  [9, { median: 5, low: 2, high: 8 }],
  [18, { median: 9.5, low: 5, high: 14 }],
  [100, { median: 50.5, low: 40, high: 61 }],
])("the interval of %i samples has the ranks that the binomial distribution gives", (count, expected) => {
  expect(estimate(upTo(count))).toEqual(expected);
});

test("the interval spans the true median of a skewed distribution 95 times in 100", () => {
  const random = new Random(7);
  const draws = Array.from({ length: 4000 }, () => estimate(upTo(18).map(() => (random.below(1001) / 1000) ** 4)));
  expect(draws.filter(({ low, high }) => low <= 1 / 16 && 1 / 16 <= high).length / 4000).toBeGreaterThan(0.95);
});

test("percentiles go by nearest rank", () => {
  const sorted = upTo(1000).reverse();
  expect([0, 0.5, 0.99, 0.999].map((share) => percentile(sorted, share))).toEqual([1, 500, 990, 999]);
});
