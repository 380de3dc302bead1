// Mutates the reference rings, lets the stages judge each mutant, and writes docs/mutants.md and the figures in
// docs/assurance.md.
import { writeFileSync } from "node:fs";
import { inParallel } from "../cli/in-parallel.js";
import { readTextFile } from "../harness/text-file.js";
import { groupBy } from "../spec/group-by.js";
import { type CampaignOptions, campaignCommand, deadlineOf, inSampleOrder, isAskedFor } from "./campaign.js";
import { judgesOf } from "./mutants/judges.js";
import { keyOf, listMutants, type Mutant, UNMUTATED, unmutated } from "./mutants/list.js";
import { figures, withFigures, withSurvivors } from "./mutants/pages.js";
import { explain, kindOf } from "./mutants/reasons.js";
import { tryMutants } from "./mutants/trial.js";
import { Verdicts } from "./mutants/verdicts.js";
import { updatePage } from "./pages.js";

const BATCH = 40;
/** A sample is judged this many at a time, so that little is half done when the time is up. */
const SAMPLE_STEP = 16;
const SURVIVORS_FILE = ".measurements/survivors.txt";

const command = campaignCommand("mutants")
  .argument("[text...]", 'only the mutants whose "file family name" contains one of these')
  .option("--kind <kind>", "only the mutants that reasons.json lists under this kind, such as missed")
  .option("--retry <file>", `only the mutants in this file, one "file name" a line, as in ${SURVIVORS_FILE}`)
  .option("--survivors", "keep the kills that are in .measurements/, and try the others again")
  .option("--list", "name the mutants, and try none")
  .parse();
const options = command.opts<CampaignOptions & { kind?: string; retry?: string; survivors?: true; list?: true }>();
const signal = deadlineOf(options);

function askedOf(all: readonly Mutant[]): Mutant[] {
  const listed = options.retry ? readTextFile(options.retry).split(/\r?\n/).filter(Boolean) : undefined;
  const gone = listed?.find((key) => !all.some((mutant) => keyOf(mutant) === key));
  if (gone) command.error(`${options.retry} names a mutant that there is not: ${gone}`);
  return all
    .filter(({ file, family, name }) => isAskedFor(`${file} ${family} ${name}`, command.args))
    .filter((mutant) => listed?.includes(keyOf(mutant)) ?? true)
    .filter((mutant) => !options.kind || kindOf(mutant) === options.kind);
}

const mutants = await listMutants();
const asked = inSampleOrder(askedOf(mutants), keyOf, options.sample);
if (asked.length === 0) command.error("No mutant fits. --list names them all.");
if (options.list)
  await new Promise(() => process.stdout.write(`${asked.map(keyOf).join("\n")}\n`, () => process.exit()));

const askedHashes = new Set(asked.map(({ hash }) => hash));
const verdicts = new Verdicts(({ hash, status }) => {
  if (options.resume) return true;
  return hash !== UNMUTATED && (!askedHashes.has(hash) || (options.survivors === true && status === "killed"));
});

/** A judge that does not pass the ring as it is would kill mutants for nothing. False if the time ran out first. */
async function passesControl(judge: string, file: string): Promise<boolean> {
  const control = unmutated(file);
  if (verdicts.get(control, judge)) return true;
  const [verdict] = await tryMutants([control], judge, signal);
  if (!verdict) return false;
  if (verdict.status !== "passed") throw new Error(`Without any mutant, "${judge}" does not pass: ${verdict.how}`);
  verdicts.add(control, judge, verdict);
  return true;
}

/** The mutants that have got least far, in batches that share a judge. */
function nextBatches(some: readonly Mutant[]): Mutant[][] {
  const waiting = some.filter((mutant) => verdicts.nextJudgeOf(mutant));
  const roundOf = (mutant: Mutant): number => judgesOf(mutant).indexOf(verdicts.nextJudgeOf(mutant) as string);
  const round = Math.min(...waiting.map(roundOf));
  const due = waiting.filter((mutant) => roundOf(mutant) === round);
  return groupBy(due, (mutant) => verdicts.nextJudgeOf(mutant)).flatMap((group) => inSteps(group, BATCH));
}

function inSteps(some: readonly Mutant[], step: number): Mutant[][] {
  return Array.from({ length: Math.ceil(some.length / step) }, (_, index) =>
    some.slice(index * step, (index + 1) * step),
  );
}

async function judgeBatch(batch: readonly Mutant[]): Promise<void> {
  const judge = verdicts.nextJudgeOf(batch[0]) as string;
  const given = await tryMutants(batch, judge, signal);
  const killed = given.filter(({ status }) => status === "killed").length;
  if (given.length === 0 || (killed > 0 && !(await passesControl(judge, batch[0].file)))) return;
  given.forEach((verdict, index) => verdicts.add(batch[index], judge, verdict));
  console.error(`${judge}: killed ${killed} of ${given.length}`);
}

for (const some of inSteps(asked, options.sample ? SAMPLE_STEP : asked.length)) {
  for (let batches = nextBatches(some); batches.length > 0 && !signal.aborted; batches = nextBatches(some)) {
    await inParallel(batches, judgeBatch, options.jobs);
  }
}

// A kill comes sooner than a survival, so counting past the first open mutant would flatter the stages.
const firstOpen = asked.findIndex((mutant) => verdicts.nextJudgeOf(mutant));
const judged = firstOpen < 0 ? asked : asked.slice(0, firstOpen);
const { results, stale } = explain(judged, mutants, (mutant) => verdicts.killOf(mutant));
const survivors = results.filter(({ kill }) => !kill);
const unexplained = survivors.filter(({ reason }) => !reason);
writeFileSync(SURVIVORS_FILE, survivors.map((mutant) => `${keyOf(mutant)}\n`).join(""));
for (const key of stale) console.log(`Has a reason, but is killed or gone: ${key}`);
for (const mutant of unexplained) console.log(`Survives with no reason: ${keyOf(mutant)}`);
console.log(`${figures(results, mutants.length)}\nThe survivors are in ${SURVIVORS_FILE}.`);

if (unexplained.length > 0) {
  console.log("Improve the stages, or give each survivor its reason in scripts/mutants/reasons.json.");
  process.exitCode = 1;
}
const isFair = asked.length === mutants.length && (firstOpen < 0 || options.sample !== undefined);
if (options.write && isFair && judged.length > 0) {
  updatePage("docs/assurance.md", (page) => withFigures(page, results, mutants.length));
  updatePage("docs/mutants.md", (page) => withSurvivors(page, results));
}
