import { expect, onTestFinished, test } from "vitest";
import { bundleRing } from "../harness/load/bundle.js";
import { Host } from "./host.js";
import { workloadsFor } from "./workloads.js";

const source = await bundleRing("bench/fixtures/misbehaving.adapter.js");
const [workload] = workloadsFor(["float32"], { only: ["calls"], chunk: [128] });
const timing = { warmUpMs: 1, sampleMs: 1, samples: 1, patienceMs: 5000 };
const turnOf = (variant) => ({ source: { ...source, variant }, survey: { bareFrames: false }, workload, timing });

function hostOf(...options) {
  const host = new Host(...options);
  onTestFinished(() => host.close());
  return host;
}

test("a ring that kills the process costs the next ring nothing, and printing is harmless", async () => {
  const host = hostOf();
  expect(await host.takeTurn(turnOf("kills its process"))).toEqual({ failure: "it ended the process (SIGKILL)" });
  expect(await host.takeTurn(turnOf("prints"))).toHaveProperty("result");
});

test("a call that never returns is a failure", async () => {
  expect(await hostOf(undefined, 500).takeTurn(turnOf("hangs"))).toEqual({
    failure: "a call did not return within 1 s",
  });
});

test("stopping the run is not held against the ring", async () => {
  const stop = new AbortController();
  const host = hostOf(stop.signal);
  const outcome = host.takeTurn(turnOf("hangs"));
  stop.abort();
  expect([await outcome, await host.survey(source)]).toEqual(new Array(2).fill({ unsuited: "the run was stopped" }));
});
