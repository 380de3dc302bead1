// Checks every native fault with the stage that must catch it, and every right ring with all stages, in each language
// and with each compiler: node scripts/run.mjs native-faults [--only PATTERN] [--resume]
import { checkRings } from "../cli/api.js";
import { openLog } from "./log.js";
import { type MatrixCell, matrixAsked, printCounts } from "./native/matrix.js";

interface CellResult {
  readonly id: string;
  readonly counts: boolean;
  readonly said: string;
}

async function check({ id, compiler, ending, path, fault }: MatrixCell): Promise<CellResult> {
  const settings = { ...process.env };
  if (ending !== "rs") process.env[ending === "c" ? "CC" : "CXX"] = compiler;
  try {
    const [{ verified, checks }] = (await checkRings([path], { seed: 1, quick: !fault, only: fault && [fault.stage] }))
      .rings;
    // A fault may break a clause that only warns.
    const failures = checks.filter(({ status }) => status === "fail" || (fault && status === "warn"));
    const [first] = [...failures, ...checks.filter(({ status }) => status === "incomplete")];
    const counts = fault ? failures.some(({ clause }) => clause === fault.clause) : verified;
    return { id, counts, said: first ? `${first.stage} ${first.status} ${first.clause}: ${first.message}` : "pass" };
  } finally {
    process.env = settings;
  }
}

const { cells, resumes } = matrixAsked();
const log = openLog<CellResult>(
  "native-faults",
  ({ id, counts }) => (resumes && counts) || !cells.some((cell) => cell.id === id),
);
for (const cell of cells.filter(({ id }) => !log.entries.some((entry) => entry.id === id))) {
  const result = await check(cell).catch((error: Error) => ({ id: cell.id, counts: false, said: error.message }));
  log.append(result);
  console.log(`${result.counts ? "✓" : "✗"} ${result.id}: ${result.said}`);
}
printCounts(log.entries, "caught", "verified");
process.exitCode = log.entries.every(({ counts }) => counts) ? 0 : 1;
