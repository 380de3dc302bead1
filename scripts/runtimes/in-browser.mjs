// Runs in a Web Worker: the stress stage on each ring that the server lists.
import { STAGE_PLANS } from "../../dist/cli/stages.js";
import { loadSubject } from "../../dist/harness/load/load.js";
import { stage } from "../../dist/harness/stress/stage.js";

const OPTIONS = {
  seed: 1,
  effort: "default",
  seconds: STAGE_PLANS.stress.seconds.default,
  shard: { index: 1, count: 1 },
};

async function checksOf(variants) {
  const checks = [];
  for (const source of variants) {
    const report = (finding) => checks.push({ ...finding, variant: source.variant });
    await stage({ ...OPTIONS, source, ring: await loadSubject(source), report, progress() {}, locate() {} });
  }
  return checks;
}

const answer = { checks: [] };
try {
  for (const variants of await (await fetch("/rings.json")).json()) answer.checks.push(await checksOf(variants));
} catch (error) {
  answer.error = `${error}\n${error.stack}`;
}
await fetch("/", { method: "POST", body: JSON.stringify(answer) });
