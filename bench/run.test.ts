import { expect, test } from "vitest";
import { speedRatio } from "../spec/bench-results.js";
import { rivalsOf, withDistinctNames } from "./contender.js";
import { reportOf } from "./fixtures/reports.js";
import { runBench } from "./run.js";
import { workloadsFor } from "./workloads.js";

const workloads = workloadsFor(["float32"], { only: ["calls"], element: ["float32"] });

function contender(name, outcomeOf, log = []) {
  const takeTurn = async (workload) => (log.push(`${name}${workload.chunk}`), outcomeOf(workload));
  return { ring: { name, origin: "user", source: `${name}.js` }, suits: () => true, takeTurn };
}

const steady = () => ({ result: { values: [1, 2, 3] } });

test("contenders take turns, another first in each round, and headline work gets three times the rounds", async () => {
  const log = [];
  const contenders = ["a", "b"].map((name) => contender(name, steady, log));
  const report = await runBench({ contenders, workloads, rounds: 2, isHeadline: ({ chunk }) => chunk === 1 });
  expect(log.join(" ")).toBe("a1 b1 a128 b128 b1 a1 b128 a128 a1 b1 b1 a1 a1 b1 b1 a1");
  expect(report.cells[0]).toMatchObject({
    ring: "a",
    figure: { median: 2, low: 1, high: 3 },
    byRound: new Array(6).fill(2),
  });
});

test("the extra rounds can be for some rings only", async () => {
  const contenders = ["a", "b"].map((name) => contender(name, steady));
  const { cells } = await runBench({ contenders, workloads, rounds: 1, isHeadline: (_, { name }) => name === "b" });
  expect(cells.map(({ byRound }) => byRound.length)).toEqual([1, 3, 1, 3]);
});

test("a ring that fails once loses every figure, and one that is unsuited only that one", async () => {
  const atLarge = (outcome) => (workload) => (workload.chunk === 128 ? outcome : steady());
  const contenders = [contender("wrong", atLarge({ failure: "bad" })), contender("small", atLarge({ unsuited: "no" }))];
  const { rings, cells } = await runBench({ contenders, workloads, rounds: 2 });
  expect(rings[0].failure).toBe("bad (one thread, float32, capacity 8,192, chunks of 128)");
  expect(cells.map(({ ring, reason }) => [ring, reason])).toEqual([
    ["small", undefined],
    ["small", "no"],
  ]);
});

test("a ratio is taken round by round, so a machine that changes speed does not pass for a slow ring", async () => {
  const taking = (name, times) => contender(name, () => ({ result: { values: [times.shift()] } }));
  const contenders = [taking("a", [10, 50, 50]), taking("b", [20, 20, 100])];
  expect(speedRatio(await runBench({ contenders, workloads: [workloads[0]], rounds: 3 }), "a", "b", workloads[0])).toBe(
    2,
  );
});

test("a run says when the machine was busy", async () => {
  const busyIf = async (wasDisturbed) => {
    const contenders = [contender("a", () => ({ result: { values: [1], wasDisturbed } }))];
    return (await runBench({ contenders, workloads, rounds: 1 })).machine.wasBusy;
  };
  expect([await busyIf(true), await busyIf(false)]).toEqual([true, undefined]);
});

test("a stopped run keeps what it measured", async () => {
  const stop = new AbortController();
  const stopping = contender("a", ({ chunk }) => (chunk === 128 && stop.abort(), steady()));
  const report = await runBench({ contenders: [stopping], workloads, rounds: 3, signal: stop.signal });
  expect(report).toMatchObject({ interrupted: true, cells: [{ figure: {} }, { reason: "the run was stopped" }] });
});

test("a user's ring cannot take a reference ring's name", () => {
  const rings = [contender("a"), { ring: { name: "a", origin: "reference" } }, contender("b")];
  expect(withDistinctNames(rings).map(({ ring }) => ring.name)).toEqual(["a (a.js)", "a", "b"]);
});

test.each([
  [{}, ["stream"]],
  [{ threads: "none" }, ["stream"]],
  [{ threads: "mpsc" }, ["locked"]],
  [{ overwrites: true }, ["lossy"]],
  [{ layout: "interleaved" }, ["planar"]],
  [{ layout: "messages", threads: "mpsc" }, ["messages"]],
  [{ isQueue: false, threads: "none" }, ["delay"]],
])("the rivals of %o are %o", (traits, names) => {
  const [own, ...references] = reportOf({
    own: traits,
    stream: {},
    locked: { threads: "mpmc" },
    lossy: { overwrites: true },
    planar: { layout: "planar" },
    messages: { layout: "messages" },
    delay: { isQueue: false, threads: "none" },
  }).rings;
  const rivals = rivalsOf(
    own.profile,
    references.map((ring) => ({ ring })),
  );
  expect(rivals.map(({ ring }) => ring.name)).toEqual(names);
});
