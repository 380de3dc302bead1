import type { Check, CheckReport, RingResult } from "../spec/results.js";
import { clauseTitle, isBroken, setupName } from "./check.js";

function renderTest(ring: RingResult, check: Check, imported: string): string {
  const adapter =
    check.variant === undefined
      ? imported
      : `{ ...${imported}, ...${imported}.variants[${JSON.stringify(check.variant)}] }`;
  const body = [`const adapter = ${adapter};`, ...(check.regression as string).trimEnd().split("\n")];
  const title = JSON.stringify(`${setupName(ring, check)}: ${clauseTitle(check.clause)}`);
  return [`test(${title}, async () => {`, ...body.map((line) => line && `  ${line}`), "});"].join("\n");
}

/**
 * A `node:test` module with a test for each failure that shows in one thread, or nothing where there is none.
 *
 * @param importPathOf How the module imports a ring's adapter.
 */
export function renderRegressionTests(
  { rings }: CheckReport,
  importPathOf: (source: string) => string,
): string | undefined {
  const failing = rings
    .map((ring) => ({ ring, checks: ring.checks.filter((check) => isBroken(check) && check.regression !== undefined) }))
    .filter(({ checks }) => checks.length > 0)
    .map((entry, index) => ({ ...entry, imported: `adapter${index + 1}` }));
  if (failing.length === 0) return undefined;
  const imports = [
    'import assert from "node:assert/strict";',
    'import { test } from "node:test";',
    ...failing.map(({ ring, imported }) => `import ${imported} from ${JSON.stringify(importPathOf(ring.source))};`),
  ];
  const tests = failing.flatMap(({ ring, checks, imported }) =>
    checks.map((check) => renderTest(ring, check, imported)),
  );
  return `${[imports.join("\n"), ...tests].join("\n\n")}\n`;
}
