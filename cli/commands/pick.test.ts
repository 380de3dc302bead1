import { join } from "node:path";
import { expect, test } from "vitest";
import { reportOf } from "../../bench/fixtures/reports.js";
import { RECORDED } from "../../bench/recorded/results.js";
import { folderWith, ringkit } from "../../testing/run-command.js";

function pickFrom(rings, flags = []) {
  const folder = folderWith({ "r.json": JSON.stringify(reportOf(rings)) });
  return ringkit(["pick", "--from", join(folder, "r.json"), "--json", ...flags]);
}

test("with no flags, it names the root's ring and the machine of the recording", async () => {
  const { code, stdout } = await ringkit(["pick"]);
  expect([code, stdout]).toEqual([0, expect.stringContaining('from "ringkit";')]);
  expect(stdout).toContain(RECORDED.machine.processor);
});

test.each([
  [["--threads", "mpmc", "--element", "int16"], "locked"],
  [["--threads", "broadcast"], "broadcast"],
  [["--layout", "messages"], "messages"],
  [["--threads", "mpmc", "--realtime"], null],
])("%j picks %s", async (flags, pick) => {
  const { code, stdout } = await pickFrom(
    {
      slices: { speed: 900 },
      locked: { threads: "mpmc", realtime: false },
      broadcast: { threads: "broadcast" },
      messages: { layout: "messages" },
    },
    flags,
  );
  expect([JSON.parse(stdout).pick, code]).toEqual([pick, pick ? 0 : 1]);
});

test("--from takes the user's figures, and their ring if it is verified and faster", async () => {
  const rings = { slices: {}, mine: { origin: "user", speed: 200, calls: ["write", "read"] } };
  const answer = JSON.parse((await pickFrom(rings)).stdout);
  expect(answer).toMatchObject({ pick: "mine", runnerUp: "slices", margin: 2, machine: { processor: "Abacus" } });
});

test.each([
  [["--layout", "stream", "--channels", "2"], "has one channel"],
  [["--layout", "messages", "--element", "int16"], "made of bytes"],
  [["--element", "flaot32"], 'Did you mean "float32"?'],
  [["--from", "none.json"], "none.json does not exist"],
])("%j is refused", async (flags, words) => {
  expect(await ringkit(["pick", ...flags])).toMatchObject({ code: 2, stderr: expect.stringContaining(words) });
});
