import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadSubject } from "../../harness/load/load.js";
import { folderWith, ringkit } from "../../testing/run-command.js";
import { adaptRing } from "./adapt.js";
import { fixture } from "./fixtures/learn-and-check.js";

const textOf = (name) => readFileSync(fixture(name), "utf8");

test("an unfinished adapter does not load, and its open lines are named", async () => {
  const out = join(folderWith(), "ring.adapter.mjs");
  const { stdout } = await ringkit(["init", fixture("stack.js"), "--out", out]);
  const line =
    1 +
    readFileSync(out, "utf8")
      .split("\n")
      .findIndex((text) => text.includes("FILL IN whenFull"));
  expect(stdout).toContain(`ring.adapter.mjs:${line}  whenFull: `);
  const { code, stderr } = await ringkit(["check", out]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(`ring.adapter.mjs:${line}  whenFull: `)]);
});

test("CommonJS with exports.default loads from a module's package too, where the default is the whole module", async () => {
  const folder = folderWith({ "package.json": '{ "type": "module" }', "window.cjs": textOf("compiled.cjs") });
  await ringkit(["init", join(folder, "window.cjs")]);
  const { code } = await ringkit(["check", join(folder, "window.adapter.ts"), "--only", "properties", "--quick"]);
  expect(code).toBe(0);
});

test("--export chooses among several rings", async () => {
  const folder = folderWith({ "both.js": textOf("bytes.js") + textOf("audio.js") });
  await ringkit(["init", join(folder, "both.js"), "--export", "ByteFifo"]);
  expect(readFileSync(join(folder, "both.adapter.ts"), "utf8")).toContain("new ByteFifo(capacity)");
});

test("a subpath that can only be required is adapted in memory", async () => {
  const { text, source } = await adaptRing("mnemonist/circular-buffer");
  expect(text).toContain("new CircularBuffer(Array, capacity)");
  expect((await loadSubject(source)).whenFull).toBe("overwrite");
  expect(existsSync("mnemonist-circular-buffer.adapter.ts")).toBe(false);
});

test("a ring that cannot be adapted in memory is refused, with what is left", async () => {
  await expect(adaptRing(fixture("stack.js"))).rejects.toThrow(/left to fill in:\n {2}element: [^]*ringkit init /);
});
