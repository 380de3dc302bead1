// Puts mutants before one judge, many to a sandbox.
import { resolve } from "node:path";
import { bundleRing } from "../../dist/harness/load/bundle.js";
import { runSandboxed } from "../../dist/harness/sandbox/sandbox.js";
import { parseJudge } from "./judges.mjs";

const JOB = new URL("./job.mjs", import.meta.url);

async function bundled({ file, text }, { adapter, variant }) {
  let isReached = false;
  const load = ({ path }) => {
    if (path !== resolve(file)) return undefined;
    isReached = true;
    return { contents: text, loader: "ts" };
  };
  const source = await bundleRing(adapter, [
    { name: "mutant", setup: (build) => build.onLoad({ filter: /\.ts$/ }, load) },
  ]);
  if (!isReached) throw new Error(`${adapter} does not import ${file}. Correct scripts/mutants/judges.mjs.`);
  return { ...source, variant };
}

/** Calls `onVerdict(mutant, verdict)` for each in turn. A mutant that hangs or crashes a fresh sandbox is killed. */
export async function tryMutants(mutants, judgeName, onVerdict) {
  const judge = parseJudge(judgeName);
  const sources = await Promise.all(mutants.map((mutant) => bundled(mutant, judge)));
  for (let next = 0; next < mutants.length; ) {
    const first = next;
    // What V8 has compiled for one ring changes what it allocates for the next.
    const end = judge.stage === "realtime" ? next + 1 : mutants.length;
    const onNote = (verdict) => onVerdict(mutants[next++], verdict);
    const outcome = await runSandboxed(JOB, { ...judge, sources: sources.slice(next, end) }, { onNote });
    if (outcome.kind === "done") continue;
    // Memory that earlier mutants left behind is no evidence against this one, so it gets a sandbox of its own.
    if (next === first || outcome.kind === "silent") onNote({ status: "killed", how: `sandbox: ${outcome.kind}` });
  }
}
