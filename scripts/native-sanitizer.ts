// Runs the native faults and right rings under the real ThreadSanitizer, for 2 s each on two threads, and counts its
// reports: node scripts/run.mjs native-sanitizer [--only PATTERN] [--resume]
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { C_TYPES } from "../harness/native/languages.js";
import type { Traits } from "../spec/adapter.js";
import type { NumericElement } from "../spec/elements.js";
import { openLog } from "./log.js";
import { type MatrixCell, matrixAsked, printCounts } from "./native/matrix.js";

const [LIBRARY, ARCHIVE, PROGRAM] = ["ring.so", "ring.a", "stream"].map(
  (name) => `.measurements/native-faults/${name}`,
);
const SANITIZED = ["-O1", "-g", "-w", "-fsanitize=thread", "-pthread"];
const RUST = ["--edition=2021", "--crate-type=staticlib", "--crate-name=ring", "-O", "-Awarnings", "-Cpanic=abort"];
const STRESS_MS = 2000;
const CHUNK = 3;

function buildLibrary({ compiler, ending, path }: MatrixCell): void {
  if (ending !== "rs") {
    const standard = ending === "cpp" ? ["-std=gnu++20"] : [];
    execFileSync(compiler, [...SANITIZED, ...standard, "-shared", "-fPIC", path, "-o", LIBRARY]);
    return;
  }
  const sanitizer = ["-Zsanitizer=thread", "-Cunsafe-allow-abi-mismatch=sanitizer"];
  execFileSync(compiler, [...RUST, ...sanitizer, path, "-o", ARCHIVE], {
    env: { ...process.env, RUSTC_BOOTSTRAP: "1" },
  });
  execFileSync("gcc", ["-shared", "-Wl,--whole-archive", ARCHIVE, "-Wl,--no-whole-archive", "-o", LIBRARY]);
}

/** Streams with the benchmark's loops, which compare every element while they warm up. */
function stress(cell: MatrixCell): { id: string; counts: boolean; said: string } {
  const [text] = /\{\\?"threads.*\}(?=[)"\\])/.exec(readFileSync(cell.path, "utf8")) as RegExpExecArray;
  const { element = "float32", capacities = [4], whenFull } = JSON.parse(text.replaceAll("\\", "")) as Partial<Traits>;
  buildLibrary(cell);
  const type = ["-include", "stdint.h", `-DELEMENT=${C_TYPES[element as NumericElement]}`];
  const driver = cell.compiler.startsWith("clang") ? "clang" : "gcc";
  execFileSync(driver, [...SANITIZED, ...type, "bench/native/throughput.c", "-o", PROGRAM]);
  const isPaced = Number(whenFull === "grow" || whenFull === "overwrite");
  const args = [LIBRARY, capacities.find((capacity) => capacity > CHUNK), CHUNK, isPaced, STRESS_MS, 0, 0].map(String);
  const env = { ...process.env, TSAN_OPTIONS: "halt_on_error=1" };
  const { stderr, status, error } = spawnSync(PROGRAM, args, {
    env,
    encoding: "utf8",
    timeout: 1.5 * STRESS_MS,
    killSignal: "SIGKILL",
  });
  if (stderr.includes("FATAL: ThreadSanitizer")) throw new Error(stderr);
  const [report] = /(?<=(WARNING|ERROR): ThreadSanitizer: ).*/.exec(stderr) ?? [];
  const otherwise = error ? "it hung" : status === 0 ? "nothing" : `the stream failed: ${stderr.split("\n")[0]}`;
  return { id: cell.id, counts: report !== undefined, said: report ?? `no report; ${otherwise}` };
}

const { cells, resumes } = matrixAsked();
const log = openLog<ReturnType<typeof stress>>(
  "native-sanitizer",
  ({ id }) => resumes || !cells.some((cell) => cell.id === id),
);
for (const cell of cells.filter(({ id }) => !log.entries.some((entry) => entry.id === id))) {
  const result = stress(cell);
  log.append(result);
  console.log(`${result.id}: ${result.said}`);
}
printCounts(log.entries, "reported", "accused");
