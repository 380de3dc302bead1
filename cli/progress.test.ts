import { expect, test, vi } from "vitest";
import { openTerminal } from "./terminal.js";

function open(isTTY, env = {}) {
  const written = [];
  const stream = { isTTY, columns: 40, write: (text) => written.push(text) };
  return { written, ...openTerminal({ stdout: stream, stderr: stream, env }) };
}

test("a terminal gets one line, drawn over, cut to its width, and gone at the end", () => {
  const { progress, written } = open(true);
  const [first, second] = [progress.begin("a stress"), progress.begin("b stress")];
  first.update("x".repeat(99));
  first.end("pass");
  second.end("pass");
  expect(written.map((text) => text.replace("\r\x1b[2K", "~"))).toEqual([
    "~[0 done] a stress",
    "~[0 done, 1 more running] a stress",
    "~[0 done, 1 more running] a stress: xxxx",
    "~[1 done] b stress",
    "~",
  ]);
});

test("the line makes way for what is printed, and comes back", () => {
  const { progress, written } = open(true);
  progress.begin("a stress");
  progress.aside(() => written.push("a failure"));
  expect(written.slice(1)).toEqual(["\r\x1b[2K", "a failure", written[0]]);
});

test.each([
  [false, {}],
  [true, { CI: "true" }],
  [true, { TERM: "dumb" }],
])("a log gets plain lines (TTY %s, %j)", (isTTY, env) => {
  vi.useFakeTimers();
  const { progress, written } = open(isTTY, env);
  const line = progress.begin("a stress");
  line.update("too soon");
  vi.advanceTimersByTime(31_000);
  line.update("half");
  line.end("pass");
  vi.useRealTimers();
  expect(written).toEqual(["a stress: half (31.0 s)\n", "a stress: pass (31.0 s)\n"]);
});

test.each([
  [true, {}, true],
  [true, { NO_COLOR: "1" }, false],
  [false, {}, false],
  [false, { FORCE_COLOR: "1" }, true],
  [true, { FORCE_COLOR: "0" }, false],
  [true, { FORCE_COLOR: "1", NO_COLOR: "1" }, false],
])("colour, with TTY %s and %j: %s", (isTTY, env, isColoured) => {
  expect(open(isTTY, env).style("red", "x") !== "x").toBe(isColoured);
});
