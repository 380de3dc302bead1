import { expect, test } from "vitest";
import { runStage } from "../../testing/run-stage.js";
import { stage } from "./stage.js";

const AGING = "properties/overflow/fixtures/aging-blocks.adapter.js";

test.each(["adoptFormat", "readTimed", "walkBlocks"])("what %s gives is judged past 2^31 frames", async (variant) => {
  const { failures } = await runStage(stage, AGING, { variant });
  expect(failures).toMatchObject([
    { clause: "overflow.counters", message: expect.stringMatching(`2\\^31.*${variant}`) },
  ]);
});

test("the same ring passes where those calls stay right", async () => {
  expect((await runStage(stage, AGING)).failures).toEqual([]);
});
