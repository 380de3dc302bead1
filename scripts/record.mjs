// Makes the recorded results again, and from them the README's chart and headline, and the figures in docs/choosing.md.
// Run it with nothing else on the machine.
//
//   node scripts/record.mjs                       everything
//   node scripts/record.mjs figures               only measure; the recorded checks stay
//   node scripts/record.mjs checks [RING...]      only check; the recorded figures stay
//   node scripts/record.mjs docs                  only redraw
//   --short                                       a rough recording: one round of a few workloads, quick checks
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { ROOT, transpile } from "./transpile.mjs";

const SHORT = {
  only: ["throughput", "latency", "quantum"],
  chunk: [16, 1024],
  capacity: [8192],
  channels: [1, 2],
  rounds: 1,
  sampleMs: 5,
};
const AUDIO = "worklet";
const STEPS = ["figures", "checks", "docs"];
const { values, positionals } = parseArgs({ options: { short: { type: "boolean" } }, allowPositionals: true });
const [step, ...ringsToCheck] = positionals;
if (step !== undefined && !STEPS.includes(step)) throw new Error(`The steps are ${STEPS.join(", ")}, got "${step}".`);

process.chdir(ROOT);
await transpile();
const { BASELINE, comparisons } = await import("../dist/bench/comparisons/contenders.js");
const { ROOT_NEEDS } = await import("../dist/bench/needs.js");
const { pickRing } = await import("../dist/bench/pick.js");
const { recordedModule, withRecordedChecks } = await import("../dist/bench/record.js");
const { RECORDED } = await import("../dist/bench/recorded/results.js");
const { isHeadline, targetsOf } = await import("../dist/bench/targets.js");
const { benchRings } = await import("../dist/cli/bench-rings.js");
const { checkRings } = await import("../dist/cli/check-rings.js");
const { progressOn } = await import("../dist/cli/progress.js");
const { referenceRingNames } = await import("../dist/cli/rings.js");
const { writeWhole } = await import("../dist/cli/write-whole.js");
const { readmeChart, withFigures, withHeadline } = await import("../dist/report/bench-docs.js");
const { renderBench } = await import("../dist/report/bench-text.js");
const { renderPick } = await import("../dist/report/pick-text.js");
const { whyUnverified } = await import("../dist/spec/bench-results.js");

const progress = progressOn(process.stderr, process.env);

async function measure() {
  const scratch = mkdtempSync(join(tmpdir(), "ringkit-"));
  try {
    const length = values.short ? SHORT : { isHeadline };
    const beside = { baseline: BASELINE, comparisons: (host) => comparisons(host, ROOT, scratch) };
    return await benchRings([], { ...length, ...beside, check: false }, progress);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

async function check() {
  const names = ringsToCheck.length > 0 ? ringsToCheck : referenceRingNames();
  const options = { seed: 1, quick: values.short };
  const { rings } = await checkRings(names, options, progress);
  // Running out of time says nothing of a ring, so such a ring gets a second check with more.
  const unfinished = rings.filter(({ verdict }) => verdict === "incomplete").map(({ source }) => source);
  const again = await checkRings(unfinished, { ...options, seconds: 15 }, progress);
  return rings.map((ring) => again.rings.find(({ name }) => name === ring.name) ?? ring);
}

/** What `import "ringkit"` costs a user who takes all of it. */
async function weigh() {
  const options = { bundle: true, minify: true, format: "esm", metafile: true, write: false };
  const { outputFiles, metafile } = await build({ entryPoints: ["dist/impls/index.js"], ...options });
  const packages = Object.keys(metafile.inputs).flatMap((path) => /node_modules\/[^/]+/.exec(path) ?? []);
  return { bytes: gzipSync(outputFiles[0].contents).length, dependencies: new Set(packages).size };
}

/** The ring whose `createRing` the root exports. */
async function exportedRing() {
  const { createRing } = await import("../dist/impls/index.js");
  for (const name of referenceRingNames()) {
    if ((await import(`../dist/impls/${name}.js`)).createRing === createRing) return name;
  }
}

const due = (name) => step === undefined || step === name;
const measured = due("figures") ? await measure() : RECORDED;
const checked = withRecordedChecks(measured, due("checks") ? await check() : []);
const recommendation = pickRing(checked, ROOT_NEEDS);
const exported = await exportedRing();
const root = recommendation.pick ?? exported;
const report = { ...checked, targets: targetsOf(checked, { root, audio: AUDIO, ...(await weigh()) }) };

writeWhole("bench/recorded/results.ts", recordedModule(report));
writeWhole("docs/throughput.svg", await readmeChart(report, root));
writeWhole("docs/choosing.md", withFigures(readFileSync("docs/choosing.md", "utf8"), report, root));
writeWhole("README.md", withHeadline(readFileSync("README.md", "utf8"), report, root, AUDIO));
await transpile();

console.log(`${renderBench(report)}\n${renderPick(recommendation)}`);
const unverified = report.rings.filter((ring) => ring.origin === "reference" && whyUnverified(ring));
const problems = [
  ...unverified.map((ring) => `${ring.name}: ${whyUnverified(ring)}.`),
  ...(root === exported
    ? []
    : [`impls/index.ts exports ${exported}. Export ${root}, then run: npm run record -- docs`]),
];
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
