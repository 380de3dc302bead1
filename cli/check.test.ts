import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { adapterSource, SWAPS } from "../testing/adapters.js";
import { folderWith, ringkit } from "../testing/run-command.js";
import { adaptersIn, faultOf } from "../testing/run-stage.js";
import { checkRing, checkRings, formatReport } from "./api.js";

const QUICK = ["--only", "properties", "--quick", "--seed", "1"];
const adapterFile = (source) => join(folderWith({ "mine.adapter.mjs": source }), "mine.adapter.mjs");

async function check(source, ...flags) {
  const run = await ringkit(["check", adapterFile(source), "--json", ...flags]);
  const report = JSON.parse(run.stdout);
  const [ring] = report.rings;
  return { ...run, report, ring, withStatus: (wanted) => ring.checks.filter(({ status }) => status === wanted) };
}

describe("verdicts", () => {
  test("a right ring exits 0, with progress on standard error, and is not verified by one stage", async () => {
    const { code, stderr, report, ring } = await check(adapterSource(), ...QUICK);
    expect([code, stderr]).toEqual([0, expect.stringMatching(/^mine properties: pass \([\d.]+ s\)\n$/)]);
    expect(report).toMatchObject({ version: 1, seed: 1 });
    expect(ring).toMatchObject({ name: "mine", verdict: "pass", verified: false, notRun: ["overflow"] });
  });

  test("a stage that does not apply is skipped, with why", async () => {
    const { stdout } = await ringkit(["stress", adapterFile(adapterSource())]);
    expect(stdout).toMatch(/stress +- skipped +applies only to a ring that crosses threads/);
  });

  test("under --strict, a ring on which nothing was checked fails the run", async () => {
    const junit = join(folderWith(), "junit.xml");
    const { code, stderr } = await check(adapterSource(), "--only", "interleave", "--strict", "--junit", junit);
    const reason = "Nothing was checked on mine (interleave: applies only to a ring that crosses threads).";
    expect([code, stderr]).toEqual([1, `ringkit: ${reason}\n`]);
    expect(readFileSync(junit, "utf8")).toContain(`<failure message="${reason}"`);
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
    expect([other.code, other.stderr]).toEqual([
      2,
      expect.stringContaining('for another ring: it was made for "mine"'),
    ]);
  });

  test("a waived clause is shown, and is never a pass, whether or not it is broken", async () => {
    for (const inPush of [SWAPS, ""]) {
      const { code, ring, withStatus } = await check(
        adapterSource(inPush, 'waive: { "order.fifo": "it shuffles" }'),
        ...QUICK,
      );
      expect([code, ring.verified]).toEqual([0, false]);
      expect(withStatus("waived")[0].message).toMatch(
        inPush ? /^Waived: it shuffles\. Seen: / : /Not seen in this run/,
      );
    }
  });

  test("a warning exits 0, and 1 under --strict", async () => {
    const holdsOn = adapterSource("ring.last = value;");
    const { code, ring, stdout } = await check(holdsOn, ...QUICK, "--strict");
    expect([code, ring.verdict]).toEqual([1, "warn"]);
    expect((await ringkit(["merge", join(folderWith({ "report.json": stdout }), "report.json")])).code).toBe(0);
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
});

describe("a function that ringkit does not know", () => {
  const source = adapterSource(
    "",
    "attachConsumer: (ring) => ({ pop: () => ring.items.shift(), peeek: () => 0, popInto: () => -1 }), unchecked: ['peeek', 'toArray']",
  );
  const message = "consumer.peeek was not checked: ringkit does not know it. The nearest call that it knows is peek.";

  test("is named in every report, and the ring is not verified", async () => {
    const { code, stdout, ring } = await check(source, "--quick", "--seconds", "60");
    const notChecked = [
      { name: "peeek", side: "consumer", reason: "unknown", nearest: "peek" },
      { name: "popInto", reason: "no-meaning" },
      { name: "toArray", side: "both", reason: "listed" },
    ];
    expect([code, ring]).toMatchObject([0, { verdict: "pass", notRun: [], verified: false, notChecked }]);

    const folder = folderWith({ "report.json": stdout });
    const files = ["junit", "html", "sarif"].flatMap((format) => [`--${format}`, join(folder, format)]);
    const shown = await ringkit(["merge", join(folder, "report.json"), "--strict", "--github", ...files], {
      env: { GITHUB_STEP_SUMMARY: join(folder, "summary") },
    });
    expect(shown.code).toBe(1);
    expect(shown.stdout).toContain(
      "mine  ✓ pass, not verified under --quick  (not checked: consumer.peeek, consumer.popInto, toArray)",
    );
    const written = ["junit", "html", "sarif", "summary"].map((name) => readFileSync(join(folder, name), "utf8"));
    for (const text of [shown.stdout, shown.stderr, ...written]) expect(text.replaceAll("\\:", ":")).toContain(message);
    expect(written[0]).toContain('failures="3"');
  });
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

test.each(['"toArray"', "[1]", '[""]'])("unchecked: %s is refused", async (value) => {
  const { code, stderr } = await ringkit(["check", adapterFile(adapterSource("", `unchecked: ${value}`))]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('"unchecked" must be a list of names, such as')]);
});

test("an unfinished adapter is refused with the lines that are left", async () => {
  const { code, stderr } = await ringkit([
    "check",
    adapterFile(adapterSource("", "// FILL IN: a call that reads\nattachConsumer: () => ({})")),
  ]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/unfinished[^]*mine\.adapter\.mjs:14 +a call that reads/)]);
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

describe("report files", () => {
  test("each is written, through a link or into a new folder, and no draft is left", async () => {
    const folder = folderWith({ "mine.adapter.mjs": adapterSource(SWAPS), "real.html": "old" });
    const at = (name) => join(folder, name);
    symlinkSync(at("real.html"), at("link.html"));
    const flags = [
      "--junit",
      at("new/junit.xml"),
      "--html",
      at("link.html"),
      "--regression",
      at("new/mine.test.mjs"),
      "--github",
    ];
    const { stdout, stderr } = await ringkit(["check", at("mine.adapter.mjs"), ...QUICK, ...flags], {
      env: { GITHUB_STEP_SUMMARY: at("summary.md") },
    });
    expect(stdout).toContain("✗ mine  properties  order.fifo: elements come out in the order they went in");
    expect(stderr).toMatch(/^::error file=.*mine\.adapter\.mjs,line=\d+/m);
    for (const name of ["new/junit.xml", "real.html", "summary.md"])
      expect(readFileSync(at(name), "utf8")).toContain("order.fifo");
    expect(readdirSync(at("new")).sort()).toEqual(["junit.xml", "mine.test.mjs"]);

    // The folder has no ringkit in reach.
    const regression = spawnSync(process.execPath, [at("new/mine.test.mjs")], { encoding: "utf8" });
    expect([regression.status, regression.stdout]).toEqual([1, expect.stringContaining("ERR_ASSERTION")]);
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
});

test.each([
  [["check", "slice"], 'Did you mean "slices"?'],
  [["check", "examples/ringbuf.adaptor.js"], 'does not exist. Did you mean "ringbuf.adapter.js"?'],
  [["check", "examples"], "examples is a folder"],
  [["check", "package.json"], "its name must end in"],
  [["check", "spec/is-whole.ts"], "ringkit init spec/is-whole.ts"],
  [["check", "impls/ringkit.h"], "ringkit init impls/ringkit.h"],
  [["check", "denqeu"], "is no file, installed package or reference ring"],
  [["check"], "missing required argument"],
  [["chekc", "slices"], "Did you mean check?"],
  [["check", "slices", "--sed", "1"], "Did you mean --seed?"],
  [["check", "slices", "--only", "stres"], 'Did you mean "stress"?'],
  [["check", "slices", "--only", ","], "--only must list some of"],
  [["check", "slices", "--seed", "x"], "must be a number"],
  [["check", "slices", "--seed", "1.5"], "--seed must be a whole number"],
  [["check", "slices", "--seconds", "0"], "--seconds must be above 0"],
  [["stress", "slices", "--workers", "1000"], "--workers must be a whole number from 2 to 64, got 1000"],
  [["check", "slices", "--shard", "3/2"], "I must be a whole number from 1 to 2"],
  [["check", "slices", "--shard", "3"], "It must be I/N"],
  [["check", "slices", "--quick", "--thorough"], "exclude each other"],
  [["check", "slices", "--replay", "rk1_AAAAAAAA"], "damaged"],
  [["check", "slices", "--junit", "examples"], "examples is a folder"],
  [["check", "slices", "--junit", "package.json/x.xml"], "cannot be written"],
  [["check", "examples/ringbuf.adapter.js", "--html", "examples/ringbuf.adapter.js"], "would be overwritten"],
  [["check", "slices", "--jenkins"], "Give --junit a file too"],
  [["check", "slices", "--json", "--regression", "-"], "--json owns standard output"],
])("%j exits 2, with no stack", async (args, message) => {
  const { code, stdout, stderr } = await ringkit(args);
  expect([code, stdout, stderr]).toEqual([2, "", expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("on Bun or Deno, a stage that needs Node says so, and fails no ring", async () => {
  vi.stubGlobal("Bun", {});
  onTestFinished(() => vi.unstubAllGlobals());
  const { code, ring, stderr } = await check(adapterSource(), ...QUICK);
  expect([code, ring.verdict, stderr]).toEqual([2, "incomplete", expect.stringContaining("Run the others with Node")]);
});

test("list names every reference ring, and --help exits 0", async () => {
  const { rings } = JSON.parse((await ringkit(["list", "--json"])).stdout);
  expect(rings.map(({ name }) => name).join(" ")).toBe(
    "blocks broadcast counted delay-line frames free-running locked messages mpmc overwriting slices spare-slot worklet",
  );
  expect((await ringkit(["list"])).stdout).toMatch(/^slices +spsc +stream +yes +\w/m);
  expect(await ringkit(["--help"])).toMatchObject({ code: 0, stdout: expect.stringContaining("Exit codes") });
});

test("checkRing returns a failure, and throws only for wrong input", async () => {
  const options = { only: ["properties"], quick: true };
  const url = pathToFileURL(adapterFile(adapterSource(SWAPS)));
  expect(await checkRing(url, options)).toMatchObject({ name: "mine", verdict: "fail", seed: expect.any(Number) });
  expect(formatReport(await checkRings([url.href], options))).toContain("Replay: ringkit check");
  await expect(checkRing({ threads: "none" })).rejects.toThrow("given by the path of its adapter");
});
