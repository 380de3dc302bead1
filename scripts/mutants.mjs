// Mutates the reference rings, lets the stages judge each mutant, and writes docs/mutants.md and the figures in
// docs/assurance.md.
//
//   node scripts/mutants.mjs [TEXT...]   only the mutants whose "file family name" contains one of these
//   --resume                             keep the verdicts that are in .measurements/, and do the rest
//   --survivors                          keep only the kills: for use after a stage has been improved
//   --jobs N                             how many sandboxes run at once (one a core, up to four)
import { readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { ROOT } from "./transpile.mjs";
import "./ready.mjs";

process.chdir(ROOT);
const { inParallel } = await import("../dist/cli/in-parallel.js");
const { judgesOf } = await import("./mutants/judges.mjs");
const { listMutants, unmutated } = await import("./mutants/list.mjs");
const { withFigures, withSurvivors } = await import("./mutants/pages.mjs");
const { explain } = await import("./mutants/reasons.mjs");
const { tryMutants } = await import("./mutants/trial.mjs");
const { Verdicts } = await import("./mutants/verdicts.mjs");

const BATCH = 40;
const options = { resume: { type: "boolean" }, survivors: { type: "boolean" }, jobs: { type: "string" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const jobs = values.jobs && Number(values.jobs);
if (jobs !== undefined && !(Number.isInteger(jobs) && jobs > 0)) {
  throw new Error(`--jobs must be a whole number from 1 up, got "${values.jobs}".`);
}

const mutants = await listMutants();
const asked = mutants.filter(
  ({ file, family, name }) =>
    positionals.length === 0 || positionals.some((text) => `${file} ${family} ${name}`.includes(text)),
);
const askedHashes = new Set(asked.map(({ hash }) => hash));
const verdicts = new Verdicts(({ hash, status, isControl }) => {
  if (isControl) return values.resume && status === "passed";
  return values.resume || !askedHashes.has(hash) || (values.survivors && status === "killed");
});

/** A judge that does not pass the ring as it is would kill mutants for nothing. */
async function requireControl(judge, file) {
  const control = unmutated(file);
  if (verdicts.get(control, judge)) return;
  await tryMutants([control], judge, (_, verdict) => {
    if (verdict.status !== "passed") throw new Error(`Without any mutant, "${judge}" does not pass: ${verdict.how}`);
    verdicts.add(control, judge, { ...verdict, isControl: true });
  });
}

/** The mutants that have got least far, in batches that share a judge. */
function nextBatches() {
  const waiting = asked.flatMap((mutant) => {
    const judge = verdicts.nextJudgeOf(mutant);
    return judge ? [{ mutant, judge, round: judgesOf(mutant).indexOf(judge) }] : [];
  });
  const round = Math.min(...waiting.map((each) => each.round));
  const batches = [];
  for (const { mutant, judge } of waiting.filter((each) => each.round === round)) {
    const open = batches.find((batch) => batch.judge === judge && batch.mutants.length < BATCH);
    if (open) open.mutants.push(mutant);
    else batches.push({ judge, mutants: [mutant] });
  }
  return batches;
}

async function judgeBatch({ judge, mutants: batch }) {
  await requireControl(judge, batch[0].file);
  await tryMutants(batch, judge, (mutant, verdict) => verdicts.add(mutant, judge, verdict));
  const killed = batch.filter((mutant) => verdicts.killOf(mutant)).length;
  console.error(`${judge}: killed ${killed} of ${batch.length}`);
}

for (let batches = nextBatches(); batches.length > 0; batches = nextBatches()) {
  await inParallel(batches, judgeBatch, jobs);
}

const judged = mutants.filter((mutant) => !verdicts.nextJudgeOf(mutant));
const { results, unexplained, stale } = explain(judged, mutants, (mutant) => verdicts.killOf(mutant));
for (const { file, name } of unexplained) console.log(`Survives with no reason: ${file} ${name}`);
for (const { file, name } of stale) console.log(`Has a reason, but is killed or gone: ${file} ${name}`);
console.log(
  `${judged.length} of ${mutants.length} mutants judged, ${results.filter(({ kill }) => kill).length} killed.`,
);

if (unexplained.length > 0) {
  console.log("Improve the stages, or give each survivor its reason in scripts/mutants/reasons.json.");
  process.exitCode = 1;
} else if (judged.length === mutants.length) {
  const update = (page, fill) => writeFileSync(page, fill(readFileSync(page, "utf8"), results));
  update("docs/assurance.md", withFigures);
  update("docs/mutants.md", withSurvivors);
  console.log("The figures are in docs/assurance.md, and the survivors in docs/mutants.md.");
}
