import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { referenceRingNames } from "../cli/rings.js";

test("npm start: every reference ring, and ringbuf.js, passes every stage", { timeout: 400_000 }, async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ["scripts/run.mjs", "start"], {
    env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined },
  });
  const rows = stdout.split("\n").map((line) => line.split(/ {2,}/));
  expect(rows).toContainEqual(["ring", "properties", "overflow", "stress", "interleave", "realtime", "verdict"]);
  for (const ring of [...referenceRingNames(), "ringbuf.js"]) {
    expect(rows.find(([name]) => name === ring)?.at(-1), stdout).toMatch(/^✓ (pass|verified)$/);
  }
});
