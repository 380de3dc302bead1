// Runs the stress stage on the reference rings in other runtimes and in browsers, and writes the table in
// docs/runtimes.md. A runtime that is not there gets no row.
import { readFileSync, writeFileSync } from "node:fs";
import { ROOT } from "./transpile.mjs";
import "./ready.mjs";

process.chdir(ROOT);
const { stageApplies } = await import("../dist/cli/duties.js");
const { inParallel } = await import("../dist/cli/in-parallel.js");
const { inspectRing } = await import("../dist/cli/inspect.js");
const { referenceRingNames } = await import("../dist/cli/rings.js");
const { markdownTable, withBlock } = await import("../dist/report/markdown.js");
const { counted, grouped } = await import("../dist/spec/phrases.js");
const { browsers } = await import("./runtimes/browsers.mjs");
const { commands } = await import("./runtimes/commands.mjs");

const PAGE = "docs/runtimes.md";
/** A pass means something only where a broken ring fails. */
const CONTROL = "faults/threads/published-early.adapter.ts";

const inspected = await inParallel([...referenceRingNames(), CONTROL], (ring) => inspectRing(ring));
const rings = inspected.filter(({ setups }) => setups.some((setup) => stageApplies("stress", setup)));

const rows = [];
for (const runtime of [...commands(), ...browsers()]) {
  const { version, results } = await runtime(rings);
  const control = results.pop();
  const others = results.filter(({ verdict }) => verdict !== "pass");
  const moved = results.reduce((sum, result) => sum + result.moved, 0);
  const exceptions = others.map(({ name, verdict }) => `; \`${name}\`: ${verdict}`).join("");
  rows.push([
    version,
    `${results.length - others.length} of ${counted(results.length, "ring")}${exceptions}`,
    grouped(Math.round(moved / 1e6)),
    control.verdict === "fail" ? "caught" : "**missed**",
  ]);
  console.log(rows.at(-1).join("  "));
  for (const { name, message } of others) console.log(`  ${name}: ${message}`);
  if (others.length > 0 || control.verdict !== "fail") process.exitCode = 1;
}
const table = markdownTable(["Runtime", "Passed stress", "Million moved", "A broken ring"], rows);
writeFileSync(PAGE, withBlock(readFileSync(PAGE, "utf8"), "runtimes", table));
