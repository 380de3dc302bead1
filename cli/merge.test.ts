import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, ringkit } from "../testing/run-command.js";

function shard(index, status = "pass", changes = {}) {
  const checks = [
    { stage: "stress", clause: "order.fifo", status, message: `shard ${index}`, figures: { moved: 5 } },
    { stage: "stress", clause: "message.whole", status: "skipped", message: "not a message ring" },
  ];
  const stages = [{ stage: "stress", status, seconds: 1, summary: "ran" }];
  const rings = [{ name: "café", source: "a.ts", verdict: status, verified: false, notRun: [], stages, checks }];
  return JSON.stringify(
    { version: 1, seed: 0, effort: "default", shard: { index, count: 3 }, rings, ...changes },
    null,
    2,
  );
}

async function merge(...contents) {
  const folder = folderWith(Object.fromEntries(contents.map((text, index) => [`${index}.json`, text])));
  const run = await ringkit(["merge", ...contents.map((_, index) => join(folder, `${index}.json`)), "--json"]);
  return { ...run, report: run.stdout && JSON.parse(run.stdout) };
}

test("all shards together verify a ring", async () => {
  const { code, report } = await merge(shard(3), shard(1), shard(2));
  expect([code, report.shard]).toEqual([0, undefined]);
  expect(report.rings[0]).toMatchObject({ verdict: "pass", verified: true, stages: [{ status: "pass", seconds: 3 }] });
  expect(report.rings[0].checks[0]).toEqual({
    stage: "stress",
    clause: "order.fifo",
    status: "pass",
    message: "Passed in 3 shards. In the first: shard 1",
  });
});

test("a missing shard leaves what passed incomplete", async () => {
  const [ring] = (await merge(shard(1), shard(3))).report.rings;
  expect(ring).toMatchObject({ verdict: "incomplete", verified: false });
  expect(ring.checks.map(({ message }) => message)).toEqual(["No report was given for shard 2.", "not a message ring"]);
});

test("every different failure is kept, and fails the whole", async () => {
  const { code, report } = await merge(shard(1), shard(2, "fail"), shard(3, "fail"));
  expect([code, report.rings[0].checks.map(({ status }) => status)]).toEqual([1, ["fail", "fail", "skipped"]]);
});

test("a shard that was interrupted, or could not run, marks the whole", async () => {
  expect((await merge(shard(1), shard(2, "incomplete", { interrupted: true }), shard(3))).code).toBe(130);
  expect((await merge(shard(1), shard(2, "incomplete", { errors: ["no browser"] }), shard(3))).code).toBe(2);
});

/** A shard in which some fields of the ring are others. */
function changed(index, change) {
  const report = JSON.parse(shard(index));
  return JSON.stringify({ ...report, rings: report.rings.map((ring) => ({ ...ring, ...change(ring) })) });
}

const all = (change) => [1, 2, 3].map((index) => changed(index, (ring) => change(index, ring)));
const verdictsOf = ({ report }) => report.rings.map(({ verdict, verified }) => [verdict, verified]);

test.each([
  ["its fingerprint", (index) => ({ source: `/machine${index}/a.ts`, fingerprint: "f1" })],
  ["its path, in shards that have none", (index) => ({ source: ["a.ts", "./a.ts", "b\\..\\a.ts"][index - 1] })],
])("a ring that the shards name differently is one ring, known by %s", async (_, change) => {
  const merged = await merge(...all(change));
  expect(verdictsOf(merged)).toEqual([["pass", true]]);
  expect(merged.report.rings[0].checks[0].message).toMatch(/^Passed in 3 shards/);
});

test("two rings of one name stay apart, in whatever order the shards have them", async () => {
  const shards = [1, 2, 3].map((index) => {
    const [right, wrong] = [shard(index), shard(index, index === 2 ? "fail" : "pass")].map(JSON.parse);
    const rings = [right.rings[0], { ...wrong.rings[0], source: "b.ts" }];
    return JSON.stringify({ ...right, rings: index === 2 ? rings.reverse() : rings });
  });
  expect(verdictsOf(await merge(...shards))).toEqual([
    ["pass", true],
    ["fail", false],
  ]);
});

test.each([
  ["a stage", { notRun: ["overflow"] }],
  ["a variant", { variantsNotRun: ["signals"] }],
  ["a function", { notChecked: [{ name: "popAll", side: "both", reason: "listed", nearest: "popAll" }] }],
])("%s that one shard leaves out is left out of the whole", async (_, fields) => {
  const { report } = await merge(...all((index) => (index === 3 ? fields : {})));
  expect(report.rings[0]).toMatchObject({ verified: false, ...fields });
});

const untried = { stage: "stress", clause: "wait.wakes", status: "skipped", message: "No run of this shard tries it." };

test.each([
  ["Only 2 of the 3 shards have a result for it.", (index) => (index === 2 ? [] : [{ ...untried, status: "pass" }])],
  ["No shard tried it.", () => [untried]],
])("a clause is incomplete where: %s", async (message, more) => {
  const merged = await merge(...all((index, { checks }) => ({ checks: [...checks, ...more(index)] })));
  expect(verdictsOf(merged)).toEqual([["incomplete", false]]);
  expect(merged.report.rings[0].checks.at(-1).message).toBe(message);
});

test("a clause that one shard tries for all has passed", async () => {
  const more = (index) => (index === 2 ? { ...untried, status: "pass" } : untried);
  const merged = await merge(...all((index, { checks }) => ({ checks: [...checks, more(index)] })));
  expect(verdictsOf(merged)).toEqual([["pass", true]]);
});

describe("reports as people save them", () => {
  const text = shard(1, "pass", { shard: undefined, addedLater: 1 });
  test.each([
    ["a byte-order mark", `\ufeff${text}`],
    ["UTF-16 with CRLF", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["npm's banner", `\n> app@1.0.0 check\n> ringkit check a.ts --json\n\n${text}`],
  ])("%s", async (_, contents) => {
    expect((await merge(contents)).report).toEqual(JSON.parse(text));
  });
});

test.each([
  ["the same shard twice", [shard(1), shard(1)], "are the same shard"],
  ["another seed", [shard(1), shard(2, "pass", { seed: 9 })], "differ in seed, 0 against 9"],
  ["other rings", [shard(1), shard(2, "pass", { rings: [] })], "differ in rings and stages"],
  ["other bounds", [shard(1), shard(2, "pass", { effort: "quick" })], "differ in bounds, default against quick"],
  ["another budget", [shard(1), shard(2, "pass", { seconds: 1 })], "differ in --seconds, none against 1"],
  ["another release", [shard(1), shard(2, "pass", { ringkit: "9.0.0" })], "differ in the release of ringkit"],
  ["a ring from another file", [shard(1), changed(2, () => ({ source: "b.ts" }))], "from a.ts against café from b.ts"],
  ["a ring that was edited", all((index) => ({ fingerprint: `f${index}` })), "differ in the rings' code"],
  ...[
    [1, 0],
    [0, 0],
    [0, 1],
    [3, 2],
    [1, 1.5],
    [1, 1e9],
  ].map(([index, count]) => [
    `shard ${index} of ${count}`,
    [shard(1, "pass", { shard: { index, count } })],
    `there is no shard ${index} of ${count}`,
  ]),
  ["a ring without its checks", [changed(1, () => ({ checks: [] }))], '"rings[0].verdict" does not follow'],
  ["a shard that is verified alone", [changed(1, () => ({ verified: true }))], '"rings[0].verified" does not follow'],
  [
    "a stage without its checks",
    [changed(1, ({ stages }) => ({ stages: [...stages, { ...stages[0], stage: "overflow" }] }))],
    '"rings[0].stages[1].status" does not follow',
  ],
  ["a cut-off report", [shard(1).slice(0, 400)], "0.json is cut off"],
  ["a newer report", [shard(1, "pass", { version: 2 })], "0.json is a newer report"],
  ["an empty file", [""], "0.json is empty"],
  ["a terminal report", ["mine  ✓ verified"], "it is not JSON"],
  ["other JSON", ['{ "name": "app" }'], 'its "version" is undefined'],
  ["broken JSON", ['{ "version": 1,, }'], "0.json is damaged"],
  ["a wrong field", [shard(1, "passed")], '"rings[0].verdict" is missing or wrong'],
])("%s is refused", async (_, contents, message) => {
  const { code, stdout, stderr } = await merge(...contents);
  expect([code, stdout, stderr]).toEqual([2, "", expect.stringContaining(message)]);
});
