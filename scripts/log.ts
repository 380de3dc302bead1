// What a long measurement has found so far. It is written down as it comes, so that a run can be taken up again.
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";

export interface MeasurementLog<Entry> {
  readonly entries: readonly Entry[];
  append(entry: Entry): void;
}

const lineOf = (entry: unknown): string => `${JSON.stringify(entry)}\n`;

/** @param isKept Which of the entries of earlier runs still hold. The others are dropped from the file. */
export function openLog<Entry>(name: string, isKept: (entry: Entry) => boolean): MeasurementLog<Entry> {
  const path = `.measurements/${name}.jsonl`;
  mkdirSync(".measurements", { recursive: true });
  const lines = existsSync(path) ? readFileSync(path, "utf8").split("\n").filter(Boolean) : [];
  const entries = lines.map((line): Entry => JSON.parse(line)).filter(isKept);
  writeFileSync(path, entries.map(lineOf).join(""));
  return {
    entries,
    append(entry) {
      entries.push(entry);
      appendFileSync(path, lineOf(entry));
    },
  };
}
