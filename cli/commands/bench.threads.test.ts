import { expect, test } from "vitest";
import { ringkit } from "../../testing/run-command.js";

test("bench measures a ring", async () => {
  const work = "--only calls --element float32 --capacity 8192 --chunk 128 --channels 1 --rounds 1 --sample-ms 1";
  const { code, stdout } = await ringkit(["bench", "slices", ...work.split(" ")]);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^ {2}slices +[\d,.]+/m)]);
});

test.each([
  [["slics"], 'Did you mean "slices"?'],
  [["bench/fixtures/plain.js"], "this is not an adapter"],
  [["--only", "latncy"], 'Did you mean "latency"?'],
  [["--only", ""], "at least one value"],
  [["--chunk", "1.5"], "whole number from 1 to 65,536"],
  [["--capacity", "1e9"], "whole number from 1 to 16,777,216"],
  [
    ["bench/fixtures/plain.adapter.js", "--alone", "--element", "int8"],
    "None of the work that the flags leave suits plain",
  ],
])("%j is refused", async (args, words) => {
  expect(await ringkit(["bench", ...args])).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(words),
  });
});
