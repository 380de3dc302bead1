import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { bundlePackage, bundleRing } from "../../harness/load/bundle.js";
import { loadSubject } from "../../harness/load/load.js";
import { stage } from "../../properties/stage.js";
import { folderWith, ringkit } from "../../testing/run-command.js";
import { runStage } from "../../testing/run-stage.js";
import { job } from "../jobs/learn.js";
import { renderAdapter } from "./render.js";

const port = { send() {}, progress() {} };
const fixture = (name) => resolve("cli/init/fixtures", name);

/** Writes the adapter that `init` would, and runs the one-thread checks on it. */
async function learnAndCheck(source, specifier) {
  const { draft } = await job(source, port);
  const path = join(folderWith({ "ring.adapter.ts": renderAdapter(draft, "ring", specifier) }), "ring.adapter.ts");
  const ring = await loadSubject(await bundleRing(path));
  const { failures } = await runStage(stage, path);
  const calls = [...ring.offers.producer, "/", ...ring.offers.consumer].join(" ");
  const traits = [ring.threads, ring.element, ring.whenFull, ring.whenShort, ring.holds(10)].join(" ");
  return { calls, traits, capacities: ring.capacities, broken: failures.map(({ clause }) => clause) };
}

test.each([
  ["throwing.ts", "none any reject partial 10", "push / pop available"],
  ["closure.cjs", "none int16 reject partial 9", "push / pop"],
  ["silent.js", "none any reject partial 16", "push / pop clear available"],
  ["c-style.js", "none float64 reject partial 10", "push / pop available"],
  ["bytes.js", "none uint8 reject reject 10", "write available / read available"],
  ["audio.js", "none float32 overwrite pad 10", "write / read available"],
  ["two-classes.js", "spsc int32 reject partial 10", "push / pop"],
  ["own-buffer.js", "spsc float32 reject reject 10", "write available / read reset available"],
  [
    "../../../impls/slices.ts",
    "spsc float32 partial partial 10",
    "push write available / pop read peek at reset available",
  ],
])("a right ring, %s, gets an adapter that passes unedited", async (file, traits, calls) => {
  const learnt = await learnAndCheck(await bundleRing(fixture(file)), fixture(file));
  expect(learnt).toMatchObject({ traits, calls, broken: [] });
  expect(learnt.capacities).toEqual(file === "c-style.js" ? [2, 4, 8, 16, 32, 64, 128, 1024, 4096] : undefined);
});

test.each([
  ["ringbuf.js", "spsc float32 partial partial 10", []],
  ["ringbufferjs", "none any overwrite partial 10", ["pop.releases"]],
  ["CBuffer", "none any overwrite partial 10", ["pop.releases"]],
  ["denque", "none any overwrite partial 10", []],
  ["ring-buffer-ts", "none any overwrite partial 10", ["peek.exact"]],
])("the package %s gets an adapter that shows its known faults and no others", async (name, traits, broken) => {
  const source = await bundlePackage(name, resolve("."));
  const entry = import.meta.resolve(name).replace("file://", "");
  expect(await learnAndCheck(source, entry)).toMatchObject({ traits, broken });
});

test.each([
  ["unbounded.js", /grew, blocked, or lost its contents/],
  ["foreign.js", /nothing that it exports behaved as a queue/],
])("%s is not understood, and the reason is given", async (file, reason) => {
  expect((await job(await bundleRing(fixture(file)), port)).obstacle).toMatch(reason);
});

test("init writes the adapter beside the ring, lists its guesses, and never overwrites", async () => {
  const folder = folderWith({ "queue.ts": readFileSync(fixture("throwing.ts")) });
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

test("where init cannot tell, it writes a template that check refuses until it is filled in", async () => {
  const out = join(folderWith(), "ring.adapter.mjs");
  expect((await ringkit(["init", fixture("foreign.js"), "--out", out])).stdout).toContain(
    "Fill in the lines marked FILL IN",
  );
  const check = await ringkit(["check", out]);
  expect([check.code, check.stderr]).toEqual([
    2,
    expect.stringContaining('"attachProducer" must return an object with one of push'),
  ]);
});

test.each([
  [["./missing.js"], "./missing.js is no file"],
  [["no-such-package"], '"no-such-package" is neither a file nor a package that is installed'],
  [["denque", "--out", "x.txt"], "--out must end in .ts"],
  [["examples/ringbuf.adapter.js"], "this is an adapter already"],
])("init %j is refused", async (args, message) => {
  const { code, stderr } = await ringkit(["init", ...args]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
