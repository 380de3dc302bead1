import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ringkit } from "../../testing/run-command.js";
import { fixture } from "./fixtures/learn-and-check.js";

const textOf = (name) => readFileSync(fixture(name), "utf8");

test("init writes the adapter beside the ring, lists its guesses, and never overwrites", async () => {
  const folder = folderWith({ "queue.ts": textOf("throwing.ts") });
  const first = await ringkit(["init", join(folder, "queue.ts")]);
  expect(first.code).toBe(0);
  expect(first.stdout).toContain("  push: it throws only when the ring is full");
  const written = readFileSync(join(folder, "queue.adapter.ts"), "utf8");
  expect(written).toContain('import { BoundedQueue } from "./queue.js";');
  expect(written).toContain("// CONFIRM: a full ring is meant to refuse.");

  const second = await ringkit(["init", fixture("silent.js"), "--out", join(folder, "queue.adapter.ts")]);
  expect([second.code, second.stderr]).toEqual([2, expect.stringContaining("exists already")]);
  expect(readFileSync(join(folder, "queue.adapter.ts"), "utf8")).toBe(written);
});

test.each([
  [["./missing.js"], "./missing.js is no file"],
  [["no-such-package"], '"no-such-package" is neither a file nor a package that is installed'],
  [["denque", "--out", "x.txt"], "--out must end in .ts"],
  [["denque", "--export", "Denqe"], 'exports no function or class "Denqe"'],
  [["examples/ringbuf.adapter.js"], "this is an adapter already"],
])("init %j is refused", async (args, message) => {
  const { code, stderr } = await ringkit(["init", ...args]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
