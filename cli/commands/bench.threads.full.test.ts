import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ringkit } from "../../testing/run-command.js";

const BRIEFLY = [
  "--only",
  "calls",
  "--element",
  "float32",
  "--capacity",
  "8192",
  "--chunk",
  "128",
  "--channels",
  "1",
  "--rounds",
  "1",
  "--sample-ms",
  "1",
];
const bench = (...args) => ringkit(["bench", ...args, ...BRIEFLY]);

test("a user's ring stands beside its rivals, and does not inherit the verdict of its namesake", async () => {
  const folder = folderWith();
  const path = "bench/fixtures/namesake.adapter.js";
  const { code, stdout } = await bench(path, "--no-check", "--json", "--html", join(folder, "page.html"));
  const { rings, cells } = JSON.parse(stdout);
  expect(rings.map(({ name }) => name)).toEqual([
    `slices (${path})`,
    "counted",
    "free-running",
    "slices",
    "spare-slot",
  ]);
  expect([rings[0].check, rings[3].checkIsRecorded]).toEqual([undefined, true]);
  expect([code, cells.filter(({ figure }) => figure.median > 0).length]).toEqual([0, 5]);
  expect(readFileSync(join(folder, "page.html"), "utf8")).toContain(`slices (${path})`);

  writeFileSync(join(folder, "r.json"), stdout);
  const picked = JSON.parse((await ringkit(["pick", "--from", join(folder, "r.json"), "--json"])).stdout);
  expect(picked.ruledOut).toContainEqual({ ring: `slices (${path})`, reason: "not checked" });
});

test("a wrong ring gets a reason and the smallest failing run in place of figures, and the others go on", async () => {
  const { code, stdout } = await bench("bench/fixtures/wrong.adapter.js", "--alone", "--baseline", "slices");
  expect(code).toBe(1);
  expect(stdout).toMatch(/<b>wrong<\/b> +✗ failed in the benchmark: 0 came out where/);
  expect(stdout).toMatch(/^ {2}slices +[\d,.]+ ±/m);
  expect(stdout).toContain("Replay: ringkit check bench/fixtures/wrong.adapter.js");
});

test("Ctrl-C still gives a report", async () => {
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), 1500);
  const { code, stdout, stderr } = await ringkit(["bench", "slices", "--json", "--rounds", "100"], {
    signal: stop.signal,
  });
  clearTimeout(timer);
  expect(code).toBe(130);
  // On a busy machine the stop may come before the ring has been loaded.
  expect(stdout + stderr).toMatch(/"interrupted": true|the run was stopped/);
});
