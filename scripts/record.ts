// Makes the recorded results again, and from them the README's chart and headline, and the figures in docs/choosing.md.
// Run it with nothing else on the machine.
//
//   npm run record --                       everything
//   npm run record -- figures               only measure; the recorded checks stay
//   npm run record -- checks [RING...]      only check; the recorded figures stay
//   npm run record -- docs                  only redraw
//   --short                                 a rough recording: one round of a few workloads, quick checks
import { execSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { BASELINE, comparisons } from "../bench/comparisons/contenders.js";
import { ROOT_NEEDS, whyUnfit } from "../bench/needs.js";
import { pickRing } from "../bench/pick.js";
import { recordedModule, withRecordedChecks } from "../bench/record.js";
import { RECORDED } from "../bench/recorded/results.js";
import { isHeadline } from "../bench/workloads.js";
import { type BenchOptions, benchRings } from "../cli/bench-rings.js";
import { checkRings } from "../cli/check-rings.js";
import { progressOn } from "../cli/progress.js";
import { referenceRingNames } from "../cli/rings.js";
import { writeWhole } from "../cli/write-whole.js";
import { readmeChart, withFigures, withHeadline } from "../report/bench-docs.js";
import { renderBench } from "../report/bench-text.js";
import { renderPick } from "../report/pick-text.js";
import { type BenchedRing, type Workload, whyUnverified } from "../spec/bench-results.js";

const SHORT: BenchOptions = {
  only: ["throughput", "audio", "wakeup", "quantum"],
  capacity: [8192],
  channels: [1, 2],
  rounds: 1,
  sampleMs: 2,
};
const AUDIO = "worklet";
const STEPS = ["figures", "checks", "docs"];
const { values, positionals } = parseArgs({ options: { short: { type: "boolean" } }, allowPositionals: true });
const [step, ...ringsToCheck] = positionals;
if (step !== undefined && !STEPS.includes(step)) throw new Error(`The steps are ${STEPS.join(", ")}, got "${step}".`);

const progress = progressOn(process.stderr, process.env);

/** The manual's ratios, and the figures that decide which ring the root exports. */
function getsMoreRounds(workload: Workload, { name, origin, profile }: BenchedRing): boolean {
  if (!isHeadline(workload)) return false;
  if (origin !== "reference") return true;
  return workload.kind === "audio" ? name === AUDIO : profile !== undefined && !whyUnfit(profile, ROOT_NEEDS);
}

async function measure() {
  const scratch = mkdtempSync(join(tmpdir(), "ringkit-"));
  try {
    const length = values.short ? SHORT : { rounds: 2, isHeadline: getsMoreRounds };
    const beside = {
      baseline: BASELINE,
      comparisons: (host: Parameters<typeof comparisons>[0]) => comparisons(host, process.cwd(), scratch),
    };
    return await benchRings([], { ...length, ...beside, check: false }, progress);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

async function check() {
  const names = ringsToCheck.length > 0 ? ringsToCheck : referenceRingNames();
  return (await checkRings(names, { seed: 1, quick: values.short }, progress)).rings;
}

/** The ring whose `createRing` the root exports. */
async function exportedRing(): Promise<string> {
  const { createRing } = await import("../impls/index.js");
  for (const name of referenceRingNames()) {
    if ((await import(`../impls/${name}.js`)).createRing === createRing) return name;
  }
  throw new Error("impls/index.ts exports none of the reference rings.");
}

const due = (name: string): boolean => step === undefined || step === name;
const measured = due("figures") ? await measure() : RECORDED;
const report = withRecordedChecks(measured, due("checks") ? await check() : []);
const recommendation = pickRing(report, ROOT_NEEDS);
const exported = await exportedRing();
const root = recommendation.pick ?? exported;
const imported = { root, audio: AUDIO };

writeWhole("bench/recorded/results.ts", recordedModule(report));
writeWhole("docs/throughput.svg", await readmeChart(report, root));
writeWhole("docs/choosing.md", withFigures(readFileSync("docs/choosing.md", "utf8"), report, imported));
writeWhole("README.md", withHeadline(readFileSync("README.md", "utf8"), report, imported));
execSync("npm run build", { stdio: ["ignore", 2, 2] });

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
