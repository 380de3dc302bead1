// Runs in a Web Worker: the stress stage on each ring that the server lists.
import { STAGE_PLANS } from "../../cli/stages.js";
import { loadSubject } from "../../harness/load/load.js";
import { stage } from "../../harness/stress/stage.js";
import type { Finding, RingSource, StageOptions } from "../../spec/stage.js";
import type { StressCheck } from "./result.js";

/** The checks of each ring, in order. */
export interface BrowserAnswer {
  readonly checks: StressCheck[][];
  error?: string;
}

const OPTIONS: StageOptions = {
  seed: 1,
  effort: "default",
  seconds: STAGE_PLANS.stress.seconds.default,
  shard: { index: 1, count: 1 },
};

async function checksOf(variants: readonly RingSource[]): Promise<StressCheck[]> {
  const checks: StressCheck[] = [];
  for (const source of variants) {
    const report = (finding: Finding): void => void checks.push({ ...finding, variant: source.variant });
    await stage({
      ...OPTIONS,
      source,
      ring: await loadSubject(source),
      report,
      progress() {},
      announce() {},
      locate: () => undefined,
    });
  }
  return checks;
}

const answer: BrowserAnswer = { checks: [] };
try {
  for (const variants of await (await fetch("/rings.json")).json()) answer.checks.push(await checksOf(variants));
} catch (error) {
  answer.error = `${error}\n${Object(error).stack}`;
}
await fetch("/", { method: "POST", body: JSON.stringify(answer) });
