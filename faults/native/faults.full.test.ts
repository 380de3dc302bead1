import { describe, expect, test, vi } from "vitest";
import { renderTrace } from "../../report/trace.js";
import { lacks, scratchSources } from "../../testing/native.js";
import { runStage, stageNamed } from "../../testing/run-stage.js";
import { NATIVE_FAULTS } from "./catalogue.js";
import { NATIVE_FAULT_ENDINGS, writeNativeFault } from "./fault.js";

// A sample. scripts/native-faults.ts runs every fault with every compiler.
const SAMPLES = [
  [
    "gcc",
    "c",
    [
      "storage-one-short",
      "sixteen-bits-do-not-divide",
      "allocates-in-a-call",
      "volatile-indices",
      "wake-up-lost-without-a-fence",
      "destroy-leaves-what-is-queued",
      "destroy-frees-twice",
    ],
    "fenced",
  ],
  ["clang", "c", ["fence-after-the-store", "plain-indices"], "growing"],
  ["g++", "cpp", ["aborts"], undefined],
  ["clang++", "cpp", ["relaxed-load"], undefined],
  ["rustc", "rs", ["aborts", "relaxed-load"], "growing"],
];

const { folder } = scratchSources();

async function run(name, path, options) {
  return runStage(await stageNamed(name), path, { loadedFor: name, ...options });
}

test.each(NATIVE_FAULT_ENDINGS)("every fault's edits apply to its twin in .%s", (ending) => {
  for (const [name, fault] of Object.entries(NATIVE_FAULTS))
    expect(() => writeNativeFault(name, fault, ending, folder)).not.toThrow();
});

for (const [compiler, ending, faults, right] of SAMPLES) {
  const useCompiler = () => vi.stubEnv({ c: "CC", cpp: "CXX", rs: "RUSTC" }[ending], compiler);

  describe.skipIf(lacks(compiler))(`with ${compiler}`, () => {
    test.each(faults)("%s fails its clause, and again when replayed", async (name) => {
      useCompiler();
      const { stage, clause } = NATIVE_FAULTS[name];
      const path = writeNativeFault(name, NATIVE_FAULTS[name], ending, folder);
      const failure = (await run(stage, path)).failures.find((each) => each.clause === clause);
      expect(failure).toBeDefined();
      const replayed = await run(stage, path, { replay: { clause, run: failure.replay } });
      expect(replayed.failures.map((each) => each.clause)).toEqual([clause]);
    });

    test.runIf(right)(`${right} passes interleave`, async () => {
      useCompiler();
      const { findings } = await run("interleave", `faults/right/native/${right}.${ending}`);
      expect(new Set(findings.map(({ status }) => status))).toEqual(new Set(["pass"]));
    });
  });
}

test.skipIf(lacks("g++"))("the report names the user's lines, each order, and the one that is too weak", async () => {
  vi.stubEnv("CXX", "g++");
  const path = writeNativeFault("ring", NATIVE_FAULTS["relaxed-store"], "cpp", folder);
  const [{ trace, message }] = (await run("interleave", path)).failures;
  await expect([...renderTrace(trace), "", message, ""].join("\n")).toMatchFileSnapshot(
    "../traces/native/relaxed-store.txt",
  );
});
