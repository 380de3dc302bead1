import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { referenceRingNames } from "../cli/rings.js";

async function start(...args) {
  const env = { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined, INIT_CWD: undefined };
  return (await promisify(execFile)(process.execPath, ["scripts/run.mjs", "start", ...args], { env })).stdout;
}

const rowsOf = (text) => text.split("\n").map((line) => line.split(/ {2,}/));

test("npm start catches a bug, passes its rings, and prints a command for the others", async () => {
  const first = await start();
  expect(first).toMatch(/✗ published-early[^]*producer +consumer[^]*Replay: /);
  expect(first).toMatch(/^slices +✓ [\d,]+ calls +✓ .* +✓ [\d,]+ moved +✓ [\d,]+ schedules +✓ [\d,]+ calls /m);
  expect(first).not.toContain("skipped");
  expect(rowsOf(first)).toContainEqual([
    "ring",
    "properties",
    "overflow",
    "stress",
    "interleave",
    "realtime",
    "verdict",
  ]);

  // `npm run record` takes every ring through every stage.
  const others = await start(.../npm start -- (.*)\n$/.exec(first)[1].split(" "), "--only", "stress");
  const printed = first + others;
  for (const ring of [...referenceRingNames(), "ringbuf.js"].filter((name) => name !== "delay-line")) {
    expect(
      rowsOf(printed)
        .findLast(([name]) => name === ring)
        ?.at(-1),
      printed,
    ).toMatch(/^✓ (pass|verified)/);
  }
});
