import { describe, expect, test } from "vitest";
import { NATIVE_FAULTS } from "../../faults/native/catalogue.js";
import { writeNativeFault } from "../../faults/native/fault.js";
import { bundleRing } from "../../harness/load/bundle.js";
import { lacks, scratchSources } from "../../testing/native.js";
import { ringkit } from "../../testing/run-command.js";
import { withNativeLoops } from "./contender.js";

const { folder } = scratchSources();
const TIMING = { warmUpMs: 20, sampleMs: 5, samples: 2, patienceMs: 20_000 };

async function takeTurn(path, element, workload) {
  const contender = { ring: { profile: { elements: [element] } }, suits: () => true };
  return (await withNativeLoops(contender, await bundleRing(path))).takeTurn(workload, TIMING);
}

describe.skipIf(lacks())("a native ring", () => {
  test("is measured beside ours, at throughput only", async () => {
    const flags = [
      "--only",
      "throughput,calls",
      "--chunk",
      "128",
      "--capacity",
      "8192",
      "--element",
      "float32",
      "--channels",
      "1",
    ];
    const rings = ["faults/right/native/spare-slot.c", "spare-slot"];
    const { stdout } = await ringkit(["bench", ...rings, ...flags, "--rounds", "1", "--alone", "--no-check", "--json"]);
    const report = JSON.parse(stdout);
    const kindsOf = ({ name }) =>
      report.cells
        .filter(({ ring, figure }) => ring === name && figure?.median > 0)
        .map(({ workload }) => workload.split("/")[0]);
    expect(report.rings.map(kindsOf)).toEqual([["throughput"], ["throughput", "calls"]]);
  });

  test("gets the nearest capacity that it allows, and no chunk above that", async () => {
    const path = "faults/right/native/fenced.c";
    expect(await takeTurn(path, "int32", { capacity: 8192, chunk: 16 })).toMatchObject({
      result: { capacity: 128, values: { length: 2 } },
    });
    expect(await takeTurn(path, "int32", { capacity: 8192, chunk: 441 })).toEqual({
      unsuited: "a chunk of 441 is too large for its capacity of 128",
    });
  });

  test("gets no figure if its data is wrong", async () => {
    const path = writeNativeFault("wrong", NATIVE_FAULTS["bulk-copy-forgets-index"], "c", folder);
    expect(await takeTurn(path, "float32", { capacity: 64, chunk: 16 })).toEqual({
      failure: "what came out is not what went in",
    });
  });
});
