import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { bundleRing } from "../../harness/load/bundle.js";
import { enlist } from "../contender.js";
import { Host } from "../host.js";
import { runBench } from "../run.js";
import { workloadsFor } from "../workloads.js";
import { BASELINE, comparisons } from "./contenders.js";
import { nativeRing } from "./native.js";

const scratch = mkdtempSync(join(tmpdir(), "ringkit-"));
const host = new Host();
afterAll(() => (host.close(), rmSync(scratch, { recursive: true })));

test("every comparison moves the right data, and gets a figure for all that suits it", async () => {
  const baseline = await enlist(host, { source: await bundleRing(BASELINE), origin: "comparison", shownAs: BASELINE });
  const narrowing = { only: ["throughput", "quantum", "calls"], element: ["float32"], chunk: [441], capacity: [8192] };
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

test("without a compiler the C++ ring is left out, but a compiler that fails is an error", async () => {
  expect(await nativeRing("ring.cpp", scratch, () => true, join(scratch, "none"))).toEqual([]);
  await expect(nativeRing("ring.cpp", scratch, () => true, process.execPath)).rejects.toThrow("bad option");
});
