import { expect, test } from "vitest";
import { runStage } from "../../testing/run-stage.js";
import { stage } from "./stage.js";

test("every clause is incomplete, with the cause, for an adapter that cannot be bundled for a browser", async () => {
  const { findings } = await runStage(stage, "harness/worklet/fixtures/only-for-node/ring.adapter.js");
  const message = expect.stringContaining("cannot be bundled for a browser");
  expect(findings).toEqual(
    ["worklet.loads", "worklet.playback", "worklet.capture"].map((clause) => ({
      clause,
      status: "incomplete",
      couldNotRun: true,
      message,
    })),
  );
});
