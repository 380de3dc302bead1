import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { adapterSource } from "../testing/adapters.js";
import { folderWith, ringkit } from "../testing/run-command.js";
import { checkRing } from "./api.js";
import { STAGE_PLANS } from "./stages.js";
import { decodeToken } from "./token.js";

/** Puts a stage of the test's own in the place of each one, and gives the path of a right adapter. */
function withStage(body) {
  const folder = folderWith({ "stage.mjs": body, "mine.adapter.mjs": adapterSource() });
  for (const plan of Object.values(STAGE_PLANS)) {
    const spy = vi.spyOn(plan, "module", "get").mockReturnValue(pathToFileURL(join(folder, "stage.mjs")).href);
    onTestFinished(() => spy.mockRestore());
  }
  return join(folder, "mine.adapter.mjs");
}

/** Plays the runs 1 to 9, and ends the process where `when` holds. */
const crashing = (when) => `let played = 0;
  export async function stage({ replay, announce }) {
    for (const run of replay ? [replay.run] : [1, 2, 3, 4, 5, 6, 7, 8, 9]) {
      announce(run, () => ({ kind: "calls", setup: "run " + run, calls: [] }));
      played++;
      if (${when}) process.kill(process.pid, "SIGKILL");
    }
    return "done";
  }`;

test.each([
  ["by one run spells that run out", "run === 7", { run: 7, options: undefined }, "run 7"],
  ["that builds up says how often to play the run", "played === 5", { run: 5, options: { repeats: 10 } }, "run 5"],
  ["that no run shows alone repeats the stage", "run === 3 && !replay", { run: undefined }, undefined],
])("the token of a crash %s", async (_, when, token, setup) => {
  const adapter = withStage(crashing(when));
  const failureOf = async (options) =>
    (await checkRing(adapter, options)).checks.find(({ status }) => status === "fail");
  const failure = await failureOf({ only: ["properties"] });
  expect(decodeToken(failure.replay)).toMatchObject({ clause: "call.no-crash", ...token });
  const again = await failureOf({ replay: failure.replay });
  expect([failure.trace?.setup, again.trace?.setup, again.replay]).toEqual([setup, setup, failure.replay]);
});

test("a stage that could not run exits 2 where it was asked for by name, and is otherwise incomplete", async () => {
  const adapter = withStage(`export async function stage({ report }) {
    report({ clause: "call.returns", status: "incomplete", couldNotRun: true, message: "No such thing:\\n    here" });
    return "could not run";
  }`);
  expect(await ringkit(["check", adapter, "--only", "properties"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("ringkit: mine: the properties stage could not run. No such thing:\n    here\n"),
  });
  expect(await ringkit(["check", adapter])).toMatchObject({ code: 0, stdout: expect.stringContaining("? incomplete") });
});
