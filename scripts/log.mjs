// What a long measurement has found so far. It is written down as it comes, so that a run can be taken up again.
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";

const lineOf = (entry) => `${JSON.stringify(entry)}\n`;

/** @param isKept Which of the entries of earlier runs still hold. The others are dropped from the file. */
export function openLog(name, isKept) {
  const path = `.measurements/${name}.jsonl`;
  mkdirSync(".measurements", { recursive: true });
  const lines = existsSync(path) ? readFileSync(path, "utf8").split("\n").filter(Boolean) : [];
  const kept = lines.map((line) => JSON.parse(line)).filter(isKept);
  writeFileSync(path, kept.map(lineOf).join(""));
  return { kept, append: (entry) => appendFileSync(path, lineOf(entry)) };
}
