import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, ringkit } from "../testing/run-command.js";

const MAIN = resolve("dist/cli/main.js");
const FULL = "/dev/full";

function reportFile(checks = 1) {
  const check = { stage: "properties", clause: "order.fifo", status: "pass", message: "Held." };
  const stages = [{ stage: "properties", status: "pass", seconds: 1, summary: "ran" }];
  const ring = { name: "mine", source: "a.js", verdict: "pass", verified: true, notRun: [], stages };
  const report = { version: 1, seed: 0, effort: "default", rings: [{ ...ring, checks: Array(checks).fill(check) }] };
  const folder = folderWith({ "report.json": JSON.stringify(report) });
  return { folder, path: join(folder, "report.json") };
}

/** Runs a line of the shell, in which `ringkit` is the built command. */
function shell(line, cwd) {
  const script = `ringkit() { "${process.execPath}" "${MAIN}" "$@"; }; ${line}`;
  const { status, stdout, stderr } = spawnSync("bash", ["-o", "pipefail", "-c", script], { cwd, encoding: "utf8" });
  return { status, stdout, stderr };
}

describe.runIf(existsSync(FULL))("on a full disk", () => {
  test.each(["merge report.json --json", "--version"])("ringkit %s exits 2, and says why", (command) => {
    expect(shell(`ringkit ${command} > ${FULL}`, reportFile().folder)).toMatchObject({
      status: 2,
      stderr: "ringkit: standard output cannot be written (ENOSPC).\n",
    });
  });

  test("so does a report that fills the disk half way", () => {
    const { status, stderr } = shell("ulimit -f 1; ringkit merge report.json --json > out.json", reportFile(50).folder);
    expect([status, stderr]).toEqual([2, expect.stringContaining("cannot be written (EFBIG)")]);
  });

  test.each([
    [["--junit", FULL], {}],
    [["--sarif", FULL], {}],
    [["--github"], { GITHUB_STEP_SUMMARY: FULL }],
  ])("%j exits 2, and the other reports are still written", async (flags, env) => {
    const { folder, path } = reportFile();
    const { code, stderr } = await ringkit(["merge", path, ...flags, "--html", join(folder, "page.html")], { env });
    expect([code, stderr]).toEqual([2, `ringkit: ${FULL} cannot be written (ENOSPC).\n`]);
    expect(readFileSync(join(folder, "page.html"), "utf8")).toContain("mine is verified");
  });

  test("init leaves no part of an adapter", () => {
    const folder = folderWith({ "ring.h": "typedef struct { int head; } ring;" });
    const { status, stderr } = shell("ulimit -f 0; ringkit init ring.h", folder);
    expect([status, stderr, readdirSync(folder)]).toEqual([
      2,
      expect.stringContaining("cannot be written"),
      ["ring.h"],
    ]);
  });
});

test("a reader that stops early is no error", () => {
  const { status, stdout } = shell("ringkit merge report.json --json | head -c 1", reportFile(5000).folder);
  expect([status, stdout]).toEqual([0, "{"]);
});
