import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { referenceRingNames } from "../cli/rings.js";

async function start(...args) {
  const env = { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined, INIT_CWD: undefined };
  return (await promisify(execFile)(process.execPath, ["scripts/run.mjs", "start", ...args], { env })).stdout;
}

test("npm start catches a bug; with the command that it prints, every ring passes every stage", {
  timeout: 600_000,
}, async () => {
  const first = await start();
  expect(first).toMatch(/✗ published-early[^]*producer +consumer[^]*Replay: /);
  expect(first).toMatch(/^slices +✓ [\d,]+ calls +✓ .* +✓ [\d,]+ moved +✓ [\d,]+ schedules +✓ [\d,]+ calls /m);
  expect(first).not.toContain("skipped");

  const printed = first + (await start(.../npm start -- (.*)\n$/.exec(first)[1].split(" ")));
  const rows = printed.split("\n").map((line) => line.split(/ {2,}/));
  expect(rows).toContainEqual(["ring", "properties", "overflow", "stress", "interleave", "realtime", "verdict"]);
  for (const ring of [...referenceRingNames(), "ringbuf.js"]) {
    expect(rows.find(([name]) => name === ring)?.at(-1), printed).toMatch(/^✓ (pass \(variants not run\)|verified)$/);
  }
});
