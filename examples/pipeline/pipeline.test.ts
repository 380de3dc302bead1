import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";

test("every sample passes through the three threads, and the program ends by itself", async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ["examples/pipeline/main.mjs"], { timeout: 100_000 });
  expect(stdout).toBe("2880000 samples, peak 0.500, RMS 0.354\n");
});
