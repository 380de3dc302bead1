import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { adapterSource, SWAPS } from "../testing/adapters.js";
import { folderWith, ringkit } from "../testing/run-command.js";
import { adapterFile, check, QUICK } from "./fixtures/check.js";
import { classWith } from "./init/fixtures/rings-with.js";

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
      "mine  ✓ pass, not verified (under --quick)  (not checked: consumer.peeek, consumer.popInto, toArray)",
    );
    const written = ["junit", "html", "sarif", "summary"].map((name) => readFileSync(join(folder, name), "utf8"));
    for (const text of [shown.stdout, shown.stderr, ...written]) expect(text.replaceAll("\\:", ":")).toContain(message);
    expect(written[0]).toContain('failures="3"');
  });
});

test.each(['"toArray"', '[""]'])("unchecked: %s is refused", async (value) => {
  const { code, stderr } = await ringkit(["check", adapterFile(adapterSource("", `unchecked: ${value}`))]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('"unchecked" must be a list of names, such as')]);
});

test("a ring with no adapter fails by a broken method, and its report names what was not called", async () => {
  const ring = classWith("peek() { return this._at(1); } *[Symbol.iterator]() {}");
  const { code, stdout } = await ringkit(["check", join(folderWith({ "ring.js": ring }), "ring.js"), ...QUICK]);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/peek\.exact[^]*\[Symbol\.iterator\] was not checked/)]);
});

test("an unfinished adapter is refused with the lines that are left", async () => {
  const { code, stderr } = await ringkit([
    "check",
    adapterFile(adapterSource("", "// FILL IN: a call that reads\nattachConsumer: () => ({})")),
  ]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/unfinished[^]*mine\.adapter\.mjs:14 +a call that reads/)]);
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
  const { stdout } = await ringkit(["list"]);
  expect(stdout.match(/^[\w-]+(?= +(none|spsc|mpmc|broadcast) )/gm).join(" ")).toBe(
    "blocks broadcast counted delay-line frames free-running locked messages mpmc overwriting slices spare-slot worklet",
  );
  expect(stdout).toMatch(/^slices +spsc +stream +yes +\w/m);
  expect(await ringkit(["--help"])).toMatchObject({ code: 0, stdout: expect.stringContaining("Exit codes") });
});
