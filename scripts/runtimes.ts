// Runs the stress stage on the reference rings in other runtimes and in browsers, and writes the table in
// docs/runtimes.md. A runtime that is not there gets no row.

import { stageApplies } from "../cli/owed-clauses.js";
import { inParallel } from "../cli/in-parallel.js";
import { inspectRing } from "../cli/inspect.js";
import { referenceRingNames } from "../cli/rings.js";
import { markdownTable, withBlock } from "../report/markdown.js";
import { counted, grouped } from "../spec/phrases.js";
import { updatePage } from "./pages.js";
import { browsers } from "./runtimes/browsers.js";
import { commands } from "./runtimes/commands.js";
import type { RuntimeResult } from "./runtimes/result.js";

/** A pass means something only where a broken ring fails. */
const CONTROL = "faults/threads/published-early.adapter.ts";

const inspected = await inParallel([...referenceRingNames(), CONTROL], (ring) => inspectRing(ring));
const rings = inspected.filter(({ setups }) => setups.some((setup) => stageApplies("stress", setup)));

const rows: string[][] = [];
for (const runtime of [...commands(), ...browsers()]) {
  const { version, results } = await runtime(rings);
  const control = results.pop() as RuntimeResult;
  const others = results.filter(({ verdict }) => verdict !== "pass");
  const moved = results.reduce((sum, result) => sum + result.moved, 0);
  const exceptions = others.map(({ name, verdict }) => `; \`${name}\`: ${verdict}`).join("");
  rows.push([
    version,
    `${results.length - others.length} of ${counted(results.length, "ring")}${exceptions}`,
    grouped(Math.round(moved / 1e6)),
    control.verdict === "fail" ? "caught" : "**missed**",
  ]);
  console.log(rows.at(-1)?.join("  "));
  for (const { name, message } of others) console.log(`  ${name}: ${message}`);
  if (others.length > 0 || control.verdict !== "fail") process.exitCode = 1;
}
const table = markdownTable(["Runtime", "Passed stress", "Million moved", "A broken ring"], rows);
updatePage("docs/runtimes.md", (page) => withBlock(page, "runtimes", table));
