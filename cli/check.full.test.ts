import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { adapterSource, SWAPS } from "../testing/adapters.js";
import { folderWith, ringkit } from "../testing/run-command.js";
import { adaptersIn, faultOf } from "../testing/run-stage.js";
import { checkRing, checkRings, formatReport } from "./api.js";
import { adapterFile, check, QUICK } from "./fixtures/check.js";
import { classWith } from "./init/fixtures/rings-with.js";

test("a waived clause is shown, and is never a pass, whether or not it is broken", async () => {
  for (const inPush of [SWAPS, ""]) {
    const { code, ring, withStatus } = await check(
      adapterSource(inPush, 'waive: { "order.fifo": "it shuffles" }'),
      ...QUICK,
    );
    expect([code, ring.verified]).toEqual([0, false]);
    expect(withStatus("waived")[0].message).toMatch(inPush ? /^Waived: it shuffles\. Seen: / : /Not seen in this run/);
  }
});

test("a variant is checked too, and its token names it", async () => {
  const source = adapterSource(
    "",
    "variants: { stack: { attachConsumer: (ring) => ({ pop: () => ring.items.pop() }) } }",
  );
  const failures = (await check(source, ...QUICK)).withStatus("fail");
  expect(failures).toMatchObject([{ variant: "stack", clause: "order.fifo" }]);
  expect((await check(source, "--replay", failures[0].replay)).code).toBe(1);
  expect(await check(source, "--quick", "--no-variants")).toMatchObject({
    code: 0,
    ring: { verified: false, notRun: [], variantsNotRun: ["stack"] },
  });
  expect((await ringkit(["check", adapterFile(adapterSource()), "--replay", failures[0].replay])).stderr).toContain(
    'the variant "stack"',
  );
});

describe("given a ring and no adapter", () => {
  test("a package is checked, and the adapter is shown", async () => {
    const { code, stdout } = await ringkit(["check", "mnemonist/circular-buffer", ...QUICK]);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/wrote this one:[^]*whenFull: "overwrite"[^]*0 failed/)]);
  });

  test("a file's failure replays, its report holds the adapter, and no file is left", async () => {
    const ring = `export class Ring {
      items = [];
      constructor(capacity) { this.capacity = capacity; }
      push(value) { return this.items.length < this.capacity && this.items.push(value) > 0; }
      shift() { return this.items.shift() || undefined; }
    }`;
    const folder = folderWith({ "ring.ts": ring });
    const { stdout, stderr } = await ringkit([
      "check",
      join(folder, "ring.ts"),
      ...QUICK,
      "--json",
      "--regression",
      join(folder, "t.mjs"),
    ]);
    const [{ adapter, checks }] = JSON.parse(stdout).rings;
    const { clause, replay } = checks.find(({ status }) => status === "fail");
    expect([clause, adapter, stderr]).toEqual([
      "value.exact",
      expect.stringContaining("new Ring("),
      expect.stringContaining("needs an adapter in a file"),
    ]);
    expect((await ringkit(["check", join(folder, "ring.ts"), "--replay", replay])).code).toBe(1);
    expect(readdirSync(folder)).toEqual(["ring.ts"]);
  });
});

test("a failure is printed once, as soon as it is found", async () => {
  const stop = new AbortController();
  const args = ["check", adapterFile(adapterSource(SWAPS)), "slices", "--only", "properties,stress", "--quick"];
  const { code, stdout } = await ringkit([...args, "--seconds", "600"], {
    signal: stop.signal,
    onOutput: (text) => text.includes("Replay:") && stop.abort(),
  });
  expect([code, stdout.match(/Replay:/g)]).toEqual([1, ["Replay:"]]);
  expect(stdout).toMatch(/^✗ mine[^]*Interrupted\./);
});

test("--watch checks again when an imported file changes, also after an error", async () => {
  const folder = folderWith({
    "mine.adapter.mjs": 'export { default } from "./src/ring.mjs";',
    "src/ring.mjs": "const =",
  });
  const edits = [adapterSource(SWAPS), adapterSource()];
  const stop = new AbortController();
  const { code, stdout, stderr } = await ringkit(["check", join(folder, "mine.adapter.mjs"), "--watch", ...QUICK], {
    signal: stop.signal,
    onOutput(text) {
      if (!text.includes("Watching 2 files")) return;
      if (edits.length === 0) stop.abort();
      else writeFileSync(join(folder, "src/ring.mjs"), edits.shift());
    },
  });
  expect(stderr).toMatch(/ring\.mjs:1: Expected identifier[^]*ring\.mjs changed/);
  expect([code, stdout.match(/^mine {2}. \w+/gm)]).toEqual([0, ["mine  ✗ fail", "mine  ✓ pass"]]);
});

describe("a ring that misbehaves is a failure, and spoils nothing", () => {
  test.each([
    ["throws", adapterSource("if (ring.items.length > 1) throw new Error('boom');"), "call.no-throw"],
    ["throws when it is made", adapterSource("", "createRing() { throw new Error('boom'); }"), "call.no-throw"],
    ["exits", adapterSource("process.exit(0);"), "call.no-throw"],
    ["loops for ever", adapterSource("while (ring.items.length > 1);"), "call.returns"],
  ])("one that %s", async (_, source, clause) => {
    const { code, withStatus } = await check(source, ...QUICK);
    const failures = withStatus("fail");
    expect([code, failures.map((failure) => failure.clause)]).toEqual([1, [clause]]);
    expect(withStatus("pass").map((passed) => passed.clause)).not.toContain("order.fifo");
    expect((await check(source, "--replay", failures[0].replay)).withStatus("fail")).toMatchObject([{ clause }]);
  });

  test.each(adaptersIn("faults/conduct"))("%s", async (path) => {
    const { verdict, checks } = await checkRing(path, { only: ["properties"], quick: true, seconds: 60 });
    const failed = checks.filter(({ status }) => status === "fail").map(({ clause }) => clause);
    expect([verdict, failed]).toEqual(["fail", [(await faultOf(path)).clause]]);
  });

  test("one that prints leaves the JSON whole", () => {
    const source = `import { writeSync } from "node:fs"; writeSync(1, "a"); ${adapterSource("console.log(value);")}`;
    const stdout = execFileSync(
      process.execPath,
      ["dist/cli/main.js", "check", adapterFile(source), ...QUICK, "--json"],
      { stdio: "pipe" },
    );
    expect(JSON.parse(stdout).rings[0].verdict).toBe("pass");
  });

  test("one that exits while it loads could not be run", async () => {
    const { code, stderr } = await ringkit(["check", adapterFile("process.kill(process.pid, 'SIGKILL');")]);
    expect([code, stderr]).toEqual([2, expect.stringContaining("could not be loaded")]);
  });
});

test("--regression - prints the tests, or says that there are none", async () => {
  expect((await ringkit(["check", adapterFile(adapterSource(SWAPS)), ...QUICK, "--regression", "-"])).stdout).toMatch(
    /^import assert/,
  );
  expect(await ringkit(["check", adapterFile(adapterSource()), ...QUICK, "--regression", "-"])).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("no regression test"),
  });
});

test("Ctrl-C stops a long run, and what was found is still written", async () => {
  const junit = join(folderWith(), "junit.xml");
  const args = [
    "check",
    adapterFile(adapterSource(SWAPS)),
    "slices",
    "--only",
    "properties,stress",
    "--quick",
    "--seconds",
    "600",
  ];
  const child = spawn(process.execPath, ["dist/cli/main.js", ...args, "--json", "--junit", junit]);
  let stdout = "";
  child.stdout.on("data", (text) => (stdout += text));
  child.stderr.on("data", (text) => String(text).includes("mine properties") && child.kill("SIGINT"));
  const [code] = await once(child, "close");
  const { interrupted, rings } = JSON.parse(stdout);
  expect([code, interrupted, rings.map(({ verdict }) => verdict)]).toEqual([1, true, ["fail", "incomplete"]]);
  expect(readFileSync(junit, "utf8")).toContain("the run was interrupted");
});

test("checkRing returns a failure, and throws only for wrong input", async () => {
  const options = { only: ["properties"], quick: true };
  const url = pathToFileURL(adapterFile(adapterSource(SWAPS)));
  expect(await checkRing(url, options)).toMatchObject({ name: "mine", verdict: "fail", seed: expect.any(Number) });
  expect(formatReport(await checkRings([url.href], options))).toContain("Replay: ringkit check");
  await expect(checkRing({ threads: "none" })).rejects.toThrow("given by the path of its adapter");
});

test("list --json gives each reference ring's calls", async () => {
  const { rings } = JSON.parse((await ringkit(["list", "--json"])).stdout);
  expect(rings).toHaveLength(13);
  expect(rings.find(({ name }) => name === "messages").consumer).toContain("popInto");
});

test("a saved adapter still names what init left out, and fails --strict for it", async () => {
  const folder = folderWith({ "ring.js": classWith("popAll() { return []; }") });
  const written = await ringkit(["init", join(folder, "ring.js")]);
  expect(written.stdout).toContain("Not called, so the ring will not be verified: popAll.");
  const { code, stdout } = await ringkit(["check", join(folder, "ring.adapter.ts"), "--quick", "--strict", "--json"]);
  const notChecked = [{ name: "popAll", reason: "listed" }];
  expect([code, JSON.parse(stdout).rings]).toMatchObject([
    1,
    [{ verdict: "pass", notRun: [], verified: false, notChecked }],
  ]);
});

test("a failure's token shows it again, passes once the ring is mended, and fits no other ring", async () => {
  const { code, withStatus } = await check(adapterSource(SWAPS), ...QUICK);
  const [failure] = withStatus("fail");
  expect([code, failure.clause]).toEqual([1, "order.fifo"]);

  const again = await check(adapterSource(SWAPS), "--replay", failure.replay);
  expect([again.code, again.ring.checks]).toMatchObject([
    1,
    [{ clause: "order.fifo", status: "fail", trace: failure.trace }],
  ]);
  const mended = await check(adapterSource(), "--replay", failure.replay);
  expect([mended.code, mended.ring]).toMatchObject([0, { verdict: "pass", verified: false }]);
  const other = await ringkit(["check", "slices", "--replay", failure.replay]);
  expect([other.code, other.stderr]).toEqual([2, expect.stringContaining('for another ring: it was made for "mine"')]);
});

test("a warning exits 0, and 1 under --strict", async () => {
  const holdsOn = adapterSource("ring.last = value;");
  const { code, ring, stdout } = await check(holdsOn, ...QUICK, "--strict");
  expect([code, ring.verdict]).toEqual([1, "warn"]);
  expect((await ringkit(["merge", join(folderWith({ "report.json": stdout }), "report.json")])).code).toBe(0);
});

test("shards are of one ring if its code is the same, wherever it lies", async () => {
  const shardOf = async (source, index) => (await check(source, "--only", "stress", "--shard", `${index}/2`)).stdout;
  const folder = folderWith({
    first: await shardOf(adapterSource(), 1),
    moved: await shardOf(adapterSource().replaceAll("\n", "\r\n"), 2),
    edited: await shardOf(adapterSource(SWAPS), 2),
  });
  const mergeWith = (other) => ringkit(["merge", join(folder, "first"), join(folder, other), "--json"]);
  expect(JSON.parse((await mergeWith("moved")).stdout).rings).toHaveLength(1);
  expect(await mergeWith("edited")).toMatchObject({ code: 2, stderr: expect.stringContaining("the rings' code") });
});
