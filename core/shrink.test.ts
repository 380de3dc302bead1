import { expect, test } from "vitest";
import { Shrinker } from "./shrink.js";

const ring = { layout: "stream", holds: (requested) => requested };

function shrunk(scenario, fails, options = {}) {
  const shrinker = new Shrinker(ring, scenario, { mostTries: () => 2000, ...options });
  for (const candidate of shrinker.candidates()) if (fails(candidate)) shrinker.accept(candidate);
  return shrinker.best;
}

const large = {
  capacity: 100,
  calls: [{ op: "write", count: 40, view: 3 }, { op: "peek" }, { op: "read", count: 70 }, { op: "clear" }],
};
const readsSeven = ({ calls }) => calls.some(({ op, count }) => op === "read" && count >= 7);

test("it finds the fewest calls, the smallest ring and the smallest count", () => {
  expect(shrunk(large, readsSeven)).toEqual({ capacity: 1, calls: [{ op: "read", count: 7 }] });
});

test("it shrinks each thread, and drops a thread that is not needed", () => {
  const threads = [[{ op: "push" }, { op: "push" }], [{ op: "push" }], [{ op: "peek" }, { op: "read", count: 4 }]];
  const fails = (scenario) => scenario.threads[0].length > 0 && scenario.threads.at(-1).some(({ op }) => op === "read");
  expect(shrunk({ ...large, producers: 2, threads }, fails)).toMatchObject({
    producers: 1,
    calls: [],
    threads: [[{ op: "push" }], [{ op: "read", count: 1 }]],
  });
});

test("it keeps the size where it is told to, and stops at its bound", () => {
  expect(shrunk(large, readsSeven, { keepsSize: true }).capacity).toBe(100);
  let tries = 0;
  shrunk(large, () => void tries++, { mostTries: () => 5 });
  expect(tries).toBe(5);
});
