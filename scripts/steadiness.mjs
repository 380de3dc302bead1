// Runs every broken ring and every right one over many seeds, and writes the figures in docs/assurance.md.
//
//   node scripts/steadiness.mjs [TEXT...]   only the runs whose "path stage broken" or "path stage sound" contains one of these
//   --seeds N                               seeds 1 to N (20)
//   --resume                                keep the runs that are in .measurements/, and do the rest
//
// Two jobs run for each pair of cores, stress among them, so the cores are always busy with another process.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { openLog } from "./log.mjs";
import { ROOT } from "./transpile.mjs";
import "./ready.mjs";

process.chdir(ROOT);
const { checkRing } = await import("../dist/cli/api.js");
const { stageApplies } = await import("../dist/cli/duties.js");
const { inParallel } = await import("../dist/cli/in-parallel.js");
const { inspectRing } = await import("../dist/cli/inspect.js");
const { referenceRingNames } = await import("../dist/cli/rings.js");
const { bundleRing } = await import("../dist/harness/load/bundle.js");
const { compileModule } = await import("../dist/harness/load/evaluate.js");
const { runSandboxed } = await import("../dist/harness/sandbox/sandbox.js");
const { findClause } = await import("../dist/spec/clauses.js");
const { withSteadiness } = await import("./steadiness/page.mjs");

const PAGE = "docs/assurance.md";
const STAGES = ["properties", "overflow", "stress", "interleave", "realtime"];
const options = { seeds: { type: "string", default: "20" }, resume: { type: "boolean" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const seeds = Array.from({ length: Number(values.seeds) }, (_, index) => index + 1);
const isAsked = ({ ring, stage, kind }) =>
  positionals.length === 0 ||
  positionals.some((text) => `${ring} ${stage} ${kind ? "broken" : "sound"}`.includes(text));

const log = openLog("steadiness", (run) => values.resume || !isAsked(run));
const runs = [...log.kept];

/** The explorer takes no seed, so one whole search of a right ring says all that twenty would. */
const seedsOf = ({ stage, kind }) => (stage === "interleave" && !kind ? [1] : seeds);
const seedsLeft = (job) =>
  seedsOf(job).filter(
    (seed) =>
      !runs.some((run) => run.seed === seed && ["ring", "stage", "variant"].every((key) => run[key] === job[key])),
  );

/** A broken ring goes to a deterministic stage; only a browser shows the faults of a worklet. A right one goes to all. */
async function jobsFor(ring) {
  const isReference = referenceRingNames().includes(ring);
  const source = isReference ? undefined : await bundleRing(ring);
  const fault = source && (await compileModule(source)()).fault;
  if (fault?.stage === "worklet") return [];
  if (fault?.stage === "stress") return [{ ring, source, kind: fault.kind, stage: fault.surestStage ?? "interleave" }];
  if (fault) return [{ ring, source, kind: fault.kind, stage: fault.stage, clause: fault.clause }];
  if (!STAGES.some((stage) => isAsked({ ring, stage }))) return [];
  const inspected = await inspectRing(ring);
  return inspected.setups.flatMap(({ variant, waive }, index) =>
    STAGES.filter((stage) => stageApplies(stage, inspected.setups[index])).map((stage) => ({
      ring,
      source: { ...inspected.source, variant },
      stage,
      variant,
      waive,
    })),
  );
}

/** A ring that ends its sandbox is judged from outside it, so each seed takes a whole check. */
async function tryEndingFault({ ring, stage, clause }, seed) {
  const failureIn = ({ checks }) => checks.find((check) => check.clause === clause && check.status === "fail");
  const result = await checkRing(ring, { only: [stage], seed, seconds: 120 });
  const { replay } = failureIn(result) ?? {};
  if (!replay) return { seed, problem: "missed" };
  const problem = failureIn(await checkRing(ring, { replay })) ? undefined : "its token did not fail again";
  return { seed, clause, seconds: result.stages[0].seconds, problem };
}

async function run(job) {
  const { ring, stage, variant, kind } = job;
  const record = (result) => {
    const entry = { ring, stage, variant, kind, ...result };
    runs.push(entry);
    log.append(entry);
    if (entry.problem) console.log(`${ring} ${stage}, seed ${entry.seed}: ${entry.problem}`);
  };
  while (seedsLeft(job).length > 0) {
    if (findClause(job.clause)?.stages.length === 0) {
      record(await tryEndingFault(job, seedsLeft(job)[0]));
      continue;
    }
    const outcome = await runSandboxed(
      new URL("./steadiness/job.mjs", import.meta.url),
      // The explorer changes how V8 optimises, and so what a right ring allocates in the next run.
      { ...job, seeds: seedsLeft(job).slice(0, stage === "realtime" && !kind ? 1 : Infinity) },
      { onNote: record },
    );
    if (outcome.kind !== "done")
      record({ seed: seedsLeft(job)[0], problem: `stopped: ${outcome.message ?? outcome.kind}` });
  }
}

const adapters = readdirSync("faults", { recursive: true }).filter((file) => /\.adapter\.[cm]?[jt]s$/.test(file));
const rings = [
  ...adapters.sort().map((file) => `faults/${file}`),
  ...referenceRingNames(),
  "examples/ringbuf.adapter.js",
];
await inParallel(rings, async (ring) => {
  for (const job of (await jobsFor(ring)).filter(isAsked)) await run(job);
});

const current = runs.filter((entry) => rings.includes(entry.ring));
writeFileSync(PAGE, withSteadiness(readFileSync(PAGE, "utf8"), current));
const problems = current.filter((entry) => entry.problem).length;
console.log(`${current.length} runs, ${problems} with a problem. The figures are in ${PAGE}.`);
process.exitCode = problems > 0 ? 1 : 0;
