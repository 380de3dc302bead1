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
