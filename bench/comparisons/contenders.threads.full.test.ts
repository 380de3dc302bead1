import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { bundleRing } from "../../harness/load/bundle.js";
import { loadContender } from "../contender.js";
import { Host } from "../host.js";
import { runBench } from "../run.js";
import { workloadsFor } from "../workloads.js";
import { BASELINE, comparisons } from "./contenders.js";
import { cppRings } from "./cpp.js";

const scratch = mkdtempSync(join(tmpdir(), "ringkit-"));
const host = new Host();
afterAll(() => (host.close(), rmSync(scratch, { recursive: true })));

test("every comparison moves the right data, and gets a figure for all that suits it", async () => {
  const baseline = await loadContender(host, {
    source: await bundleRing(BASELINE),
    origin: "comparison",
    shownAs: BASELINE,
  });
  const narrowing = {
    only: ["throughput", "audio", "quantum", "calls"],
    element: ["float32"],
    chunk: [441],
    capacity: [8192],
  };
  const { rings, cells } = await runBench({
    contenders: [baseline, ...(await comparisons(host, ".", scratch))],
    workloads: workloadsFor(["float32"], { ...narrowing, channels: [1, 2] }),
    rounds: 1,
    timing: { warmUpMs: 1, sampleMs: 1, samples: 1, patienceMs: 5000 },
  });
  expect(rings.map(({ name }) => name).slice(0, 5)).toEqual([
    "ringbuf.js",
    "postMessage",
    "denque",
    "mnemonist",
    "bare copy",
  ]);
  expect(rings.filter(({ name }) => !cells.some(({ ring }) => ring === name))).toEqual([]);
  expect(cells.filter(({ figure }) => !(figure?.median > 0))).toEqual([]);
});

test("without a compiler the C++ rings are left out, but a compiler that fails is an error", async () => {
  expect(await cppRings("ring.cpp", scratch, () => true, join(scratch, "none"))).toEqual([]);
  await expect(cppRings("ring.cpp", scratch, () => true, process.execPath)).rejects.toThrow("bad option");
});
