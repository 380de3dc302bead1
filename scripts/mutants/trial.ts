// Puts mutants before one judge, many to a sandbox.
import { resolve } from "node:path";
import type { OnLoadArgs, OnLoadResult } from "esbuild";
import { builtFile } from "../../harness/built.js";
import { bundleRing } from "../../harness/load/bundle.js";
import { runSandboxed } from "../../harness/sandbox/sandbox.js";
import type { RingSource } from "../../spec/stage.js";
import type { MutantsOrder, MutantVerdict } from "./job.js";
import { type Judge, parseJudge } from "./judges.js";
import type { FileText } from "./list.js";

async function bundled({ file, text }: FileText, { adapter, variant }: Judge): Promise<RingSource> {
  let isReached = false;
  const load = ({ path }: OnLoadArgs): OnLoadResult | undefined => {
    if (path !== resolve(file)) return undefined;
    isReached = true;
    return { contents: text, loader: "ts" };
  };
  const source = await bundleRing(adapter, [
    { name: "mutant", setup: (build) => build.onLoad({ filter: /\.ts$/ }, load) },
  ]);
  if (!isReached) throw new Error(`${adapter} does not import ${file}. Correct scripts/mutants/judges.ts.`);
  return { ...source, variant };
}

/** A verdict on each in turn, or on fewer if `signal` stops it. A mutant that hangs or crashes a fresh sandbox is killed. */
export async function tryMutants(
  mutants: readonly FileText[],
  judgeName: string,
  signal: AbortSignal,
): Promise<MutantVerdict[]> {
  const judge = parseJudge(judgeName);
  const sources = await Promise.all(mutants.map((mutant) => bundled(mutant, judge)));
  const verdicts: MutantVerdict[] = [];
  while (verdicts.length < mutants.length && !signal.aborted) {
    const first = verdicts.length;
    // What V8 has compiled for one ring changes what it allocates for the next.
    const end = judge.stage === "realtime" ? first + 1 : mutants.length;
    const { kind } = await runSandboxed<MutantsOrder, MutantVerdict, void>(
      builtFile("scripts/mutants/job.js"),
      { ...judge, sources: sources.slice(first, end) },
      { onNote: (verdict) => verdicts.push(verdict), signal },
    );
    if (kind === "done" || kind === "interrupted" || verdicts.length === end) continue;
    // Memory that earlier mutants left behind is no evidence against this one, so it gets a sandbox of its own.
    if (verdicts.length === first || kind === "silent") verdicts.push({ status: "killed", how: `sandbox: ${kind}` });
  }
  return verdicts;
}
