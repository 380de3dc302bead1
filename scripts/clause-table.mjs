// Writes the table of clauses in docs/contract.md from spec/.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, transpile } from "./transpile.mjs";

await transpile();
const { withClauseTable } = await import("../dist/report/clause-table.js");
const page = join(ROOT, "docs/contract.md");
writeFileSync(page, withClauseTable(readFileSync(page, "utf8")));
